id: coopnet_pnc_precoder
label: PNC Precoder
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
  multiplicity: ${ shape.destination_antennas if shape else 32 }
- label: seen
  dtype: complex

asserts:
- ${ 1 <= frame_length <= 4_000_000 }
- ${ isinstance(shape, coopnet.pnc.Shape) }
- ${ alpha == 0 or 1e-6 <= alpha <= 1e6 }
- ${ 1 <= states <= frame_length }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.pnc_precoder(${frame_length}, ${shape}, '${precoder}', ${alpha}, ${states})

documentation: |-
  The destination's precoder. Where the channel cannot be inverted it sends nothing.

  Inputs:
    stream: the symbols for each sensor.
    H: the network's state from a MIMO Channel, Q rows of K + N gains.

  Outputs:
    x: each antenna's symbols.
    seen: the state that the relay sees, Q rows of the sensors' K gains and then the destination's K.

  Parameters:
    Frame Length: symbols per frame and slot.
    Shape: the ID of a PNC Shape variable.
    Precoder: Align makes stream j arrive along sensor j, within a total power of N. Off sends stream j from antenna j.
    Alpha: 0 keeps the power limit. Any other value fixes the ratio of the destination's power to the sensors', for study. The paper's is shape.mean_alpha.
    States per Frame: how many channel states a frame has, each for an equal run of its symbols, as for subcarriers.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
