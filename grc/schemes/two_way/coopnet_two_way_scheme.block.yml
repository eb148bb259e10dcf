id: coopnet_two_way_scheme
label: Two-Way Scheme
category: '[CoopNet]/Schemes/Two-Way'
flags: [show_id, not_dsp, disable_bypass, python]

parameters:
- id: protocol
  label: Protocol
  dtype: enum
  default: xor
  options: [routing, xor, analog]
  option_labels: [Routing, XOR, Analog]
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
value: ${ coopnet.two_way.TwoWay(protocol, k=k, code=code, rate=rate, modulation=modulation, max_log=max_log) }

templates:
  imports: from gnuradio import coopnet
  var_make: >-
    self.${id} = ${id} = coopnet.two_way.TwoWay('${protocol}',
    k=${k}, code=${code}, rate=${rate}, modulation=${modulation}, max_log=${max_log})

documentation: |-
  A textbook two-way protocol with its code and modulation. Name this variable in both Two-Way Ends and the Two-Way Relay, or in a Simulated Network.

  If its ID is scheme, a frame has scheme.k bits. The Frame Length of a Link to the relay is scheme.symbols, and of one from it scheme.relay_symbols.

  Parameters:
    Protocol: the relay sends each packet on, or their XOR, or their amplified sum.
    Information Bits: per frame.
    Code: 'none', 'ra' or 'conv', or the ID of an Own Work variable with a class or function that takes k.
    Rate: of 'ra' or 'conv'; None is 1/2.
    Modulation: 'bpsk', 'qpsk', '8psk', '16qam' or '64qam'; or the ID of a Constellation Object or an Own Work variable.
    Max-Log: demappers take only the nearest points.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
