# Three sources and a destination. Run each in its own terminal, in any order:
#   coopnet node testbed.yaml destination --output out
#   coopnet node testbed.yaml source1 --input FILE
#   coopnet node testbed.yaml source2 --input FILE
#   coopnet node testbed.yaml source3 --input FILE
version: 1
scheme: multi-source
settings:
  sources: 3
  outer: convolutional  # without one, a notch in the channel spoils every packet

# Before you use hardware, change this to a frequency that you may transmit on.
frequency: 2.45 GHz
sample_rate: 1 MS/s

# For hardware, replace "virtual" with UHD's arguments, such as "type=b200,serial=31F2A7C".
# A gain is in dB, or a share of the device's range.
nodes:
  source1: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  source2: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  source3: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  destination: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}

# Only virtual devices read this.
virtual_air:
  links: {sd: 9 dB, peer: 18 dB}
