id: coopnet_ra_relay_sink
label: RA Sink
category: '[CoopNet]/Schemes/RA Relay'
flags: [python]

parameters:
- id: source_code
  label: Source Code
  dtype: raw
  default: code
- id: relayed
  label: Relayed
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: relay_code
  label: Relay Code
  dtype: raw
  default: relay_code
- id: decoder
  label: Decoder
  dtype: enum
  options: [parallel, serial]
  option_labels: [Parallel, Serial]
  hide: ${ 'none' if relayed else 'all' }
- id: iterations
  label: Iterations
  dtype: int
  default: '50'
- id: modulation
  label: Modulation
  dtype: enum
  options: [bpsk, qpsk, 8psk, 16qam, 64qam]
  option_labels: [BPSK, QPSK, 8-PSK, 16-QAM, 64-QAM]
  hide: ${ 'part' if modulation == 'bpsk' else 'none' }

inputs:
- label: y sd
  dtype: complex
- label: h sd
  dtype: complex
- label: y rd
  dtype: complex
  hide: ${ not relayed }
- label: h rd
  dtype: complex
  hide: ${ not relayed }
- label: trust
  dtype: float
  hide: ${ not relayed }

outputs:
- label: bits
  dtype: byte

asserts:
- ${ isinstance(source_code, coopnet.RaCode) }
- ${ not relayed or isinstance(relay_code, coopnet.RaCode) }
- ${ not relayed or relay_code.k <= source_code.n }
- ${ 1 <= iterations <= 10_000 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.ra_relay.sink(${source_code}, ${relay_code} if ${relayed} else None, '${decoder}', ${iterations}, '${modulation}')

documentation: |-
  The destination node: it decodes the sensor's packets from the direct link and the relay together.

  Inputs:
    y sd, h sd: the sensor's symbols as received, and their channel gains.
    y rd, h rd: the same for the relay's symbols.
    trust: from the relay, one per frame.

  Output:
    bits: one bit per byte, source_code.k per frame, such as for a Depacketiser.

  Parameters:
    Source Code: the ID of the sensor's RA Code variable.
    Relayed: No makes a sink with no relay, and hides its three inputs. Relay Code may then be None.
    Relay Code: the ID of the relay's.
    Decoder: Parallel passes exact messages both ways between the two codes. Serial decodes the relay's word first, and is weaker where that word does not decode alone.
    Iterations: the most per frame, 1 to 10,000.
    Modulation: the same in all three nodes.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
