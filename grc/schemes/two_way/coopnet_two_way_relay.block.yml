id: coopnet_two_way_relay
label: Two-Way Relay
category: '[CoopNet]/Schemes/Two-Way'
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
- label: y b
  dtype: complex
  hide: ${ (scheme._ports('relay', 'yh', 4) if hasattr(scheme, '_ports') else 4) < 4 }
- label: h b
  dtype: complex
  hide: ${ (scheme._ports('relay', 'yh', 4) if hasattr(scheme, '_ports') else 4) < 4 }

outputs:
- label: x
  dtype: complex
  multiplicity: ${ (scheme._ports('relay', 'x', 2) if hasattr(scheme, '_ports') else 2) }
- label: quality
  dtype: float
  multiplicity: ${ max((scheme._ports('relay', 'header', 1) if hasattr(scheme, '_ports') else 1), 1) }
  hide: ${ (scheme._ports('relay', 'header', 1) if hasattr(scheme, '_ports') else 1) < 1 }

asserts:
- ${ isinstance(scheme, coopnet.two_way.TwoWay) }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.scheme_node(${scheme}, 'relay')

documentation: |-
  The relay of a textbook two-way exchange.

  Inputs:
    y, h: end A's symbols as received, and their gains. For Analog, y is the sum of both ends', with noise of unit power, and h has A's and then B's gain for each symbol, as an Interleave block gives them.
    y b, h b: end B's.

  Outputs:
    x: scheme.relay_symbols per frame. Routing has one for B, and then one for A.
    quality: for Analog, one per frame; wire it straight to both ends.

  Parameters:
    Scheme: the ID of a Two-Way Scheme variable.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
