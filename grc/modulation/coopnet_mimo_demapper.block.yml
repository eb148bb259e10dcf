id: coopnet_mimo_demapper
label: MIMO Demapper
category: '[CoopNet]/Modulation'
flags: [python]

parameters:
- id: frame_length
  label: Frame Length
  dtype: int
  default: code.n
- id: streams
  label: Streams
  dtype: int
  default: '2'
- id: antennas
  label: Antennas
  dtype: int
  default: '2'
- id: detector
  label: Detector
  dtype: enum
  options: [wl-mmse, wl-zf, zf]
  option_labels: [Widely Linear MMSE, Widely Linear ZF, Complex ZF]
- id: states
  label: States per Frame
  dtype: int
  default: '1'
  hide: part

# While a parameter is invalid, ports are at their most, or GRC would delete their wires.
inputs:
- label: y
  dtype: complex
  multiplicity: ${ antennas or 32 }
- label: H
  dtype: complex

outputs:
- label: llr
  dtype: float
  multiplicity: ${ streams or 32 }

asserts:
- ${ 1 <= frame_length <= 4_000_000 }
- ${ 1 <= streams <= 16 }
- ${ 1 <= antennas <= 32 }
- ${ 1 <= states <= frame_length }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.mimo_demapper(${frame_length}, ${streams}, ${antennas}, '${detector}', ${states})

documentation: |-
  Separates BPSK streams that overlap on several antennas.

  Inputs:
    y: each antenna's symbols, with noise of unit power.
    H: their state, a row of Streams gains for each antenna.

  Output:
    llr: each stream's ln P(1)/P(0).

  Parameters:
    Frame Length: symbols per frame and slot.
    Streams: 1 to 16.
    Antennas: 1 to 32.
    Detector: the linear filter.
    States per Frame: how many channel states a frame has, each for an equal run of its symbols, as for subcarriers.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
