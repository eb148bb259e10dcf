id: coopnet_qpsk_demapper
label: QPSK Demapper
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
- label: y
  dtype: complex
- label: h
  dtype: complex

outputs:
- label: llr
  dtype: float

asserts:
- ${ 1 <= frame_length <= 16_000_000 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.qpsk_demapper(${frame_length}, ${length_tag})

documentation: |-
  Soft values of a QPSK Mapper's symbols. A symbol that is not finite becomes an erasure.

  Inputs:
    y: the symbols as received.
    h: their channel gains, scaled to noise of unit power.

  Output:
    llr: ln P(1)/P(0) of each bit.

  Parameters:
    Frame Length: bits per frame. If it is odd, the last bit has a symbol to itself, on both axes.
    Length Tag: the key of the tags that give a packet's length, which the block rewrites.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
