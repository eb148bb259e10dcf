# Run each node in its own terminal, in any order:
#   coopnet node one-sensor.yaml sensor1 --input FILE --output out
#   coopnet node one-sensor.yaml destination --input FILE --output out
#   coopnet node one-sensor.yaml relay
# Every node has one antenna: three B200s.
version: 1
scheme: pnc
settings:
  sensors: 1

# Before you use hardware, change this to a frequency that you may transmit on.
frequency: 2.45 GHz
sample_rate: 1 MS/s

# For hardware, replace "virtual" with UHD's arguments, such as "type=b200,serial=31F2A7C".
# A gain is in dB, or a share of the device's range.
nodes:
  sensor1: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  destination: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  relay: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}

# Only virtual devices read this.
virtual_air:
  links: {sr: 10 dB, dr: 10 dB, rs: 10 dB, rd: 10 dB}
