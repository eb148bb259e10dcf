id: coopnet_soft_nc_relay
label: Soft NC Relay
category: '[CoopNet]/Schemes/Soft NC'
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
- id: combine
  label: Combine
  dtype: enum
  options: [exact, min, hard, separate, separate-hard]
  option_labels: [Exact, Min, Hard, Separate, 'Separate, hard']
- id: modulation
  label: Modulation
  dtype: enum
  options: [bpsk, qpsk, 8psk, 16qam, 64qam]
  option_labels: [BPSK, QPSK, 8-PSK, 16-QAM, 64-QAM]
  hide: ${ 'part' if modulation == 'bpsk' else 'none' }

inputs:
- label: y a
  dtype: complex
- label: h a
  dtype: complex
- label: y b
  dtype: complex
- label: h b
  dtype: complex

outputs:
- label: x
  dtype: complex
- label: quality
  dtype: float

asserts:
- ${ isinstance(code, coopnet.Code) }
- ${ mode == 'forward' or code.k >= 96 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.soft_nc.relay(${code}, '${mode}', '${combine}', '${modulation}')

documentation: |-
  The relay of a two-way exchange: it broadcasts the XOR of the two ends' words.

  Inputs:
    y a, h a: end A's symbols as received, and their channel gains.
    y b, h b: the same for end B.

  Outputs:
    x: symbols of unit power, for code.n bits per frame.
    quality: one per frame, the Es/N0 in dB that the signal is worth: 100 if decoded, -100 if silent.

  Parameters:
    Code: the ID of a code variable, such as Convolutional Code.
    Mode: Decode sends the XOR if it passes the CRC, and is silent otherwise. Forward sends its soft values. Auto forwards what it cannot decode.
    Combine: Exact, Min and Hard combine first and decode once. Separate decodes both words.
    Modulation: the same in all three nodes.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
