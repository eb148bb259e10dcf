# Three nodes. Run each in its own terminal, in any order:
#   coopnet node testbed.yaml sink --output out
#   coopnet node testbed.yaml sensor1 --input FILE
#   coopnet node testbed.yaml sensor2                  (with no input, it only relays)
version: 1
scheme: sensor-net
settings:
  sensors: 2

# Before you use hardware, change this to a frequency that you may transmit on.
frequency: 2.45 GHz
sample_rate: 1 MS/s

# For hardware, replace "virtual" with UHD's arguments, such as "type=b200,serial=31F2A7C".
nodes:
  sink: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  sensor1: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  sensor2: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}

# Only virtual devices read this. sensor1 and the sink cannot hear each other.
virtual_air:
  links:
    sensor1-sink: -40 dB
    sensor1-sensor2: 15 dB
    sensor2-sink: 15 dB
