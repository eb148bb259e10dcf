id: coopnet_soft_nc_end
label: Soft NC End
category: '[CoopNet]/Schemes/Soft NC'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: name
  label: End
  dtype: enum
  options: [a, b]
  option_labels: [A, B]
- id: relayed
  label: Relayed
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: modulation
  label: Modulation
  dtype: enum
  options: [bpsk, qpsk, 8psk, 16qam, 64qam]
  option_labels: [BPSK, QPSK, 8-PSK, 16-QAM, 64-QAM]
  hide: ${ 'part' if modulation == 'bpsk' else 'none' }

inputs:
- label: bits
  dtype: byte
- label: y direct
  dtype: complex
- label: h direct
  dtype: complex
- label: y relay
  dtype: complex
  hide: ${ not relayed }
- label: h relay
  dtype: complex
  hide: ${ not relayed }
- label: quality
  dtype: float
  hide: ${ not relayed }

outputs:
- label: x
  dtype: complex
- label: received
  dtype: byte

asserts:
- ${ isinstance(code, coopnet.Code) }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.soft_nc.end(${code}, '${name}', ${relayed}, '${modulation}')

documentation: |-
  One end of a two-way exchange. It sends its packets, and decodes the other end's from the direct link and the relay together. Both ends must send equally many frames.

  Inputs:
    bits: packets, one bit per byte, code.k per frame.
    y direct, h direct: the other end's symbols as received, and their channel gains.
    y relay, h relay: the same for the relay's symbols.
    quality: from the relay, one per frame.

  Outputs:
    x: the symbols of code.n bits per frame.
    received: the other end's packets.

  Parameters:
    Code: the ID of a code variable, such as Convolutional Code.
    End: one must be A, and the other B.
    Relayed: No hides the relay's inputs.
    Modulation: the same in all three nodes.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
