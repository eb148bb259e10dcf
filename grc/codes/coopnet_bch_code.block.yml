id: coopnet_bch_code
label: BCH Code
category: '[CoopNet]/Codes'
flags: [show_id, not_dsp, disable_bypass, python]

parameters:
- id: n
  label: Bits
  dtype: raw
  default: '15'
- id: k
  label: Information Bits
  dtype: raw
  default: '7'

# The class checks the parameters, and GRC shows its message.
value: ${ coopnet.BchCode(n, k) }

templates:
  imports: from gnuradio import coopnet
  var_make: >-
    self.${id} = ${id} = coopnet.BchCode(${n}, ${k})

documentation: |-
  A narrow-sense binary BCH code. Name this variable in an Encoder, an ABP Decoder or a MARC Code.

  Parameters:
    Bits: n, per word: 7, 15, 31, 63, 127 or 255.
    Information Bits: k. A wrong one gets a message that lists those that exist.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
