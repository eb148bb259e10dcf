id: coopnet_pnc_relay
label: PNC Relay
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
- id: detector
  label: Detector
  dtype: enum
  options: [sphere, ml, wl-mmse, wl-zf, zf]
  option_labels: [List Sphere, Exact ML, Widely Linear MMSE, Widely Linear ZF, Complex ZF]
- id: decoder
  label: Decoder
  dtype: enum
  options: [acnc, acnc3, cnc1, cnc2]
  option_labels: [ACNC, 3-ary ACNC, Decode and Cancel, XOR then Decode]
- id: detector_passes
  label: Detector Passes
  dtype: int
  default: '1'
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
- label: y
  dtype: complex
  multiplicity: ${ shape.relay_antennas if shape else 32 }
- label: seen
  dtype: complex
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
- ${ isinstance(code, coopnet.RaCode) }
- ${ isinstance(shape, coopnet.pnc.Shape) }
- ${ detector != 'ml' or shape.sensors <= 6 }
- ${ 1 <= detector_passes <= 20 }
- ${ detector_passes == 1 or decoder in ('acnc', 'acnc3') }
- ${ 1 <= iterations <= 10_000 }
- ${ 1 <= states <= code.n }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.pnc.relay(${code}, ${shape}, '${detector}', '${decoder}', ${iterations}, ${detector_passes}, '${downlink}', ${states})

documentation: |-
  The relay of the two-way scheme. From one shared slot it decodes the XOR of each sensor's packet and the destination's, and sends those back to both.

  Inputs:
    y: each antenna's symbols, code.n per frame.
    seen: the state that the relay sees, Q rows of the sensors' K gains and then the destination's K; from the destination.
    H: the network's state from a MIMO Channel, Q rows of K + N gains, for the way back.

  Outputs:
    x: each antenna's return slots in a row: one per sensor and then the destination's, or just one if there is one sensor.
    h: the gain that each sensor then sees.
    h dest: the state that the destination then sees, N rows of K gains.

  Parameters:
    Code: the ID of the RA Code variable that all nodes share.
    Shape: the ID of a PNC Shape variable.
    Detector: List Sphere is nearly exact at any size. Exact ML takes up to 6 sensors. The linear ones are cheaper and weaker.
    Decoder: ACNC works on both senders' bits together, and is the best. The others are for comparison.
    Detector Passes: more than 1 detects again with what the ACNC decoder has learnt.
    Downlink: Matched beamforms to each sensor and leaves the destination to equalise. Published is the paper's. Relay and destination must agree.
    Iterations: the most per frame, 1 to 10,000.
    States per Frame: how many channel states a frame has, each for an equal run of its symbols, as for subcarriers.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
