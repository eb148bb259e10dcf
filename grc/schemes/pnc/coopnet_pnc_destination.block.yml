id: coopnet_pnc_destination
label: PNC Destination
category: '[CoopNet]/Schemes/PNC'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: shape
  label: Shape
  dtype: raw
  default: shape
- id: precoder
  label: Precoder
  dtype: enum
  options: [align, none]
  option_labels: [Align, 'Off']
- id: alpha
  label: Alpha
  dtype: real
  default: '0'
  hide: ${ 'none' if alpha else 'part' }
- id: downlink
  label: Downlink
  dtype: enum
  options: [matched, published]
  option_labels: [Matched, Published]
- id: iterations
  label: Iterations
  dtype: int
  default: '50'
  hide: part
- id: states
  label: States per Frame
  dtype: int
  default: '1'
  hide: part

# While a parameter is invalid, ports are at their most, or GRC would delete their wires.
inputs:
- label: bits
  dtype: byte
  multiplicity: ${ shape.sensors if shape else 16 }
- label: H
  dtype: complex
- label: y
  dtype: complex
  multiplicity: ${ shape.destination_antennas if shape else 32 }
- label: h dest
  dtype: complex

outputs:
- label: x
  dtype: complex
  multiplicity: ${ shape.destination_antennas if shape else 32 }
- label: seen
  dtype: complex
- label: received
  dtype: byte
  multiplicity: ${ shape.sensors if shape else 16 }

asserts:
- ${ isinstance(code, coopnet.RaCode) }
- ${ isinstance(shape, coopnet.pnc.Shape) }
- ${ alpha == 0 or 1e-6 <= alpha <= 1e6 }
- ${ 1 <= iterations <= 10_000 }
- ${ 1 <= states <= code.n }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.pnc.destination(${code}, ${shape}, '${precoder}', ${alpha}, '${downlink}', ${iterations}, ${states})

documentation: |-
  The destination of the two-way scheme. It sends a packet to each sensor in the shared slot, and gets each one's from the XORs that the relay returns.

  Inputs:
    bits: its packets for each sensor, code.k per frame.
    H: the network's state from a MIMO Channel, Q rows of K + N gains.
    y: each antenna's symbols of its return slot.
    h dest: their state, from the relay.

  Outputs:
    x: each antenna's symbols, code.n per frame.
    seen: the state that the relay sees, Q rows of the sensors' K gains and then the destination's K.
    received: each sensor's packets.

  Parameters:
    Code: the ID of the RA Code variable that all nodes share.
    Shape: the ID of a PNC Shape variable.
    Precoder: Align makes stream j arrive along sensor j, within a total power of N. Off sends stream j from antenna j.
    Alpha: 0 keeps the power limit. Any other value fixes the ratio of the destination's power to the sensors', for study. The paper's is shape.mean_alpha.
    Downlink: Matched beamforms to each sensor and leaves the destination to equalise. Published is the paper's. Relay and destination must agree.
    Iterations: the most per frame, 1 to 10,000.
    States per Frame: how many channel states a frame has, each for an equal run of its symbols, as for subcarriers.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
