id: coopnet_message_node
label: Message Node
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
  default: '''sink'''
- id: queue
  label: Queue (bytes)
  dtype: int
  default: '262144'
  hide: part

# While a parameter is invalid, ports are at their most, or GRC would delete their wires.
inputs:
- label: samples
  dtype: complex
  multiplicity: ${ testbed.schedule.antennas(node) if testbed and node in testbed.schedule.nodes else 8 }
- id: send
  label: send
  domain: message
  optional: true
  multiplicity: ${ max(len(testbed.receivers_of(node)), 1) if testbed and node in testbed.schedule.nodes else 16 }
  hide: ${ node in testbed.schedule.nodes and not testbed.receivers_of(node) }

outputs:
- label: bursts
  dtype: complex
  multiplicity: ${ testbed.schedule.antennas(node) if testbed and node in testbed.schedule.nodes else 8 }
- id: received
  label: received
  domain: message
  optional: true
  multiplicity: ${ max(len(testbed.senders_to(node)), 1) if testbed and node in testbed.schedule.nodes else 16 }
  hide: ${ node in testbed.schedule.nodes and not testbed.senders_to(node) }
- id: status
  label: status
  domain: message
  optional: true
  hide: ${ not testbed.is_adaptive }

asserts:
- ${ isinstance(testbed, coopnet.Testbed) }
- ${ node in testbed.schedule.nodes }
- ${ 1 <= queue <= 2**30 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.message_node(${testbed}, ${node}, ${queue})

documentation: |-
  A whole node of any scheme, which takes and gives messages. It works with coopnet node --udp-in, --udp-out and --tun at the other end.

  Inputs:
    samples: for each antenna, from a USRP Source.
    send: for each node that it sends to, PDUs of 1 to 65,535 bytes. Their metadata is not sent.

  Outputs:
    bursts: for each antenna, for a USRP Sink whose TSB tag name is "packet_len".
    received: for each node that sends to it, whole messages as PDUs, whose metadata names the sender.
    status: what an adaptive node knows of its network, ten times a second. That of sensor-net's sink is for a Network View.

  Parameters:
    Testbed: the ID of a Testbed variable.
    Node: this node's name in it. The ports follow; a sink's first is sensor1's.
    Queue (bytes): the most that wait for each peer, each message counting 32 more than its length. Further messages are dropped; the first is logged, and counts() has them all.

  Maxoutbuf is ignored, since the bursts decide the buffers.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
