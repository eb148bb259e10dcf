id: coopnet_multi_source_first
label: First-Group Source
category: '[CoopNet]/Multi-Source'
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
- label: y/h
  dtype: complex
  multiplicity: ${ 2 * len(network_code.second_group) }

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
    y/h: for each source of the second group, the symbols of its own axis and then their gains.

  Outputs:
    own: its packet on the real axis, at half power.
    parity: its parity on the imaginary axis, at half power. It is sent one phase later: give its Link the seed of the own axis's, and a Lead of 1.
    mask: the sources that the parity really holds, one per frame. Bit 0 stands for source 1.

  Parameters:
    Network Code: the ID of a Network Code variable.
    Number: which source this is, counted from 1.
    Packet: bits per packet, 96 or more; or the ID of an outer code, such as Conv Code. All nodes must agree.
    Iterations: the most per frame of an outer RA decoder, 1 to 10,000.

file_format: 1
