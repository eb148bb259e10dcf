# The network of ip-demo: sensor2 is the only path between sensor1 and the sink. By hand:
#   coopnet node ip-testbed.yaml sink --tun coop0
#   coopnet node ip-testbed.yaml sensor1 --tun coop0      (on another host, or in another namespace)
#   coopnet node ip-testbed.yaml sensor2
version: 1
scheme: sensor-net
settings:
  sensors: 2

# Before you use hardware, change this to a frequency that you may transmit on.
frequency: 2.45 GHz
sample_rate: 1 MS/s

nodes:
  sink: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  sensor1: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  sensor2: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}

# TCP's timers run by the wall clock, so the air does too.
virtual_air:
  clock: wall
  links:
    sensor1-sink: -40 dB
    sensor1-sensor2: 20 dB
    sensor2-sink: 20 dB
