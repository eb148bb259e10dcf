id: coopnet_error_meter
label: Error Meter
category: '[CoopNet]/Packets'
flags: [python]

parameters:
- id: frame_length
  label: Frame Length
  dtype: int
  default: code.k
- id: window
  label: Window (frames)
  dtype: int
  default: '0'
- id: max_frame_errors
  label: Stop at Errors
  dtype: int
  default: '0'
  hide: ${ 'none' if max_frame_errors else 'part' }

inputs:
- label: sent
  dtype: byte
- label: received
  dtype: byte

outputs:
- label: fer
  dtype: float
  optional: true
- label: ber
  dtype: float
  optional: true

asserts:
- ${ 1 <= frame_length <= 16_000_000 }
- ${ 0 <= window <= 1_000_000 }
- ${ max_frame_errors >= 0 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.error_meter(${frame_length}, ${window}, ${max_frame_errors})

documentation: |-
  Counts frame and bit errors. In Python, counts() gives the totals.

  Inputs:
    sent, received: one bit per byte, Frame Length per frame.

  Outputs:
    fer (optional): the frame error rate, one value after each frame.
    ber (optional, and only with fer): the bit error rate, likewise.

  Parameters:
    Frame Length: bits per frame.
    Window (frames): the outputs cover this many recent frames; 0 covers all.
    Stop at Errors: end the flowgraph at this many frame errors; 0 never does.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
