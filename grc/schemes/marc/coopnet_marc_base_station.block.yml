id: coopnet_marc_base_station
label: MARC Base Station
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
- id: diagnostics
  label: Diagnostics
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: relayed
  label: Relayed
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part

inputs:
- label: y ub1
  dtype: complex
- label: h ub1
  dtype: complex
- label: y ub2
  dtype: complex
- label: h ub2
  dtype: complex
- label: y rb
  dtype: complex
  hide: ${ not relayed }
- label: h rb
  dtype: complex
  hide: ${ not relayed }
- label: mask
  dtype: float
  hide: ${ not relayed }

outputs:
- label: bits 1
  dtype: byte
- label: bits 2
  dtype: byte
- label: progress
  dtype: float
  hide: ${ not diagnostics }

asserts:
- ${ isinstance(code, coopnet.marc.MarcCode) }
- ${ 1 <= iterations <= 1000 }
- ${ damping is None or 0 < damping <= 1 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.marc.base_station(${code}, '${modulation}', ${iterations}, '${loop_name}', ${damping}, '${bcjr}', ${diagnostics}, ${relayed})

documentation: |-
  The destination: it goes back and forth between the relay's column code and the users' words. A user that the relay left out is decoded alone.

  Inputs:
    y ub1, h ub1: user 1's symbols as received, and their channel gains.
    y ub2, h ub2: the same for user 2.
    y rb, h rb: the same for the relay.
    mask: from the relay, one per frame.

  Outputs:
    bits 1, bits 2: each user's, one bit per byte, code.k per frame.
    progress: the share of words accepted after each iteration, Iterations per frame.

  Parameters:
    Code: the ID of the MARC Code variable.
    Modulation: the same for all three senders.
    Iterations: the most per frame, 1 to 1000.
    Loop: Tuned is the best. Published is the paper's. One-shot is Viterbi and then Berlekamp-Massey.
    Damping: of ABP; above 0, and at most 1. None gives 0.2, or 0.3 in the published loop.
    BCJR: Max-log is a little faster, and a little worse.
    Diagnostics: whether there is a progress output.
    Relayed: with No, it has no inputs from a relay, and decodes each user alone.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
