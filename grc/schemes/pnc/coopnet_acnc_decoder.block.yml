id: coopnet_acnc_decoder
label: ACNC Decoder
category: '[CoopNet]/Schemes/PNC/Parts'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: decoder
  label: Decoder
  dtype: enum
  options: [acnc, acnc3, cnc1, cnc2]
  option_labels: [ACNC, 3-ary ACNC, Decode and Cancel, XOR then Decode]
- id: iterations
  label: Iterations
  dtype: int
  default: '50'
  hide: part

inputs:
- label: logs
  dtype: float

outputs:
- label: xor
  dtype: byte

asserts:
- ${ isinstance(code, coopnet.RaCode) }
- ${ 1 <= iterations <= 10_000 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.acnc_decoder(${code}, '${decoder}', ${iterations})

documentation: |-
  Decodes the XOR of two messages whose RA codewords overlapped in the air.

  Input:
    logs: four log-likelihoods per symbol, from a Pair Detector. NaN erases a symbol.

  Output:
    xor: one bit per byte, code.k per frame.

  Parameters:
    Code: the ID of the RA Code variable that all nodes share.
    Decoder: ACNC works on both senders' bits together, and is the best. The others are for comparison.
    Iterations: the most per frame, 1 to 10,000.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
