id: coopnet_rsc_code
label: RSC Code
category: '[CoopNet]/Codes'
flags: [show_id, not_dsp, disable_bypass, python]

parameters:
- id: k
  label: Information Bits
  dtype: raw
  default: '1024'
- id: generators
  label: Generators
  dtype: string # as Python, 23,35 would be decimal
  default: '5,7'
- id: puncturing
  label: Puncturing
  dtype: string
  default: '1'
- id: termination
  label: Termination
  dtype: enum
  options: [truncated, terminated]
  option_labels: [Truncated, Terminated]
  hide: part
- id: precision
  label: Precision
  dtype: enum
  options: ['32', '16']
  option_labels: [32 Bits, 16 Bits]
  hide: part

# The class checks the parameters, and GRC shows its message.
value: ${ coopnet.RscCode(k, generators, puncturing, termination, precision) }

templates:
  imports: from gnuradio import coopnet
  var_make: >-
    self.${id} = ${id} = coopnet.RscCode(${k}, ${generators}, ${puncturing}, '${termination}', ${precision})

documentation: |-
  A recursive systematic convolutional code of rate 1/2. Name this variable in an Encoder and a BCJR Decoder. Each step sends its input bit, then its parity bit if that is kept.

  Parameters:
    Information Bits: k, bits per frame, 1 to 250,000.
    Generators: two octal numbers of constraint length 2 to 7: the parity's, then the feedback's.
    Puncturing: repeats along the steps, with a 1 where the parity is sent. 01 gives rate 2/3.
    Termination: Terminated adds a tail that ends in state 0.
    Precision: of a path's metric in every decoder that names this code. 16 bits are faster, and need Max-log.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
