id: coopnet_marc_combiner
label: MARC Combiner
category: '[CoopNet]/Schemes/MARC/Parts'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: check_crc
  label: Check CRC
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part

inputs:
- label: llr 1
  dtype: float
- label: llr 2
  dtype: float

outputs:
- label: parity
  dtype: byte
- label: mask
  dtype: float

asserts:
- ${ isinstance(code, coopnet.marc.MarcCode) }
- ${ min(code.k, code.user_code(2).k) >= 96 or not check_crc }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.marc_combiner(${code}, ${check_crc})

documentation: |-
  Decodes both users and encodes the columns of those that decoded. This is the inside of the MARC Relay.

  Inputs:
    llr 1, llr 2: each user's LLRs, code.n per frame.

  Outputs:
    parity: one bit per byte, code.relay_n per frame.
    mask: one per frame: 1 if the parity covers user 1, plus 2 if it covers user 2.

  Parameters:
    Code: the ID of the MARC Code variable.
    Check CRC: a frame counts as decoded if it is a Packetiser's packet with a sound CRC. With No, every word must instead be more likely right than wrong, which lets some errors through.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
