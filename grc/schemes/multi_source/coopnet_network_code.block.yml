id: coopnet_network_code
label: Network Code
category: '[CoopNet]/Schemes/Multi-Source'
flags: [show_id, not_dsp, disable_bypass, python]

parameters:
- id: sources
  label: Sources
  dtype: raw
  default: '3'
- id: matrix
  label: Matrix
  dtype: raw
  default: None
  hide: ${ 'part' if matrix is None else 'none' }
- id: first_group
  label: First Group
  dtype: raw
  default: None
  hide: ${ 'part' if first_group is None else 'none' }

# NetworkCode checks the parameters, and GRC shows its message.
value: ${ coopnet.multi_source.NetworkCode(sources, matrix, first_group) }

templates:
  imports: from gnuradio import coopnet
  var_make: >-
    self.${id} = ${id} = coopnet.multi_source.NetworkCode(${sources}, ${matrix}, ${first_group})

documentation: |-
  Which bits each source sums into its parity, and who sends at once. A code that half-duplex sources cannot form is refused. The ports of the blocks that name this variable follow it.

  Parameters:
    Sources: K, from 2 to 16. None takes it from the matrix.
    Matrix: None for the best known code. Or a file's name in quotes, or rows such as [[0, 1, 1], [1, 0, 1], [1, 1, 0]]: entry (i, j) is 1 if source j's parity holds source i's bit.
    First Group: the sources that send first, such as [1, 2]. None keeps the built-in code's or the file's, and is otherwise [1].

  While running: no parameter can change, so a slider has no effect.

file_format: 1
