id: coopnet_conv_code_gr_fec
label: Convolutional Code of gr-fec
category: '[CoopNet]/Codes'
flags: [show_id, not_dsp, disable_bypass, python]

parameters:
- id: frame_size
  label: Frame Bits
  dtype: raw
  default: '2048'
- id: constraint_length
  label: Constraint Length
  dtype: raw
  default: '7'
- id: polys
  label: Polynomials
  dtype: raw
  default: '[109, 79]'
- id: mode
  label: Mode
  dtype: enum
  options: [terminated, truncated]
  option_labels: [Terminated, Truncated]

# The class checks the parameters, and GRC shows its message.
value: ${ coopnet.ConvCode.from_gr_fec(frame_size, polys, constraint_length, mode) }

templates:
  imports: from gnuradio import coopnet
  var_make: >-
    self.${id} = ${id} = coopnet.ConvCode.from_gr_fec(${frame_size}, ${polys}, ${constraint_length}, '${mode}')

documentation: |-
  A Convolutional Code with the settings of gr-fec's CC Encoder Definition, so that the Viterbi Decoder reads its words. That encoder's Start State must be 0, and its Byte Padding off. Streaming and tail-biting words are not supported.

  Parameters:
    Frame Bits: information bits per frame, 1 to 1,000,000.
    Constraint Length: K, 3 to 9.
    Polynomials: 2 to 8, as in gr-fec: decimal, with the least significant bit on the current input. A negative one's output is inverted.
    Mode: Terminated adds a tail that ends in state 0.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
