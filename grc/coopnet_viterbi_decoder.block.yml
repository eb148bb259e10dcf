id: coopnet_viterbi_decoder
label: Viterbi Decoder
category: '[CoopNet]/Codes'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code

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
  make: coopnet.viterbi_decoder(${code})

documentation: |-
  Finds the most likely message of a convolutional code.

  Input:
    llr: soft values, ln P(1)/P(0) at any scale, code.n per frame. NaN is an erasure.

  Output:
    bits: one bit per byte, code.k per frame.

  Parameters:
    Code: the ID of a Convolutional Code variable.

file_format: 1
