id: coopnet_radio_transmitter
label: Radio Transmitter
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
  default: "'relay'"

inputs:
- label: ticks
  dtype: byte
  vlen: 32
- label: x
  dtype: complex
  multiplicity: ${ max(len(testbed.schedule.payloads_of(node)), 1) }
  hide: ${ not testbed.schedule.payloads_of(node) }
- label: side
  dtype: float
  multiplicity: ${ max(sum(slot.side_value for slot in testbed.schedule.sent_by(node)), 1) }
  hide: ${ not any(slot.side_value for slot in testbed.schedule.sent_by(node)) }

outputs:
- label: bursts
  dtype: complex

asserts:
- ${ isinstance(testbed, coopnet.Testbed) }
- ${ node in testbed.schedule.nodes }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.radio_transmitter(${testbed}, ${node})

documentation: |-
  Sends each frame as a timed OFDM burst in the node's slot, and the beacon if that is this node's job. A file's frames wait until the beacon is heard and the other nodes have joined.

  Inputs:
    ticks: from this node's Radio Receiver.
    x: for each of the node's slots, symbols of unit mean power.
    side: for each slot that has one, a value from -128 to 128 for its header, one per frame.

  Output:
    bursts: for a USRP Sink whose TSB tag name is "packet_len".

  Parameters:
    Testbed: the ID of a Testbed variable.
    Node: this node's name in it. The ports follow.

file_format: 1
