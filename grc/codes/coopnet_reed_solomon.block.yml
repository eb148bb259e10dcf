id: coopnet_reed_solomon
label: Reed-Solomon Code
category: '[CoopNet]/Codes'
flags: [show_id, not_dsp, disable_bypass, python]

parameters:
- id: n
  label: Symbols
  dtype: raw
  default: '15'
- id: k
  label: Data Symbols
  dtype: raw
  default: '11'
- id: field_poly
  label: Field Polynomial
  dtype: raw
  default: None
  hide: part
- id: first_root
  label: First Root
  dtype: raw
  default: '1'
  hide: part
- id: root_step
  label: Root Step
  dtype: raw
  default: '1'
  hide: part

# The class checks the parameters, and GRC shows its message.
value: ${ coopnet.ReedSolomon(n, k, field_poly, first_root, root_step) }

templates:
  imports: from gnuradio import coopnet
  var_make: >-
    self.${id} = ${id} = coopnet.ReedSolomon(${n}, ${k}, ${field_poly}, ${first_root}, ${root_step})

documentation: |-
  A Reed-Solomon code over GF(2^m), for m from 3 to 8. A word is [data | parity], highest degree first.

  If its ID is code, give code to a MARC Code. Give code.binary, the same code on bits, to an Encoder and an ABP Decoder. In gr-fec's blocks, use code.binary.fec_encoder() and code.binary.fec_decoder().

  Parameters:
    Symbols: n, per word, 2 to 255. Below 2^m - 1 the code is shortened.
    Data Symbols: k, 1 to n - 1.
    Field Polynomial: a primitive one of degree m, such as 0x187. None takes the smallest field that holds n.
    First Root, Root Step: the generator's roots are alpha^(step * (first + j)). CCSDS has the polynomial 0x187 and step 11, with first root 112 for (255, 223) and 120 for (255, 239). Its dual basis is not supported.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
