id: coopnet_ra_relay_sensor
label: RA Sensor
category: '[CoopNet]/Schemes/RA Relay'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code

inputs:
- label: bits
  dtype: byte

outputs:
- label: x
  dtype: complex

asserts:
- ${ isinstance(code, coopnet.RaCode) }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.ra_relay.sensor(${code})

documentation: |-
  The source node of the RA relay scheme: it encodes each packet and sends it as BPSK.

  Input:
    bits: one bit per byte, code.k per frame, such as from a Packetiser.

  Output:
    x: symbols, code.n per frame, for the links to the sink and the relay.

  Parameters:
    Code: the ID of the sensor's RA Code variable.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
