id: coopnet_marc_relay
label: MARC Relay
category: '[CoopNet]/Schemes/MARC'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: modulation
  label: Modulation
  dtype: enum
  options: [bpsk, qpsk, 8psk, 16qam, 64qam]
  option_labels: [BPSK, QPSK, 8-PSK, 16-QAM, 64-QAM]
- id: check_crc
  label: Check CRC
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part

inputs:
- label: y ur1
  dtype: complex
- label: h ur1
  dtype: complex
- label: y ur2
  dtype: complex
- label: h ur2
  dtype: complex

outputs:
- label: x
  dtype: complex
- label: mask
  dtype: float

asserts:
- ${ isinstance(code, coopnet.marc.MarcCode) }
- ${ min(code.k, code.user_code(2).k) >= 96 or not check_crc }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.marc.relay(${code}, '${modulation}', ${check_crc})

documentation: |-
  The relay: it decodes both users, alternates their packets as rows, and sends the parity of each column. A user that it could not decode is left out.

  Inputs:
    y ur1, h ur1: user 1's symbols as received, and their channel gains.
    y ur2, h ur2: the same for user 2.

  Outputs:
    x: the symbols of code.relay_n bits per frame.
    mask: one per frame: 1 if the parity covers user 1, plus 2 if it covers user 2.

  Parameters:
    Code: the ID of the MARC Code variable.
    Modulation: the same for all three senders.
    Check CRC: a frame counts as decoded if it is a Packetiser's packet with a sound CRC. With No, every word must instead be more likely right than wrong, which lets some errors through.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
