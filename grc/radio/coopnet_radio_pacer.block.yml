id: coopnet_radio_pacer
label: Radio Pacer
category: '[CoopNet]/Radio'
flags: [python]

parameters:
- id: testbed
  label: Testbed
  dtype: raw
  default: testbed
- id: node
  label: Node
  dtype: string
  default: '''sensor'''
- id: k
  label: Packet Bits
  dtype: int
  default: testbed.flows[0].k

inputs:
- label: ticks
  dtype: byte
  vlen: 32
- label: packets
  dtype: byte

outputs:
- label: paced
  dtype: byte

asserts:
- ${ isinstance(testbed, coopnet.Testbed) }
- ${ node in testbed.schedule.nodes }
- ${ 1 <= k <= 16_000_000 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.radio_pacer(${testbed}, ${node}, ${k})

documentation: |-
  Gives a sender exactly one packet in each round, which keeps all its streams in step with the air. Put one between each Packetiser and the node's block.

  Inputs:
    ticks: from this node's Radio Receiver.
    packets: one bit per byte.

  Output:
    paced: the next packet, or an empty one of zeros until the other nodes have joined and whenever none is waiting.

  Parameters:
    Testbed: the ID of a Testbed variable.
    Node: this node's name in it.
    Packet Bits: bits per packet.

  Maxoutbuf is ignored, since the slots decide the buffers.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
