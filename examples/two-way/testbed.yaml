# Run each node in its own terminal, in any order:
#   coopnet node testbed.yaml a --input FILE --output out
#   coopnet node testbed.yaml b --input FILE --output out
#   coopnet node testbed.yaml relay
# Both ends send at once, each with its own carrier offset, and the relay amplifies the sum.
version: 1
scheme: two-way
settings:
  protocol: analog
  modulation: qpsk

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
  links: {ar: 20 dB, br: 20 dB}
  nodes: {a: {ppm: 2.5}, b: {ppm: -2.5}}
