id: coopnet_pair_detector
label: Pair Detector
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
- id: detector
  label: Detector
  dtype: enum
  options: [sphere, ml, wl-mmse, wl-zf, zf]
  option_labels: [List Sphere, Exact ML, Widely Linear MMSE, Widely Linear ZF, Complex ZF]
- id: states
  label: States per Frame
  dtype: int
  default: '1'
  hide: part

# While a parameter is invalid, ports are at their most, or GRC would delete their wires.
inputs:
- label: y
  dtype: complex
  multiplicity: ${ shape.relay_antennas if shape else 32 }
- label: seen
  dtype: complex

outputs:
- label: logs
  dtype: float
  multiplicity: ${ shape.sensors if shape else 16 }

asserts:
- ${ 1 <= frame_length <= 4_000_000 }
- ${ isinstance(shape, coopnet.pnc.Shape) }
- ${ detector != 'ml' or shape.sensors <= 6 }
- ${ 1 <= states <= frame_length }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.pair_detector(${frame_length}, ${shape}.sensors, ${shape}.relay_antennas, '${detector}', ${states})

documentation: |-
  Soft detection of K pairs of BPSK streams that overlap on Q antennas.

  Inputs:
    y: each antenna's symbols, with noise of unit power.
    seen: the state that the relay sees, Q rows of the sensors' K gains and then the destination's K. A pair's two need not be aligned.

  Output:
    logs: for each pair, four log-likelihoods per symbol, in the order of 2 * (destination's bit) + (sensor's bit).

  Parameters:
    Frame Length: symbols per frame and slot.
    Shape: the ID of a PNC Shape variable.
    Detector: List Sphere is nearly exact at any size. Exact ML takes up to 6 sensors. The linear ones are cheaper and weaker.
    States per Frame: how many channel states a frame has, each for an equal run of its symbols, as for subcarriers.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
