id: coopnet_sensor_net_scheme
label: Sensor Net Scheme
category: '[CoopNet]/Schemes/Sensor Net'
flags: [show_id, not_dsp, disable_bypass, python]

parameters:
- id: sensors
  label: Sensors
  dtype: raw
  default: '2'
- id: relay
  label: Relay
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: k
  label: Information Bits
  dtype: raw
  default: '2000'
- id: deadline
  label: Deadline (s)
  dtype: raw
  default: None
  hide: ${ 'part' if deadline is None else 'none' }

# The class checks the parameters, and GRC shows its message.
value: ${ coopnet.sensor_net.SensorNet(sensors, relay, k, deadline) }

templates:
  imports: from gnuradio import coopnet
  var_make: self.${id} = ${id} = coopnet.sensor_net.SensorNet(${sensors}, ${relay}, ${k}, ${deadline})

documentation: |-
  The settings of sensor-net. Name this variable in a Simulated Network, whose ports then carry each sensor's plain bytes. On radios the testbed file has these settings instead.

  Parameters:
    Sensors: 1 to 16.
    Relay: whether they relay for each other.
    Information Bits: the most of a frame, 96 to 32,000.
    Deadline (s): the seconds of air time after which a packet is given up on, or None.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
