id: coopnet_encoder
label: Encoder
category: '[CoopNet]/Codes'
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
- label: word
  dtype: byte

asserts:
- ${ isinstance(code, coopnet.Code) }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.encoder(${code})

documentation: |-
  Encodes each frame with a code variable.

  Input:
    bits: one bit per byte, code.k per frame.

  Output:
    word: one bit per byte, code.n per frame.

  Parameters:
    Code: the ID of a code variable, such as RA Code.

file_format: 1
