id: coopnet_relay_scheme
label: Relay Scheme
category: '[CoopNet]/Schemes/Relay'
flags: [show_id, not_dsp, disable_bypass, python]

parameters:
- id: protocol
  label: Protocol
  dtype: enum
  default: selective
  options: [direct, af, df, selective, incremental, multi-hop]
  option_labels: [Direct, Amplify and Forward, Decode and Forward, Selective, Incremental, Multi-Hop]
- id: relays
  label: Relays
  dtype: raw
  default: '1'
  hide: ${ 'part' if relays == 1 else 'none' }
- id: select
  label: Select
  dtype: enum
  options: [all, best]
  option_labels: [All, Best]
  hide: ${ 'part' if relays == 1 else 'none' }
- id: k
  label: Information Bits
  dtype: raw
  default: '2000'
- id: code
  label: Code
  dtype: raw
  default: "'ra'"
- id: rate
  label: Rate
  dtype: raw
  default: None
  options: [1/4, 1/3, 1/2, 2/3, 3/4, '0.25', '0.5', '0.75', None]
  hide: ${ 'part' if rate is None else 'none' }
- id: modulation
  label: Modulation
  dtype: raw
  default: "'bpsk'"
- id: max_log
  label: Max-Log
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if max_log else 'part' }

# The class checks the parameters, and GRC shows its message.
value: ${ coopnet.relay.Relay(protocol, relays, select, k=k, code=code, rate=rate, modulation=modulation, max_log=max_log) }

templates:
  imports: from gnuradio import coopnet
  var_make: >-
    self.${id} = ${id} = coopnet.relay.Relay('${protocol}', ${relays}, '${select}',
    k=${k}, code=${code}, rate=${rate}, modulation=${modulation}, max_log=${max_log})

documentation: |-
  A textbook relay protocol with its code and modulation. Name this variable in the Relay Source, each Relay and the Relay Sink, or in a Simulated Network.

  If its ID is scheme, a frame has scheme.k bits and scheme.symbols symbols, which is each Link's Frame Length.

  Parameters:
    Protocol: Direct has no relay. Decode and Forward always sends; Selective only a frame whose CRC holds; Incremental only if the sink asks for it too. Multi-Hop is a chain that combines nothing.
    Relays: 1 to 8.
    Select: all relays send in turn, or only the best.
    Information Bits: per frame.
    Code: 'none', 'ra' or 'conv', or the ID of an Own Work variable with a class or function that takes k.
    Rate: of 'ra' or 'conv'; None is 1/2.
    Modulation: 'bpsk', 'qpsk', '8psk', '16qam' or '64qam'; or the ID of a Constellation Object or an Own Work variable.
    Max-Log: demappers take only the nearest points.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
