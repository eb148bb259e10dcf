# Run each node in its own terminal, in any order:
#   coopnet node testbed.yaml a --input FILE --output out
#   coopnet node testbed.yaml b --input FILE --output out
#   coopnet node testbed.yaml relay
# The direct link is too weak to decode alone.
version: 1
scheme: soft-nc
settings:
  k: 2000
  relay_mode: auto

# Before you use hardware, change this to a frequency that you may transmit on.
frequency: 2.45 GHz
sample_rate: 1 MS/s

# For hardware, replace "virtual" with UHD's arguments, such as "type=b200,serial=31F2A7C".
# A gain is in dB, or a share of the device's range.
nodes:
  a: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  b: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  relay: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}

# Only virtual devices read this.
virtual_air:
  links: {ab: -3 dB, ar: 10 dB, br: 10 dB}
