id: coopnet_sensor_net_sensor
label: Sensor Net Sensor
category: '[CoopNet]/Schemes/Sensor Net'
flags: [python]

parameters:
- id: testbed
  label: Testbed
  dtype: raw
  default: testbed
- id: number
  label: Number
  dtype: int
  default: '1'
- id: sends
  label: Role
  dtype: enum
  default: 'True'
  options: ['True', 'False']
  option_labels: [Sends and Relays, Only Relays]

inputs:
- label: samples
  dtype: complex
- label: send
  dtype: byte
  hide: ${ str(sends) == 'False' or not testbed.flows_to('sink') }

outputs:
- label: bursts
  dtype: complex

asserts:
- ${ isinstance(testbed, coopnet.Testbed) and testbed.scheme.name == 'sensor-net' }
- ${ 1 <= number <= testbed.scheme.sensors }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.adaptive_node(${testbed}, 'sensor' + str(${number}), ${sends}, receives=False)

documentation: |-
  A whole sensor of sensor-net, between a USRP Source and a USRP Sink. It joins the network, sends at the rate that the sink asks for, repeats what was lost, and relays for other sensors.

  Inputs:
    samples: from a USRP Source.
    send: plain bytes, with no Packetiser. They leave as they come, and wait while the sensor's queue is full.

  Output:
    bursts: for a USRP Sink whose TSB tag name is "packet_len".

  Parameters:
    Testbed: the ID of a Testbed variable whose scheme is sensor-net.
    Number: which of its sensors this is, from 1.
    Role: one that only relays has no input of bytes.

  Maxoutbuf is ignored, since the bursts decide the buffers.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
