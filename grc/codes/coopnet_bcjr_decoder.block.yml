id: coopnet_bcjr_decoder
label: BCJR Decoder
category: '[CoopNet]/Codes'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: bcjr
  label: BCJR
  dtype: enum
  options: [log-map, max-log]
  option_labels: [Log-MAP, Max-log]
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
- label: soft
  dtype: float
  optional: true

asserts:
- ${ isinstance(code, coopnet.RscCode) }
- ${ bcjr == 'max-log' or (code.precision if str(precision) == 'None' else int(precision)) == 32 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.bcjr_decoder(${code}, '${bcjr}', ${length_tag}, ${precision})

documentation: |-
  Decodes a recursive convolutional code, and gives each bit's probability.

  Input:
    llr: ln P(1)/P(0), code.n per frame. Add any prior to its information bit's value.

  Outputs:
    bits: one bit per byte, code.k per frame.
    soft (optional): those bits' posterior LLRs.

  Parameters:
    Code: the ID of an RSC Code variable.
    BCJR: Log-MAP is exact, and counts inputs up to 20. Max-log is faster, and counts them up to 1000.
    Length Tag: the key of the tags that give a packet's length, which the block rewrites.
    Precision: of a path's metric. 16 bits are faster, and need Max-log.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
