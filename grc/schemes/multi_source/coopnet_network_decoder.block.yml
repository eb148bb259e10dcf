id: coopnet_network_decoder
label: Network Decoder
category: '[CoopNet]/Schemes/Multi-Source/Parts'
flags: [python]

parameters:
- id: sources
  label: Sources
  dtype: int
  default: '3'
- id: frame_length
  label: Frame Length
  dtype: int
  default: '1000'
- id: decoder
  label: Decoder
  dtype: enum
  options: [auto, ml, osd]
  option_labels: [Automatic, Maximum Likelihood, Ordered Statistics]
- id: soft
  label: Output
  dtype: enum
  options: ['False', 'True']
  option_labels: [Bits, Soft Values]
  option_attributes:
    type: [byte, float]

# While a parameter is invalid, ports are at their most, or GRC would delete their wires.
inputs:
- label: own
  dtype: float
  multiplicity: ${ sources or 16 }
- label: parity
  dtype: float
  multiplicity: ${ sources or 16 }
- label: mask
  dtype: float
  multiplicity: ${ sources or 16 }

outputs:
- label: out
  dtype: ${ soft.type }
  multiplicity: ${ sources or 16 }

asserts:
- ${ 2 <= sources <= 16 }
- ${ 1 <= frame_length <= 1_000_000 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.network_decoder(${sources}, ${frame_length}, '${decoder}', ${soft})

documentation: |-
  Decodes a code that runs across the sources, one word per symbol. Each frame's masks define its code. This is the core of a Multi-Source Destination.

  Inputs:
    own: the LLRs, ln P(1)/P(0), of each source's own bits.
    parity: the LLRs of each source's parity.
    mask: the sources that each parity sums, one per frame. Bit 0 stands for source 1. A parity with a mask of 0, or an invalid one, is ignored.

  Outputs:
    out: each source's bits, or their max-log LLRs.

  Parameters:
    Sources: K, from 2 to 16.
    Frame Length: symbols per frame, up to 1,000,000.
    Decoder: Maximum Likelihood tries all 2^K words. Ordered Statistics tries about K^2 / 2. Automatic takes the first up to 10 sources.
    Output: Soft Values suit an outer decoder.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
