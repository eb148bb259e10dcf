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

# While a parameter is invalid, ports are at their most, or GRC would delete their wires.
inputs:
- label: ticks
  dtype: byte
  vlen: 32
- label: x
  dtype: complex
  multiplicity: ${ max(len(testbed.schedule.streams_out(node)), 1) if testbed and node in testbed.schedule.nodes else 64 }
  hide: ${ node in testbed.schedule.nodes and not testbed.schedule.streams_out(node) }
- label: side
  dtype: float
  multiplicity: ${ max(len(testbed.schedule.fields_out(node)), 1) if testbed and node in testbed.schedule.nodes else 16 }
  hide: ${ node in testbed.schedule.nodes and not testbed.schedule.fields_out(node) }

outputs:
- label: bursts
  dtype: complex
  multiplicity: ${ testbed.schedule.antennas(node) if testbed and node in testbed.schedule.nodes else 8 }

asserts:
- ${ isinstance(testbed, coopnet.Testbed) }
- ${ node in testbed.schedule.nodes }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.radio_transmitter(${testbed}, ${node})

documentation: |-
  Sends each frame as a timed OFDM burst in the node's slot, and the beacon if that is this node's job. Every input needs one frame in each round, which a Radio Receiver or a Radio Pacer upstream ensures.

  Inputs:
    ticks: from this node's Radio Receiver.
    x: for each of the node's slots, symbols of unit mean power; zeros leave a bare header. Then any precoder's weights.
    side: each field of its headers, one value per frame.

  Output:
    bursts: for each antenna, for a USRP Sink whose TSB tag name is "packet_len".

  Parameters:
    Testbed: the ID of a Testbed variable.
    Node: this node's name in it. The ports follow.

  Maxoutbuf is ignored, since the slots decide the buffers.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
