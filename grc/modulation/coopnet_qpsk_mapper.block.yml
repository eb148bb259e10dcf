id: coopnet_qpsk_mapper
label: QPSK Mapper
category: '[CoopNet]/Modulation'
flags: [python]

parameters:
- id: frame_length
  label: Frame Length
  dtype: int
  default: '2'
- id: length_tag
  label: Length Tag
  dtype: string
  default: '"packet_len"'
  hide: part

inputs:
- label: bits
  dtype: byte

outputs:
- label: x
  dtype: complex

asserts:
- ${ 1 <= frame_length <= 16_000_000 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.qpsk_mapper(${frame_length}, ${length_tag})

documentation: |-
  Gray QPSK of unit power. The first bit of each pair is on the real axis, and 1 is positive.

  Input:
    bits: one bit per byte.

  Output:
    x: half as many symbols per frame, rounded up.

  Parameters:
    Frame Length: bits per frame. If it is odd, the last bit has a symbol to itself, on both axes.
    Length Tag: the key of the tags that give a packet's length, which the block rewrites.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
