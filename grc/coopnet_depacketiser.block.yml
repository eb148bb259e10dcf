id: coopnet_depacketiser
label: Depacketiser
category: '[CoopNet]/Packets'
flags: [python]

parameters:
- id: k
  label: Packet Bits
  dtype: int
  default: code.k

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
  make: coopnet.depacketiser(${k})

documentation: |-
  Checks each packet and passes on the payload of the sound ones. A packet that fails is left out. The console says so once, and again at the end if the file is incomplete. In Python, status() lists the lost frames.

  Input:
    bits: one bit per byte, Packet Bits per frame.

  Output:
    bytes: the data that arrived, in order.

  Parameters:
    Packet Bits: the k of the code, as in the Packetiser.

file_format: 1
