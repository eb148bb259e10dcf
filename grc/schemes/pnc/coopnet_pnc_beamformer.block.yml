id: coopnet_pnc_beamformer
label: PNC Beamformer
category: '[CoopNet]/Schemes/PNC/Parts'
flags: [python]

parameters:
- id: frame_length
  label: Frame Length
  dtype: int
  default: code.n
- id: shape
  label: Shape
  dtype: raw
  default: shape
- id: downlink
  label: Downlink
  dtype: enum
  options: [matched, published]
  option_labels: [Matched, Published]
- id: states
  label: States per Frame
  dtype: int
  default: '1'
  hide: part

# While a parameter is invalid, ports are at their most, or GRC would delete their wires.
inputs:
- label: stream
  dtype: complex
  multiplicity: ${ shape.sensors if shape else 16 }
- label: H
  dtype: complex

outputs:
- label: x
  dtype: complex
  multiplicity: ${ shape.relay_antennas if shape else 32 }
- label: h
  dtype: complex
  multiplicity: ${ shape.sensors if shape else 16 }
- label: h dest
  dtype: complex

asserts:
- ${ 1 <= frame_length <= 4_000_000 }
- ${ isinstance(shape, coopnet.pnc.Shape) }
- ${ 1 <= states <= frame_length }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.pnc_beamformer(${frame_length}, ${shape}, '${downlink}', ${states})

documentation: |-
  Makes the relay's return slots, with unit power for each stream in each.

  Inputs:
    stream: the symbols of each XOR.
    H: the network's state from a MIMO Channel, Q rows of K + N gains.

  Outputs:
    x: each antenna's slots in a row: one per sensor and then the destination's, or just one if there is one sensor.
    h: the gain that each sensor then sees.
    h dest: the state that the destination then sees, N rows of K gains.

  Parameters:
    Frame Length: symbols per frame and slot.
    Shape: the ID of a PNC Shape variable.
    Downlink: Matched beamforms to each sensor and leaves the destination to equalise. Published is the paper's. Relay and destination must agree.
    States per Frame: how many channel states a frame has, each for an equal run of its symbols, as for subcarriers.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
