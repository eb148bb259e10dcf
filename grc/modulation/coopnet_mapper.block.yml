id: coopnet_mapper
label: Mapper
category: '[CoopNet]/Modulation'
flags: [python]

parameters:
- id: modulation
  label: Modulation
  dtype: raw
  default: coopnet.Modulation.named('qpsk')
- id: frame_length
  label: Frame Length
  dtype: raw
  default: None
- id: length_tag
  label: Length Tag
  dtype: string
  default: '"packet_len"'
  hide: part
- id: scramble
  label: Scramble
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if scramble else 'part' }

inputs:
- label: bits
  dtype: byte

outputs:
- label: x
  dtype: complex

asserts:
- ${ isinstance(modulation, coopnet.Modulation) }
- ${ frame_length is None or 1 <= frame_length <= 16_000_000 }
- ${ frame_length is not None or not scramble }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.mapper(${modulation}, ${frame_length}, ${length_tag}, ${scramble})

documentation: |-
  Turns bits into the symbols of any modulation.

  Input:
    bits: one bit per byte.

  Output:
    x: symbols of unit mean power.

  Parameters:
    Modulation: coopnet.Modulation.named() of 'bpsk', 'qpsk', '8psk', '16qam' or '64qam'; coopnet.Modulation() of a Constellation Object, or of points in the order of their labels, such as [-3, -1, 3, 1]; or the ID of an Own Work variable.
    Frame Length: bits per frame, such as code.n. A last symbol that they do not fill repeats their last bit. None pads nothing.
    Length Tag: the key of the tags that give a packet's length, which the block rewrites.
    Scramble: each frame is interleaved and scrambled between its bits and its symbols. Packets need that with any modulation but BPSK and QPSK. It needs a Frame Length, and must be the same at both ends.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
