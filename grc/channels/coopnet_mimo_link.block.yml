id: coopnet_mimo_link
label: MIMO Link
category: '[CoopNet]/Channels'
flags: [python]

parameters:
- id: frame_length
  label: Frame Length
  dtype: int
  default: code.n
- id: rows
  label: Rows
  dtype: int
  default: '2'
- id: columns
  label: Columns
  dtype: int
  default: '6'
- id: slots
  label: Slots
  dtype: int_vector
  default: '[]'
- id: seed
  label: Seed
  dtype: raw
  default: None

# While a parameter is invalid, ports are at their most, or GRC would delete their wires.
inputs:
- label: x
  dtype: complex
  multiplicity: ${ (rows if slots else columns) or 48 }
- label: H
  dtype: complex

outputs:
- label: y
  dtype: complex
  multiplicity: ${ (columns if slots else rows) or 48 }

asserts:
- ${ 1 <= frame_length <= 4_000_000 }
- ${ 1 <= rows <= 32 }
- ${ 1 <= columns <= 48 }
- ${ not slots or (len(slots) == columns and 0 <= min(slots) and max(slots) <= 16) }
- ${ seed is None or seed >= 0 }

templates:
  imports: from gnuradio import coopnet
  make: >-
    <% from zlib import crc32 %>coopnet.mimo_link(${frame_length}, ${rows}, ${columns}, ${ crc32(id.encode()) if seed == 'None' else seed }, ${slots})

documentation: |-
  A simulated link between several antennas, y = H x + w. The noise w has unit power on each.

  Inputs:
    x: each sending antenna's symbols.
    H: from a MIMO Channel.

  Output:
    y: each receiving antenna's symbols.

  Parameters:
    Frame Length: symbols per frame and slot.
    Rows, Columns: the size of H. The columns send and the rows receive.
    Slots: if not empty, the link runs back from the rows to the columns, through the transpose of H. Each input frame then holds several slots in a row, and this lists the one that each column hears, from 0.
    Seed: fixes the noise. None takes one from the block's ID, so that links differ; those with the same seed share their noise.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
