id: coopnet_xor_forwarder
label: XOR Forwarder
category: '[CoopNet]/Schemes/Soft NC/Parts'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: mode
  label: Mode
  dtype: enum
  options: [auto, decode, forward]
  option_labels: [Auto, Decode, Forward]
- id: mask
  label: Mask
  dtype: raw
  default: '[]'
  hide: part

inputs:
- label: bits
  dtype: byte
  hide: ${ mode == 'forward' }
- label: llr
  dtype: float
  hide: ${ mode == 'decode' }

outputs:
- label: x
  dtype: complex
- label: quality
  dtype: float

asserts:
- ${ isinstance(code, coopnet.Code) }
- ${ mode == 'forward' or code.k >= 96 }
- ${ len(mask) in (0, code.k) }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.xor_forwarder(${code}, '${mode}', ${mask})

documentation: |-
  Chooses what a two-way relay broadcasts.

  Inputs:
    bits: the decoded XOR of two packets, code.k per frame.
    llr: the soft values of the XOR of the two words, code.n per frame.

  Outputs:
    x: symbols of unit power, code.n per frame.
    quality: one per frame, the Es/N0 in dB that the signal is worth: 100 if decoded, -100 if silent.

  Parameters:
    Code: the ID of a code variable.
    Mode: Decode sends the XOR if it passes the CRC, and is silent otherwise. Forward sends its soft values. Auto forwards what it cannot decode.
    Mask: code.k bits that the ends added to their packets between them, or [].

  While running: no parameter can change, so a slider has no effect.

file_format: 1
