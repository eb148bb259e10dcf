id: coopnet_radio_node
label: Radio Node
category: '[CoopNet]/Testbed'
flags: [python]

parameters:
- id: testbed
  label: Testbed
  dtype: raw
  default: testbed
- id: node
  label: Node
  dtype: string
  default: '''relay'''

# While a parameter is invalid, ports are at their most, or GRC would delete their wires.
inputs:
- label: samples
  dtype: complex
  multiplicity: ${ testbed.schedule.antennas(node) if testbed and node in testbed.schedule.nodes else 8 }
- label: send
  dtype: byte
  multiplicity: ${ max(len(testbed.flows_from(node)), 1) if testbed and node in testbed.schedule.nodes else 16 }
  hide: ${ node in testbed.schedule.nodes and not testbed.flows_from(node) }

outputs:
- label: bursts
  dtype: complex
  multiplicity: ${ testbed.schedule.antennas(node) if testbed and node in testbed.schedule.nodes else 8 }
- label: received
  dtype: byte
  multiplicity: ${ max(len(testbed.flows_to(node)), 1) if testbed and node in testbed.schedule.nodes else 16 }
  hide: ${ node in testbed.schedule.nodes and not testbed.flows_to(node) }

asserts:
- ${ isinstance(testbed, coopnet.Testbed) }
- ${ node in testbed.schedule.nodes }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.radio_node(${testbed}, ${node})

documentation: |-
  A whole node of any scheme, as the testbed file describes it: the Radio Receiver, the Pacers, the node's own block and the Radio Transmitter.

  Inputs:
    samples: for each antenna, from a USRP Source.
    send: for each flow that it sends, packets from a Packetiser of testbed.flows[0].k bits. An adaptive scheme, such as sensor-net, takes and gives plain bytes instead.

  Outputs:
    bursts: for each antenna, for a USRP Sink whose TSB tag name is "packet_len".
    received: for each flow that it receives, packets for a Depacketiser.

  Parameters:
    Testbed: the ID of a Testbed variable.
    Node: this node's name in it. The ports follow.

  Maxoutbuf is ignored, since the slots decide the buffers.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
