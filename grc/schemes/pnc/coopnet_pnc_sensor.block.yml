id: coopnet_pnc_sensor
label: PNC Sensor
category: '[CoopNet]/Schemes/PNC'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: number
  label: Number
  dtype: int
  default: '1'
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

inputs:
- label: bits
  dtype: byte
- label: y
  dtype: complex
- label: h
  dtype: complex

outputs:
- label: x
  dtype: complex
- label: received
  dtype: byte

asserts:
- ${ isinstance(code, coopnet.RaCode) }
- ${ number >= 1 }
- ${ 1 <= iterations <= 10_000 }
- ${ 1 <= states <= code.n }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.pnc.sensor(${code}, ${number}, ${iterations}, ${states})

documentation: |-
  One sensor of the two-way scheme. It sends in the shared slot, decodes the XOR that the relay returns, and takes its own packet out of it.

  Inputs:
    bits: its packets, code.k per frame.
    y: its return slot as received, code.n symbols per frame.
    h: that slot's gain, from the relay's matching h port.

  Outputs:
    x: symbols, code.n per frame.
    received: the destination's packets for this sensor.

  Parameters:
    Code: the ID of the RA Code variable that all nodes share.
    Number: which sensor it is, from 1. It must match its column of the link.
    Iterations: the most per frame, 1 to 10,000.
    States per Frame: how many channel states a frame has, each for an equal run of its symbols, as for subcarriers.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
