id: coopnet_parity_former
label: Parity Former
category: '[CoopNet]/Schemes/Multi-Source/Parts'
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
- id: k
  label: Packet Bits
  dtype: int
  default: '1000'

# While a parameter is invalid, ports are at their most, or GRC would delete their wires.
inputs:
- label: own
  dtype: byte
- label: llr
  dtype: float
  multiplicity: ${ len(network_code.peers(number)) * (1 + network_code.hears_parities(number)) if network_code and number in range(1, network_code.sources + 1) else 30 }
- label: mask
  dtype: float
  multiplicity: ${ len(network_code.peers(number)) if network_code and number in range(1, network_code.sources + 1) else 15 }
  hide: ${ not network_code.hears_parities(number) }

outputs:
- label: sum
  dtype: byte
- label: mask
  dtype: float

asserts:
- ${ isinstance(network_code, coopnet.multi_source.NetworkCode) }
- ${ 1 <= number <= network_code.sources }
- ${ 96 <= k <= 2**20 // network_code.sources**2 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.parity_former(${network_code}, ${number}, ${k})

documentation: |-
  Sums a source's own packet and those that pass their CRC, into the nearest that it can get to its parity. It adds its own packet if that sum is empty, or if the first group's masks show that they missed it. This is the core of a source without an outer code.

  Inputs:
    own: its packets, one bit per byte.
    llr: soft values of the packet of each source in the other group. A source of the second group then takes those of their parities.
    mask: the sources in each of those parities, one per frame.

  Outputs:
    sum: the parity, one bit per byte.
    mask: the sources in it, one per frame. Bit 0 stands for source 1.

  Parameters:
    Network Code: the ID of a Network Code variable.
    Number: which source this is, counted from 1.
    Packet Bits: bits per packet, 96 or more.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
