id: coopnet_multi_source_first
label: Multi-Source First Group
category: '[CoopNet]/Schemes/Multi-Source'
flags: [python]

parameters:
- id: network_code
  label: Network Code
  dtype: raw
  default: network_code
- id: number
  label: Number
  dtype: int
  default: '1'
- id: packet
  label: Packet
  dtype: raw
  default: '1000'
- id: iterations
  label: Iterations
  dtype: int
  default: '50'
  hide: ${ 'part' if isinstance(packet, coopnet.RaCode) else 'all' }

inputs:
- label: bits
  dtype: byte
- {label: y1, dtype: complex}
- {label: h1, dtype: complex}
- {label: y2, dtype: complex, hide: '${ len(network_code.second_group) < 2 }'}
- {label: h2, dtype: complex, hide: '${ len(network_code.second_group) < 2 }'}
- {label: y3, dtype: complex, hide: '${ len(network_code.second_group) < 3 }'}
- {label: h3, dtype: complex, hide: '${ len(network_code.second_group) < 3 }'}
- {label: y4, dtype: complex, hide: '${ len(network_code.second_group) < 4 }'}
- {label: h4, dtype: complex, hide: '${ len(network_code.second_group) < 4 }'}
- {label: y5, dtype: complex, hide: '${ len(network_code.second_group) < 5 }'}
- {label: h5, dtype: complex, hide: '${ len(network_code.second_group) < 5 }'}
- {label: y6, dtype: complex, hide: '${ len(network_code.second_group) < 6 }'}
- {label: h6, dtype: complex, hide: '${ len(network_code.second_group) < 6 }'}
- {label: y7, dtype: complex, hide: '${ len(network_code.second_group) < 7 }'}
- {label: h7, dtype: complex, hide: '${ len(network_code.second_group) < 7 }'}
- {label: y8, dtype: complex, hide: '${ len(network_code.second_group) < 8 }'}
- {label: h8, dtype: complex, hide: '${ len(network_code.second_group) < 8 }'}
- {label: y9, dtype: complex, hide: '${ len(network_code.second_group) < 9 }'}
- {label: h9, dtype: complex, hide: '${ len(network_code.second_group) < 9 }'}
- {label: y10, dtype: complex, hide: '${ len(network_code.second_group) < 10 }'}
- {label: h10, dtype: complex, hide: '${ len(network_code.second_group) < 10 }'}
- {label: y11, dtype: complex, hide: '${ len(network_code.second_group) < 11 }'}
- {label: h11, dtype: complex, hide: '${ len(network_code.second_group) < 11 }'}
- {label: y12, dtype: complex, hide: '${ len(network_code.second_group) < 12 }'}
- {label: h12, dtype: complex, hide: '${ len(network_code.second_group) < 12 }'}
- {label: y13, dtype: complex, hide: '${ len(network_code.second_group) < 13 }'}
- {label: h13, dtype: complex, hide: '${ len(network_code.second_group) < 13 }'}
- {label: y14, dtype: complex, hide: '${ len(network_code.second_group) < 14 }'}
- {label: h14, dtype: complex, hide: '${ len(network_code.second_group) < 14 }'}
- {label: y15, dtype: complex, hide: '${ len(network_code.second_group) < 15 }'}
- {label: h15, dtype: complex, hide: '${ len(network_code.second_group) < 15 }'}

outputs:
- label: own
  dtype: complex
- label: parity
  dtype: complex
- label: mask
  dtype: float

asserts:
- ${ isinstance(network_code, coopnet.multi_source.NetworkCode) }
- ${ getattr(packet, 'k', packet) >= 96 }
- ${ getattr(packet, 'n', packet) * network_code.sources**2 <= 2**20 }
- ${ number in network_code.first_group }
- ${ 1 <= iterations <= 10_000 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.multi_source.source(${network_code}, ${number}, ${packet}, ${iterations})

documentation: |-
  A source that sends in the first slot of each phase. Its parity sums its own packet and those that it heard intact from the second group.

  Inputs:
    bits: packets from a Packetiser, one bit per byte. Its peers use only those that pass the CRC.
    y1, h1, and so on: for each source of the second group, the symbols of its own axis and then their gains.

  Outputs:
    own: its packet on the real axis, at half power.
    parity: its parity on the imaginary axis, at half power. It is sent one phase later: give its Link the seed of the own axis's, and a Lead of 1.
    mask: the sources that the parity really holds, one per frame. Bit 0 stands for source 1.

  Parameters:
    Network Code: the ID of a Network Code variable.
    Number: which source this is, counted from 1.
    Packet: bits per packet, 96 or more; or the ID of an outer code, such as Convolutional Code. All nodes must agree.
    Iterations: the most per frame of an outer RA decoder, 1 to 10,000.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
