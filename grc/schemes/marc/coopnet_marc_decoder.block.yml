id: coopnet_marc_decoder
label: MARC Decoder
category: '[CoopNet]/Schemes/MARC/Parts'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: iterations
  label: Iterations
  dtype: int
  default: '10'
- id: loop_name
  label: Loop
  dtype: enum
  options: [tuned, published, one-shot]
  option_labels: [Tuned, Published, One-shot]
- id: damping
  label: Damping
  dtype: raw
  default: None
  options: [None, '0.1', '0.2', '0.3']
  hide: part
- id: bcjr
  label: BCJR
  dtype: enum
  options: [log-map, max-log]
  option_labels: [Log-MAP, Max-log]
  hide: part

inputs:
- label: llr 1
  dtype: float
- label: llr 2
  dtype: float
- label: relayed
  dtype: float
- label: mask
  dtype: float

outputs:
- label: bits 1
  dtype: byte
- label: bits 2
  dtype: byte
- label: progress
  dtype: float
  optional: true

asserts:
- ${ isinstance(code, coopnet.marc.MarcCode) }
- ${ 1 <= iterations <= 1000 }
- ${ damping is None or 0 < damping <= 1 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.marc_decoder(${code}, ${iterations}, '${loop_name}', ${damping}, '${bcjr}')

documentation: |-
  The iterative decoder of both users. This is the inside of the MARC Base Station.

  Inputs:
    llr 1, llr 2: each user's LLRs, code.n per frame.
    relayed: the relay's LLRs, code.relay_n per frame.
    mask: from the relay, one per frame.

  Outputs:
    bits 1, bits 2: each user's, one bit per byte, code.k per frame.
    progress (optional): the share of words accepted after each iteration, Iterations per frame.

  Parameters:
    Code: the ID of the MARC Code variable.
    Iterations: the most per frame, 1 to 1000.
    Loop: Tuned is the best. Published is the paper's. One-shot is Viterbi and then Berlekamp-Massey.
    Damping: of ABP; above 0, and at most 1. None gives 0.2, or 0.3 in the published loop.
    BCJR: Max-log is a little faster, and a little worse.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
