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
  multiplicity: ${ len(testbed.flows) if hasattr(testbed, 'flows') else 16 }

asserts:
- ${ isinstance(testbed, coopnet.Testbed) and testbed.scheme.name == 'sensor-net' }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.adaptive_node(${testbed}, 'sink')

documentation: |-
  The whole sink of sensor-net, between a USRP Source and a USRP Sink. It sends the beacons, learns the links, chooses each sensor's rate and relay, and decodes.

  Input:
    samples: from a USRP Source.

  Outputs:
    bursts: for a USRP Sink whose TSB tag name is "packet_len".
    received: each sensor's bytes, once and in order. The first is sensor1's. A stream has no marks, so a sensor that restarts just goes on there; that, and any packets lost to a deadline, are logged.

  Parameters:
    Testbed: the ID of a Testbed variable whose scheme is sensor-net. The ports follow.

  Maxoutbuf is ignored, since the bursts decide the buffers.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
