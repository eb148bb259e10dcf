id: coopnet_ra_relay_decoder
label: RA Relay Decoder
category: '[CoopNet]/Schemes/RA Relay/Parts'
flags: [python]

parameters:
- id: source_code
  label: Source Code
  dtype: raw
  default: code
- id: relay_code
  label: Relay Code
  dtype: raw
  default: relay_code
- id: decoder
  label: Decoder
  dtype: enum
  options: [parallel, serial]
  option_labels: [Parallel, Serial]
- id: iterations
  label: Iterations
  dtype: int
  default: '50'
- id: early_stop
  label: Early Stop
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: length_tag
  label: Length Tag
  dtype: string
  default: '"packet_len"'
  hide: part

inputs:
- label: direct
  dtype: float
- label: relayed
  dtype: float
- label: trust
  dtype: float

outputs:
- label: bits
  dtype: byte
- label: soft
  dtype: float
  optional: true

asserts:
- ${ isinstance(source_code, coopnet.RaCode) }
- ${ isinstance(relay_code, coopnet.RaCode) }
- ${ relay_code.k <= source_code.n }
- ${ 1 <= iterations <= 10_000 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.ra_relay_decoder(${source_code}, ${relay_code}, '${decoder}', ${iterations}, ${early_stop}, ${length_tag})

documentation: |-
  Decodes a source's word together with the word of a relay that forwarded hard decisions on it. This is the inside of the RA Sink.

  Inputs:
    direct: LLRs of the source's word, source_code.n per frame.
    relayed: LLRs of the relay's word, relay_code.n per frame.
    trust: the reliability of the relay's decisions, ln((1 - p)/p) for an error rate p, one per frame.

  Outputs:
    bits: one bit per byte, source_code.k per frame.
    soft (optional): those bits' posterior LLRs.

  Parameters:
    Source Code, Relay Code: the IDs of the two RA Code variables.
    Decoder: Parallel passes exact messages both ways between the two codes. Serial decodes the relay's word first, and is weaker where that word does not decode alone.
    Iterations: the most per frame, 1 to 10,000.
    Early Stop: end a frame as soon as it satisfies every parity check.
    Length Tag: the key of the tags that give a packet's length, which the block rewrites.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
