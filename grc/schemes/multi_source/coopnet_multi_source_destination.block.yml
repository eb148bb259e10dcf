id: coopnet_multi_source_destination
label: Multi-Source Destination
category: '[CoopNet]/Schemes/Multi-Source'
flags: [python]

parameters:
- id: network_code
  label: Network Code
  dtype: raw
  default: network_code
- id: packet
  label: Packet
  dtype: raw
  default: '1000'
- id: decoder
  label: Decoder
  dtype: enum
  options: [auto, ml, osd]
  option_labels: [Automatic, Maximum Likelihood, Ordered Statistics]
- id: iterations
  label: Iterations
  dtype: int
  default: '50'
  hide: ${ 'part' if isinstance(packet, coopnet.RaCode) else 'all' }

# While a parameter is invalid, ports are at their most, or GRC would delete their wires.
inputs:
# Five ports for each source. A multiplicity cannot interleave two types.
- {label: y1, dtype: complex}
- {label: h1, dtype: complex}
- {label: yp1, dtype: complex}
- {label: hp1, dtype: complex}
- {label: mask1, dtype: float}
- {label: y2, dtype: complex, hide: '${ network_code.sources < 2 }'}
- {label: h2, dtype: complex, hide: '${ network_code.sources < 2 }'}
- {label: yp2, dtype: complex, hide: '${ network_code.sources < 2 }'}
- {label: hp2, dtype: complex, hide: '${ network_code.sources < 2 }'}
- {label: mask2, dtype: float, hide: '${ network_code.sources < 2 }'}
- {label: y3, dtype: complex, hide: '${ network_code.sources < 3 }'}
- {label: h3, dtype: complex, hide: '${ network_code.sources < 3 }'}
- {label: yp3, dtype: complex, hide: '${ network_code.sources < 3 }'}
- {label: hp3, dtype: complex, hide: '${ network_code.sources < 3 }'}
- {label: mask3, dtype: float, hide: '${ network_code.sources < 3 }'}
- {label: y4, dtype: complex, hide: '${ network_code.sources < 4 }'}
- {label: h4, dtype: complex, hide: '${ network_code.sources < 4 }'}
- {label: yp4, dtype: complex, hide: '${ network_code.sources < 4 }'}
- {label: hp4, dtype: complex, hide: '${ network_code.sources < 4 }'}
- {label: mask4, dtype: float, hide: '${ network_code.sources < 4 }'}
- {label: y5, dtype: complex, hide: '${ network_code.sources < 5 }'}
- {label: h5, dtype: complex, hide: '${ network_code.sources < 5 }'}
- {label: yp5, dtype: complex, hide: '${ network_code.sources < 5 }'}
- {label: hp5, dtype: complex, hide: '${ network_code.sources < 5 }'}
- {label: mask5, dtype: float, hide: '${ network_code.sources < 5 }'}
- {label: y6, dtype: complex, hide: '${ network_code.sources < 6 }'}
- {label: h6, dtype: complex, hide: '${ network_code.sources < 6 }'}
- {label: yp6, dtype: complex, hide: '${ network_code.sources < 6 }'}
- {label: hp6, dtype: complex, hide: '${ network_code.sources < 6 }'}
- {label: mask6, dtype: float, hide: '${ network_code.sources < 6 }'}
- {label: y7, dtype: complex, hide: '${ network_code.sources < 7 }'}
- {label: h7, dtype: complex, hide: '${ network_code.sources < 7 }'}
- {label: yp7, dtype: complex, hide: '${ network_code.sources < 7 }'}
- {label: hp7, dtype: complex, hide: '${ network_code.sources < 7 }'}
- {label: mask7, dtype: float, hide: '${ network_code.sources < 7 }'}
- {label: y8, dtype: complex, hide: '${ network_code.sources < 8 }'}
- {label: h8, dtype: complex, hide: '${ network_code.sources < 8 }'}
- {label: yp8, dtype: complex, hide: '${ network_code.sources < 8 }'}
- {label: hp8, dtype: complex, hide: '${ network_code.sources < 8 }'}
- {label: mask8, dtype: float, hide: '${ network_code.sources < 8 }'}
- {label: y9, dtype: complex, hide: '${ network_code.sources < 9 }'}
- {label: h9, dtype: complex, hide: '${ network_code.sources < 9 }'}
- {label: yp9, dtype: complex, hide: '${ network_code.sources < 9 }'}
- {label: hp9, dtype: complex, hide: '${ network_code.sources < 9 }'}
- {label: mask9, dtype: float, hide: '${ network_code.sources < 9 }'}
- {label: y10, dtype: complex, hide: '${ network_code.sources < 10 }'}
- {label: h10, dtype: complex, hide: '${ network_code.sources < 10 }'}
- {label: yp10, dtype: complex, hide: '${ network_code.sources < 10 }'}
- {label: hp10, dtype: complex, hide: '${ network_code.sources < 10 }'}
- {label: mask10, dtype: float, hide: '${ network_code.sources < 10 }'}
- {label: y11, dtype: complex, hide: '${ network_code.sources < 11 }'}
- {label: h11, dtype: complex, hide: '${ network_code.sources < 11 }'}
- {label: yp11, dtype: complex, hide: '${ network_code.sources < 11 }'}
- {label: hp11, dtype: complex, hide: '${ network_code.sources < 11 }'}
- {label: mask11, dtype: float, hide: '${ network_code.sources < 11 }'}
- {label: y12, dtype: complex, hide: '${ network_code.sources < 12 }'}
- {label: h12, dtype: complex, hide: '${ network_code.sources < 12 }'}
- {label: yp12, dtype: complex, hide: '${ network_code.sources < 12 }'}
- {label: hp12, dtype: complex, hide: '${ network_code.sources < 12 }'}
- {label: mask12, dtype: float, hide: '${ network_code.sources < 12 }'}
- {label: y13, dtype: complex, hide: '${ network_code.sources < 13 }'}
- {label: h13, dtype: complex, hide: '${ network_code.sources < 13 }'}
- {label: yp13, dtype: complex, hide: '${ network_code.sources < 13 }'}
- {label: hp13, dtype: complex, hide: '${ network_code.sources < 13 }'}
- {label: mask13, dtype: float, hide: '${ network_code.sources < 13 }'}
- {label: y14, dtype: complex, hide: '${ network_code.sources < 14 }'}
- {label: h14, dtype: complex, hide: '${ network_code.sources < 14 }'}
- {label: yp14, dtype: complex, hide: '${ network_code.sources < 14 }'}
- {label: hp14, dtype: complex, hide: '${ network_code.sources < 14 }'}
- {label: mask14, dtype: float, hide: '${ network_code.sources < 14 }'}
- {label: y15, dtype: complex, hide: '${ network_code.sources < 15 }'}
- {label: h15, dtype: complex, hide: '${ network_code.sources < 15 }'}
- {label: yp15, dtype: complex, hide: '${ network_code.sources < 15 }'}
- {label: hp15, dtype: complex, hide: '${ network_code.sources < 15 }'}
- {label: mask15, dtype: float, hide: '${ network_code.sources < 15 }'}
- {label: y16, dtype: complex, hide: '${ network_code.sources < 16 }'}
- {label: h16, dtype: complex, hide: '${ network_code.sources < 16 }'}
- {label: yp16, dtype: complex, hide: '${ network_code.sources < 16 }'}
- {label: hp16, dtype: complex, hide: '${ network_code.sources < 16 }'}
- {label: mask16, dtype: float, hide: '${ network_code.sources < 16 }'}

outputs:
- label: bits
  dtype: byte
  multiplicity: ${ network_code.sources if network_code else 16 }

asserts:
- ${ isinstance(network_code, coopnet.multi_source.NetworkCode) }
- ${ getattr(packet, 'k', packet) >= 96 }
- ${ getattr(packet, 'n', packet) * network_code.sources**2 <= 2**20 }
- ${ 1 <= iterations <= 10_000 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.multi_source.destination(${network_code}, ${packet}, '${decoder}', ${iterations})

documentation: |-
  Decodes all sources together, under the code that their masks say was sent.

  Inputs, five for each source:
    y1, h1, and so on: the symbols and gains of that source's own axis.
    yp1, hp1, and so on: the same for its parity axis.
    mask1, and so on: from its header, one per frame.

  Outputs:
    bits: each source's packets, such as for a Depacketiser.

  Parameters:
    Network Code: the ID of a Network Code variable.
    Packet: bits per packet, 96 or more; or the ID of an outer code, such as Convolutional Code. All nodes must agree.
    Decoder: Maximum Likelihood tries all 2^K words. Ordered Statistics tries about K^2 / 2. Automatic takes the first up to 10 sources.
    Iterations: the most per frame of an outer RA decoder, 1 to 10,000.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
