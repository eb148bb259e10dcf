id: coopnet_ra_relay_sensor
label: RA Sensor
category: '[CoopNet]/Schemes/RA Relay'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: modulation
  label: Modulation
  dtype: enum
  options: [bpsk, qpsk, 8psk, 16qam, 64qam]
  option_labels: [BPSK, QPSK, 8-PSK, 16-QAM, 64-QAM]
  hide: ${ 'part' if modulation == 'bpsk' else 'none' }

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
  make: coopnet.ra_relay.sensor(${code}, '${modulation}')

documentation: |-
  The source node of the RA relay scheme: it encodes each packet and maps it.

  Input:
    bits: one bit per byte, code.k per frame, such as from a Packetiser.

  Output:
    x: the symbols of code.n bits per frame, for the links to the sink and the relay.

  Parameters:
    Code: the ID of the sensor's RA Code variable.
    Modulation: the same in all three nodes.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
