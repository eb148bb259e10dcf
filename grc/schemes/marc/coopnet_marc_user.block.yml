id: coopnet_marc_user
label: MARC User
category: '[CoopNet]/Schemes/MARC'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: number
  label: Number
  dtype: int
  default: '1'
  options: ['1', '2']
- id: modulation
  label: Modulation
  dtype: enum
  options: [bpsk, qpsk, 8psk, 16qam, 64qam]
  option_labels: [BPSK, QPSK, 8-PSK, 16-QAM, 64-QAM]

inputs:
- label: bits
  dtype: byte

outputs:
- label: x
  dtype: complex

asserts:
- ${ isinstance(code, coopnet.marc.MarcCode) }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.marc.user(${code}, ${number}, '${modulation}')

documentation: |-
  One of the two users: it encodes its words, interleaves their symbols, and sends them as packets.

  Input:
    bits: one bit per byte, code.k per frame, such as from a Packetiser.

  Output:
    x: the symbols of code.n bits per frame.

  Parameters:
    Code: the ID of the MARC Code variable.
    Number: 1 or 2. Each has its own interleaver.
    Modulation: the same for all three senders.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
