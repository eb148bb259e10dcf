id: coopnet_conv_code
label: Convolutional Code
category: '[CoopNet]/Codes'
flags: [show_id, not_dsp, disable_bypass, python]

parameters:
- id: k
  label: Information Bits
  dtype: raw
  default: '200'
- id: generators
  label: Generators
  dtype: string # as Python, 23,35 would be decimal
  default: '23,35'
- id: rate
  label: Rate
  dtype: raw
  default: None
  options: [None, 1/2, 3/4, 7/8, '0.5', '0.75']
- id: puncturing
  label: Puncturing
  dtype: string
  default: ''
  hide: ${ 'none' if puncturing else 'part' }
- id: termination
  label: Termination
  dtype: enum
  options: [terminated, truncated]
  option_labels: [Terminated, Truncated]
  hide: part
- id: precision
  label: Precision
  dtype: enum
  options: ['32', '16']
  option_labels: [32 Bits, 16 Bits]
  hide: part

# The class checks the parameters, and GRC shows its message.
value: ${ coopnet.ConvCode(k, generators, termination, rate, puncturing, (), precision) }

templates:
  imports: from gnuradio import coopnet
  var_make: >-
    self.${id} = ${id} = coopnet.ConvCode(${k}, ${generators}, '${termination}', ${rate}, ${puncturing}, (), ${precision})

documentation: |-
  A rate-1/n convolutional code. Name this variable in the blocks that encode and decode it. If its ID is code, then code.k is the information bits per frame and code.n the sent bits. A catastrophic code or pattern is refused.

  In gr-fec's blocks, use code.fec_encoder() and code.fec_decoder() as the objects. They take any of these constraint lengths, and packets of any length up to k.

  Parameters:
    Information Bits: k, bits per frame, 1 to 1,000,000.
    Generators: 2 to 8 octal numbers, such as 133,171, of constraint length 3 to 9. The most significant bit taps the current input. For polynomials such as [109, 79], use Convolutional Code of gr-fec.
    Rate: None punctures nothing. The default generators also have 3/4 and 7/8.
    Puncturing: instead of a Rate, a row for each generator, such as 101/110; 1 is sent.
    Termination: Terminated adds a tail that ends in state 0.
    Precision: of a path's cost in every decoder that names this code. 32 bits are exact, and 16 faster.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
