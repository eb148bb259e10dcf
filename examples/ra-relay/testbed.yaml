# Three nodes. Run each in its own terminal, in any order:
#   coopnet node testbed.yaml sink --output out
#   coopnet node testbed.yaml relay
#   coopnet node testbed.yaml sensor --input FILE
version: 1
scheme: ra-relay
settings:
  fraction: 0.5

# Before you use hardware, change this to a frequency that you may transmit on.
frequency: 2.45 GHz
sample_rate: 1 MS/s

# For hardware, replace "virtual" with UHD's arguments, such as "type=b200,serial=31F2A7C".
# A gain is in dB, or a share of the device's range.
nodes:
  sensor:
    device: virtual
    tx_gain: 70 %
    rx_gain: 50 %
  relay:
    device: virtual
    tx_gain: 70 %
    rx_gain: 50 %
  sink:
    device: virtual
    tx_gain: 70 %
    rx_gain: 50 %

# Only virtual devices read this. The direct link is too weak to decode alone.
virtual_air:
  links:
    sd: -4 dB
    sr: 10 dB
    rd: 10 dB
