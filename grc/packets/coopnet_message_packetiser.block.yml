id: coopnet_message_packetiser
label: Message Packetiser
category: '[CoopNet]/Packets'
flags: [python, throttle]

parameters:
- id: k
  label: Packet Bits
  dtype: int
  default: code.k
- id: frame_rate
  label: Frames per Second
  dtype: real
  default: '100'
- id: queue
  label: Queue (bytes)
  dtype: int
  default: '262144'
  hide: part

inputs:
- id: pdus
  label: pdus
  domain: message
  optional: true

outputs:
- label: bits
  dtype: byte

asserts:
- ${ 136 <= k <= 1_000_000 }
- ${ 0 <= frame_rate <= 100_000 }
- ${ 1 <= queue <= 2**30 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.message_packetiser(${k}, ${frame_rate}, ${queue})

documentation: |-
  Puts messages into packets, for any scheme with fixed slots. A short message leaves in the next packet, small ones share a packet, and a long one takes several. On a radio, use the Message Node, which makes each packet just when its slot is due.

  Input:
    pdus: messages of 1 to 65,535 bytes, such as from a Socket PDU or a TUNTAP PDU. Their metadata is not sent.

  Output:
    bits: one bit per byte, Packet Bits per frame.

  Parameters:
    Packet Bits: the k of the code, 136 or more. Headers and CRC take 128 bits of it, and each message 16 more.
    Frames per Second: it sends so many, with or without messages, until the flowgraph is stopped. Give all senders of a network the same. With 0 it sends as fast as messages come, and ends with its input; that suits a lone sender.
    Queue (bytes): the most that wait, each message counting 32 more than its length. Further messages are dropped; the first is logged, and counts() has them all.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
