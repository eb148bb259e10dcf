id: coopnet_own_work
label: Own Work
category: '[CoopNet]/Own Work'
flags: [show_id, not_dsp, disable_bypass, python]

parameters:
- id: file
  label: File
  dtype: file_open
  default: coopnet.example_file('own-work/parts.py')
- id: item
  label: Name
  dtype: string
  default: Repeat3
- id: arguments
  label: Arguments
  dtype: raw
  default: dict(k=1000)

# The file and its classes check the parameters, and GRC shows their message.
value: ${ coopnet.load(f'{file}:{item}', arguments) }

templates:
  imports: from gnuradio import coopnet
  var_make: self.${id} = ${id} = coopnet.load(${file} + ':' + ${item}, ${arguments})

documentation: |-
  Something from a Python file of your own: a code, a modulation, a channel model, a function or a scheme. GRC runs that file whenever it checks the flowgraph.

  Parameters:
    File: the .py file.
    Name: what it is called there.
    Arguments: for a class, or a function that makes a code: a dict, such as dict(k=1000), or dict() for none. None takes the thing as it is, as for a modulation or for a Function block.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
