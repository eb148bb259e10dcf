# Run each node in its own terminal, in any order:
#   coopnet node testbed.yaml source --input FILE
#   coopnet node testbed.yaml relay
#   coopnet node testbed.yaml sink --output out
# The direct link, at 4 dB, is too weak for 16-QAM. The relay sends when the sink asks.
version: 1
scheme: relay
settings:
  protocol: incremental
  modulation: 16qam

# Before you use hardware, change this to a frequency that you may transmit on.
frequency: 2.45 GHz
sample_rate: 1 MS/s

# For hardware, replace "virtual" with UHD's arguments, such as "type=b200,serial=31F2A7C".
# A gain is in dB, or a share of the device's range.
nodes:
  source: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  relay: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}
  sink: {device: virtual, tx_gain: 70 %, rx_gain: 50 %}

# Only virtual devices read this.
virtual_air:
  positions: line.csv
  snr: 74 dB  # at 1 m
  path_loss_exponent: 3.5
