id: coopnet_relay_node
label: Relay
category: '[CoopNet]/Schemes/Relay'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
- id: number
  label: Number
  dtype: int
  default: '1'
  hide: ${ 'none' if getattr(scheme, 'relays', 1) > 1 else 'part' }

# While a parameter is invalid, ports are at their most, or GRC would delete their wires.
inputs:
- label: y
  dtype: complex
- label: h
  dtype: complex
  multiplicity: ${ (scheme._ports(scheme._relay_name(number), 'yh', 3) if hasattr(scheme, '_ports') else 3) - 1 }
- label: answer
  dtype: float
  multiplicity: ${ max((scheme._ports(scheme._relay_name(number), 'heard', 1) if hasattr(scheme, '_ports') else 1), 1) }
  hide: ${ (scheme._ports(scheme._relay_name(number), 'heard', 1) if hasattr(scheme, '_ports') else 1) < 1 }

outputs:
- label: x
  dtype: complex
- label: header
  dtype: float
  multiplicity: ${ max((scheme._ports(scheme._relay_name(number), 'header', 2) if hasattr(scheme, '_ports') else 2), 1) }
  hide: ${ (scheme._ports(scheme._relay_name(number), 'header', 2) if hasattr(scheme, '_ports') else 2) < 1 }

asserts:
- ${ isinstance(scheme, coopnet.relay.Relay) }
- ${ scheme.protocol != 'direct' }
- ${ 1 <= number <= scheme.relays }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.scheme_node(${scheme}, ${scheme}._relay_name(${number}))

documentation: |-
  A relay of a textbook protocol: it amplifies, or decodes, and forwards.

  Inputs:
    y, h: the source's symbols as received, and their gains; in a chain, those of the node before. If the best relay is selected, a second h takes 108 gains per frame of the link from the sink.
    answer: from the sink, where it asks for help or names the best relay.

  Outputs:
    x: scheme.symbols per frame, or zeros while it is silent.
    header: one value per frame; wire it straight to the sink. It is the Es/N0 in dB that the symbols are worth: 100 if decoded, -100 if silent. If the best relay is selected, its offer comes first. A chain has none.

  Parameters:
    Scheme: the ID of a Relay Scheme variable.
    Number: which of its relays this is, from 1.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
