id: coopnet_sensor_net_sink
label: Sensor Net Sink
category: '[CoopNet]/Schemes/Sensor Net'
flags: [python]

parameters:
- id: testbed
  label: Testbed
  dtype: raw
  default: testbed

inputs:
- label: samples
  dtype: complex

# While the testbed is invalid, ports are at their most, or GRC would delete their wires.
outputs:
- label: bursts
  dtype: complex
- label: received
  dtype: byte
  multiplicity: ${ max(len(testbed.flows_to('sink')), 1) if hasattr(testbed, 'flows') else 16 }
  hide: ${ not testbed.flows_to('sink') }
- id: status
  label: status
  domain: message
  optional: true

asserts:
- ${ isinstance(testbed, coopnet.Testbed) and testbed.scheme.name == 'sensor-net' }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.adaptive_node(${testbed}, 'sink', sends=False)

documentation: |-
  The whole sink of sensor-net, between a USRP Source and a USRP Sink. It sends the beacons, learns the links, chooses each sensor's rate and relay, and decodes. For messages, or traffic from the sink, use the Message Node.

  Input:
    samples: from a USRP Source.

  Outputs:
    bursts: for a USRP Sink whose TSB tag name is "packet_len".
    received: each sensor's bytes, once and in order. The first is sensor1's. A stream has no marks, so a sensor that restarts just goes on there; that, and any packets lost to a deadline, are logged.
    status: what it knows of the network, ten times a second, for a Network View.

  Parameters:
    Testbed: the ID of a Testbed variable whose scheme is sensor-net. The ports follow.

  Maxoutbuf is ignored, since the bursts decide the buffers.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
