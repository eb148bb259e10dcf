id: coopnet_relay_source
label: Relay Source
category: '[CoopNet]/Schemes/Relay'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme

inputs:
- label: bits
  dtype: byte

outputs:
- label: x
  dtype: complex

asserts:
- ${ isinstance(scheme, coopnet.relay.Relay) }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.scheme_node(${scheme}, 'source')

documentation: |-
  The source of a textbook relay protocol: it encodes each packet and maps it.

  Input:
    bits: one bit per byte, scheme.k per frame, such as from a Packetiser.

  Output:
    x: scheme.symbols per frame, for the Links to the sink and to each relay.

  Parameters:
    Scheme: the ID of a Relay Scheme variable.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
