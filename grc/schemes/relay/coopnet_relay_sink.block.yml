id: coopnet_relay_sink
label: Relay Sink
category: '[CoopNet]/Schemes/Relay'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme

# While a parameter is invalid, ports are at their most, or GRC would delete their wires.
inputs:
- label: y
  dtype: complex
- label: h
  dtype: complex
- label: relayed
  dtype: complex
  multiplicity: ${ max((scheme._ports('sink', 'yh', 18) if hasattr(scheme, '_ports') else 18) - 2, 1) }
  hide: ${ (scheme._ports('sink', 'yh', 18) if hasattr(scheme, '_ports') else 18) - 2 < 1 }
- label: header
  dtype: float
  multiplicity: ${ max((scheme._ports('sink', 'heard', 16) if hasattr(scheme, '_ports') else 16), 1) }
  hide: ${ (scheme._ports('sink', 'heard', 16) if hasattr(scheme, '_ports') else 16) < 1 }

outputs:
- label: bits
  dtype: byte
- label: answer
  dtype: float
  multiplicity: ${ max((scheme._ports('sink', 'header', 8) if hasattr(scheme, '_ports') else 8), 1) }
  hide: ${ (scheme._ports('sink', 'header', 8) if hasattr(scheme, '_ports') else 8) < 1 }

asserts:
- ${ isinstance(scheme, coopnet.relay.Relay) }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.scheme_node(${scheme}, 'sink')

documentation: |-
  The sink of a textbook relay protocol: it combines all that it hears at maximum ratio, and decodes.

  Inputs:
    y, h: the source's symbols as received, and their gains; in a chain, those of the last relay.
    relayed: two for each relay in turn: its Link's y, and then its h.
    header: each relay's. If the best relay is selected, all their offers come first.

  Outputs:
    bits: one bit per byte, scheme.k per frame, such as for a Depacketiser.
    answer: for Incremental, one to each relay: 1 once the frame is right. If the best relay is selected, one for all: its number, or 0.

  Parameters:
    Scheme: the ID of a Relay Scheme variable.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
