id: coopnet_decoder
label: Decoder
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
- ${ isinstance(code, coopnet.Code) }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.decoder_for(${code})

documentation: |-
  Decodes any code: one of your own, one of gr-fec's as a coopnet.FecCode, or a built-in one with its default settings.

  Input:
    llr: ln P(1)/P(0), code.n per frame. NaN is an erasure.

  Output:
    bits: one bit per byte, code.k per frame.

  Parameters:
    Code: the ID of a code variable, or of an Own Work variable.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
