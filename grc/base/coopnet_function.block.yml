id: coopnet_function
label: Function
category: '[CoopNet]/Own Work'
flags: [python]

parameters:
- id: function
  label: Function
  dtype: raw
  default: 'lambda llr: llr > 0'
- id: in_type
  label: Input Type
  dtype: enum
  options: [float, complex, byte]
  option_attributes:
    numpy: [float32, complex64, uint8]
- id: in_lengths
  label: Input Lengths
  dtype: int_vector
  default: '[1000]'
- id: out_type
  label: Output Type
  dtype: enum
  options: [byte, float, complex]
  option_attributes:
    numpy: [uint8, float32, complex64]
- id: out_lengths
  label: Output Lengths
  dtype: int_vector
  default: '[1000]'

# While a parameter is invalid, ports are at their most, or GRC would delete their wires.
inputs:
- label: in
  dtype: ${ in_type }
  multiplicity: ${ len(in_lengths) if in_lengths else 16 }

outputs:
- label: out
  dtype: ${ out_type }
  multiplicity: ${ len(out_lengths) if out_lengths else 16 }

asserts:
- ${ callable(function) }
- ${ 1 <= len(in_lengths) <= 16 and 1 <= min(in_lengths) <= max(in_lengths) <= 16_000_000 }
- ${ 1 <= len(out_lengths) <= 16 and 1 <= min(out_lengths) <= max(out_lengths) <= 16_000_000 }

templates:
  imports: from gnuradio import coopnet
  make: >-
    coopnet.function_block(${function}, [('${in_type.numpy}', n) for n in ${in_lengths}],
    [('${out_type.numpy}', n) for n in ${out_lengths}])

documentation: |-
  Applies a NumPy function to each batch of frames, such as a relay rule of your own. An exception or a wrong shape ends the stream, and the console names its file and line.

  Inputs:
    in: one for each argument, which gets a (frames, length) array.

  Outputs:
    out: one for each (frames, length) array that it returns; several come as a tuple.

  Parameters:
    Function: a lambda, or the ID of an Own Work variable. A frame's result must not depend on the others.
    Input Type, Output Type: of the streams' items.
    Input Lengths, Output Lengths: a list with the items per frame of each port.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
