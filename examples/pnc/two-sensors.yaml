# Run each node in its own terminal, in any order:
#   coopnet node two-sensors.yaml sensor1 --input FILE --output out
#   coopnet node two-sensors.yaml sensor2 --input FILE --output out
#   coopnet node two-sensors.yaml destination --input FILE --input FILE --output out
#   coopnet node two-sensors.yaml relay
# The sensors are B200s. The relay and the destination have two antennas each: B210s.
version: 1
scheme: pnc
settings:
  sensors: 2
  precoder: none  # or align

# Before you use hardware, change this to a frequency that you may transmit on.
frequency: 2.45 GHz
sample_rate: 1 MS/s

# For hardware, replace "virtual" with UHD's arguments, such as "type=b200,serial=31F2A7C".
# A gain is in dB, or a share of the device's range.
nodes:
  sensor1: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  sensor2: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  destination: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  relay: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}

# Only virtual devices read this.
virtual_air:
  links: {sr: 10 dB, dr: 10 dB, rs: 10 dB, rd: 10 dB}
