id: coopnet_viterbi_decoder
label: Viterbi Decoder
category: '[CoopNet]/Codes'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: length_tag
  label: Length Tag
  dtype: string
  default: '"packet_len"'
  hide: part
- id: precision
  label: Precision
  dtype: enum
  options: ['None', '32', '16']
  option_labels: [As the Code, 32 Bits, 16 Bits]
  hide: part

inputs:
- label: llr
  dtype: float

outputs:
- label: bits
  dtype: byte

asserts:
- ${ isinstance(code, coopnet.ConvCode) }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.viterbi_decoder(${code}, ${length_tag}, ${precision})

documentation: |-
  Finds the most likely message of a convolutional code.

  Input:
    llr: soft values, ln P(1)/P(0) at any scale, code.n per frame. NaN is an erasure.

  Output:
    bits: one bit per byte, code.k per frame.

  Parameters:
    Code: the ID of a Convolutional Code variable.
    Length Tag: the key of the tags that give a packet's length, which the block rewrites.
    Precision: of a path's cost. 32 bits are exact, and 16 faster.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
