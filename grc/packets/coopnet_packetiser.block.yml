id: coopnet_packetiser
label: Packetiser
category: '[CoopNet]/Packets'
flags: [python]

parameters:
- id: k
  label: Packet Bits
  dtype: int
  default: code.k
- id: min_frames
  label: Minimum Frames
  dtype: raw
  default: None
  hide: part
- id: file_number
  label: File Number
  dtype: int
  default: '0'
  hide: part
- id: length_tag
  label: Length Tag
  dtype: string
  default: '"packet_len"'
  hide: part

inputs:
- label: bytes
  dtype: byte

outputs:
- label: bits
  dtype: byte

asserts:
- ${ 96 <= k <= 1_000_000 }
- ${ min_frames is None or min_frames >= 0 }
- ${ 0 <= file_number <= 255 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.packetiser(${k}, ${min_frames}, ${file_number}, ${length_tag})

documentation: |-
  Cuts a stream of bytes into packets with a sequence number, a length and a CRC-32. When the input ends, the bytes that are left go in a packet with an end mark. Each start of the flowgraph begins a new file.

  Input:
    bytes: any data, such as from a File Source.

  Output:
    bits: one bit per byte, Packet Bits per frame.

  Parameters:
    Packet Bits: the k of the code, 96 or more. Header and CRC take 88 bits of it.
    Minimum Frames: idle packets follow the end until this many frames have been sent. With None they follow until every sender of the network has ended, so files may differ in size.
    File Number: 0 to 255. A receiver begins a new file when this changes, or the packets count from 0 again. Change it for each run if the receiver keeps running, since lost packets can hide the new count.
    Length Tag: the key of the tags that give a packet's length, which the block rewrites.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
