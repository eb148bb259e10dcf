id: coopnet_xor_demapper
label: XOR Demapper
category: '[CoopNet]/Schemes/Soft NC/Parts'
flags: [python]

parameters:
- id: frame_length
  label: Frame Length
  dtype: int
  default: code.n

inputs:
- label: y
  dtype: complex
- label: h
  dtype: complex
- label: quality
  dtype: float
- label: own
  dtype: complex
- label: direct
  dtype: float

outputs:
- label: llr
  dtype: float

asserts:
- ${ 1 <= frame_length <= 16_000_000 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.xor_demapper(${frame_length})

documentation: |-
  Takes an end's own word out of a relay's XOR, and weights the rest by the relay's noise and the link's.

  Inputs:
    y, h: the relay's symbols as received, and their channel gains.
    quality: one per frame, the Es/N0 in dB that the signal is worth: 100 if decoded, -100 if silent.
    own: the BPSK symbols that this end sent.
    direct: the soft values from the direct link.

  Output:
    llr: the soft values of the other end's word, from both paths.

  Parameters:
    Frame Length: symbols per frame.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
