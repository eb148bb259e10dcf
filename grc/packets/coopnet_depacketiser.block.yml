id: coopnet_depacketiser
label: Depacketiser
category: '[CoopNet]/Packets'
flags: [python]

parameters:
- id: k
  label: Packet Bits
  dtype: int
  default: code.k
- id: length_tag
  label: Length Tag
  dtype: string
  default: '"packet_len"'
  hide: part

inputs:
- label: bits
  dtype: byte

outputs:
- label: bytes
  dtype: byte

asserts:
- ${ 96 <= k <= 1_000_000 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.depacketiser(${k}, ${length_tag})

documentation: |-
  Checks each packet and passes on the payload of the sound ones. A packet that fails is left out. The console says so once, and again at the end if the file is incomplete. If the sender starts again, the new file follows in the same stream. In Python, status() lists the lost frames.

  Input:
    bits: one bit per byte, Packet Bits per frame.

  Output:
    bytes: the data that arrived, in order.

  Parameters:
    Packet Bits: the k of the code, as in the Packetiser.
    Length Tag: the key of the tags that give a packet's length, which the block rewrites.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
