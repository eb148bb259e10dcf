id: coopnet_message_depacketiser
label: Message Depacketiser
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
- id: pdus
  label: pdus
  domain: message
  optional: true

asserts:
- ${ 136 <= k <= 1_000_000 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.message_depacketiser(${k})

documentation: |-
  Takes the messages out of a Message Packetiser's packets. A message comes out whole or not at all. The first loss is logged, and counts() has them all.

  Input:
    bits: one bit per byte, Packet Bits per frame.

  Output:
    pdus: each message, in the order in which they were sent.

  Parameters:
    Packet Bits: as in the Message Packetiser.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
