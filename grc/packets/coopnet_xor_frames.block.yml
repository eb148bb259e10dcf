id: coopnet_xor_frames
label: XOR Frames
category: '[CoopNet]/Packets'
flags: [python]

parameters:
- id: mask
  label: Mask
  dtype: int_vector
  default: '[0] * code.k'
- id: inputs
  label: Inputs
  dtype: int
  default: '2'
- id: keep_empty
  label: Keep Empty
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part

inputs:
- label: in
  dtype: byte
  multiplicity: ${ inputs }

outputs:
- label: xor
  dtype: byte

asserts:
- ${ len(mask) >= 1 and set(mask) <= {0, 1} }
- ${ 1 <= inputs <= 16 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.xor_frames(${mask}, ${inputs}, ${keep_empty})

documentation: |-
  The XOR of a frame from each input, and of a fixed mask.

  Input:
    in: one bit per byte.

  Output:
    xor: one bit per byte.

  Parameters:
    Mask: a frame's worth of bits. Its length is the frame length.
    Inputs: 1 to 16.
    Keep Empty: whether a frame of zeros on the first input, which marks an empty slot, gives zeros.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
