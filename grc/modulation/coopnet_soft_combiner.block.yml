id: coopnet_soft_combiner
label: Soft Combiner
category: '[CoopNet]/Modulation'
flags: [python]

parameters:
- id: inputs
  label: Inputs
  dtype: int
  default: '2'
- id: rule
  label: Rule
  dtype: enum
  options: [exact, min, hard]
  option_labels: [Exact, Min, Hard]

inputs:
- label: llr
  dtype: float
  multiplicity: ${ max(inputs, 2) }

outputs:
- label: xor
  dtype: float

asserts:
- ${ 2 <= inputs <= 64 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.soft_combiner(${inputs}, '${rule}')

documentation: |-
  Soft network coding. The XOR of words of a linear code is a word too, so one decoder after this block gives the XOR of the messages.

  Input:
    llr: soft values, ln P(1)/P(0). NaN is an erasure, and infinity is certainty.

  Output:
    xor: the soft values of the XOR of the inputs' bits. Two positive inputs give a negative one.

  Parameters:
    Inputs: how many streams, 2 to 64.
    Rule: Exact needs true LLRs. Min keeps the least magnitude, and works at any common scale. Hard gives +1 or -1.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
