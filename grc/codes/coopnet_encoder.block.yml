id: coopnet_encoder
label: Encoder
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
  make: coopnet.encoder(${code}, ${length_tag})

documentation: |-
  Encodes each frame with a code variable.

  Input:
    bits: one bit per byte, code.k per frame.

  Output:
    word: one bit per byte, code.n per frame.

  Parameters:
    Code: the ID of a code variable, such as RA Code.
    Length Tag: the key of the tags that give a packet's length, which the block rewrites.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
