id: coopnet_ra_decoder
label: RA Decoder
category: '[CoopNet]/Codes'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: iterations
  label: Iterations
  dtype: int
  default: '50'
- id: early_stop
  label: Early Stop
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: length_tag
  label: Length Tag
  dtype: string
  default: '"packet_len"'
  hide: part
- id: precision
  label: Precision
  dtype: enum
  options: ['None', '16', '8']
  option_labels: [As the Code, 16 Bits, 8 Bits]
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
- ${ isinstance(code, coopnet.RaCode) }
- ${ 1 <= iterations <= 10_000 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.ra_decoder(${code}, ${iterations}, ${early_stop}, ${length_tag}, ${precision})

documentation: |-
  Sum-product decoder for a repeat-accumulate code. It decodes all waiting frames at once, one per SIMD lane, and never waits for more.

  Input:
    llr: ln P(1)/P(0), code.n per frame. NaN is an erasure; magnitudes beyond 42 count as 42. Values of another scale need an LLR Calibrator.

  Outputs:
    bits: one bit per byte, code.k per frame.
    soft (optional): those bits' posterior LLRs.

  Parameters:
    Code: the ID of an RA Code variable.
    Iterations: the most per frame, 1 to 10,000.
    Early Stop: end a frame as soon as it satisfies every parity check.
    Length Tag: the key of the tags that give a packet's length, which the block rewrites.
    Precision: of a message. 8 bits are faster on many frames, and count inputs up to 12.6.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
