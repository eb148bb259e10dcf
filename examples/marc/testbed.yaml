# Run each node in its own terminal, in any order:
#   coopnet node testbed.yaml user1 --input FILE
#   coopnet node testbed.yaml user2 --input FILE
#   coopnet node testbed.yaml relay
#   coopnet node testbed.yaml base --output out
# The users' links to the base station are too weak to decode without the relay.
version: 1
scheme: marc
settings:
  rs: 15,11
  words: 64

# Before you use hardware, change this to a frequency that you may transmit on.
frequency: 2.45 GHz
sample_rate: 1 MS/s

# For hardware, replace "virtual" with UHD's arguments, such as "type=b200,serial=31F2A7C".
# A gain is in dB, or a share of the device's range.
nodes:
  user1: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  user2: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  relay: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  base: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}

# Only virtual devices read this.
virtual_air:
  links: {ub: 3 dB, ur: 20 dB, rb: 10 dB}
