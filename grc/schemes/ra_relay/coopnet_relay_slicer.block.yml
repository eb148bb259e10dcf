id: coopnet_relay_slicer
label: Relay Slicer
category: '[CoopNet]/Schemes/RA Relay/Parts'
flags: [python]

parameters:
- id: frame_length
  label: Frame Length
  dtype: int
  default: code.n
- id: kept
  label: Kept
  dtype: int
  default: relay_code.k
- id: length_tag
  label: Length Tag
  dtype: string
  default: '"packet_len"'
  hide: part

inputs:
- label: llr
  dtype: float

outputs:
- label: bits
  dtype: byte
- label: trust
  dtype: float
  optional: true

asserts:
- ${ 1 <= frame_length <= 16_000_000 }
- ${ 1 <= kept <= frame_length }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.relay_slicer(${frame_length}, ${kept}, ${length_tag})

documentation: |-
  Makes hard decisions on evenly spaced symbols of each frame, and estimates how many are wrong.

  Input:
    llr: ln P(1)/P(0), Frame Length per frame.

  Outputs:
    bits: one bit per byte, Kept per frame.
    trust (optional): their reliability ln((1 - p)/p), one per frame, where p is the error rate that the LLRs predict.

  Parameters:
    Frame Length: symbols per frame.
    Kept: decisions per frame. Decision i is on symbol floor(i * Frame Length / Kept).
    Length Tag: the key of the tags that give a packet's length, which the block rewrites.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
