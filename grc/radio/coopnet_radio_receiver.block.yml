id: coopnet_radio_receiver
label: Radio Receiver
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
- label: samples
  dtype: complex
  multiplicity: ${ testbed.schedule.antennas(node) if testbed and node in testbed.schedule.nodes else 8 }

outputs:
- label: ticks
  dtype: byte
  vlen: 32
- label: y/h
  dtype: complex
  multiplicity: ${ max(len(testbed.schedule.streams_in(node)), 1) if testbed and node in testbed.schedule.nodes else 64 }
  hide: ${ node in testbed.schedule.nodes and not testbed.schedule.heard_by(node) }
- label: side
  dtype: float
  multiplicity: ${ max(len(testbed.schedule.fields_in(node)), 1) if testbed and node in testbed.schedule.nodes else 16 }
  hide: ${ node in testbed.schedule.nodes and not testbed.schedule.fields_in(node) }

asserts:
- ${ isinstance(testbed, coopnet.Testbed) }
- ${ node in testbed.schedule.nodes }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.radio_receiver(${testbed}, ${node})

documentation: |-
  Finds OFDM bursts, keeps time with the beacon, and gives one frame per round for each link that the node listens to. A lost burst becomes a frame of erasures. It takes the place of the Link blocks of a simulation.

  Input:
    samples: for each antenna, from a USRP Source, with its rx_time tags.

  Outputs:
    ticks: one per round, for this node's Radio Transmitter and Pacers.
    y/h: for each link, in the order of the slots, each antenna's symbols and then their channel gains: an (antennas, streams) matrix per symbol. The noise has unit power.
    side: each field of the headers that it hears, one value per frame.

  Parameters:
    Testbed: the ID of a Testbed variable.
    Node: this node's name in it. The ports follow.

  Maxoutbuf is ignored, since the slots decide the buffers.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
