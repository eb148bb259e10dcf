id: coopnet_two_way_end
label: Two-Way End
category: '[CoopNet]/Schemes/Two-Way'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
- id: name
  label: End
  dtype: enum
  options: [a, b]
  option_labels: [A, B]

# While a parameter is invalid, ports are at their most, or GRC would delete their wires.
inputs:
- label: bits
  dtype: byte
- label: y
  dtype: complex
- label: h
  dtype: complex
- label: quality
  dtype: float
  multiplicity: ${ max((scheme._ports(name, 'heard', 1) if hasattr(scheme, '_ports') else 1), 1) }
  hide: ${ (scheme._ports(name, 'heard', 1) if hasattr(scheme, '_ports') else 1) < 1 }

outputs:
- label: x
  dtype: complex
- label: received
  dtype: byte

asserts:
- ${ isinstance(scheme, coopnet.two_way.TwoWay) }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.scheme_node(${scheme}, '${name}')

documentation: |-
  One end of a textbook two-way exchange. It sends its packets, and gets the other end's from the relay.

  Inputs:
    bits: one bit per byte, scheme.k per frame, such as from a Packetiser.
    y, h: the relay's symbols as received, and their gains.
    quality: from an analog relay, one per frame.

  Outputs:
    x: scheme.symbols per frame.
    received: the other end's packets.

  Parameters:
    Scheme: the ID of a Two-Way Scheme variable.
    End: one must be A, and the other B.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
