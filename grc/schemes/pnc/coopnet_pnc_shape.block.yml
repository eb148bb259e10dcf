id: coopnet_pnc_shape
label: PNC Shape
category: '[CoopNet]/Schemes/PNC'
flags: [show_id, not_dsp, disable_bypass, python]

parameters:
- id: sensors
  label: Sensors
  dtype: raw
  default: '2'
- id: relay_antennas
  label: Relay Antennas
  dtype: raw
  default: '2'
- id: destination_antennas
  label: Destination Antennas
  dtype: raw
  default: '4'

# Shape checks the parameters, and GRC shows its message.
value: ${ coopnet.pnc.Shape(sensors, relay_antennas, destination_antennas) }

templates:
  imports: from gnuradio import coopnet
  var_make: >-
    self.${id} = ${id} = coopnet.pnc.Shape(${sensors}, ${relay_antennas}, ${destination_antennas})

documentation: |-
  The size of a two-way network. The ports of the blocks that name this variable follow it.

  Parameters:
    Sensors: K, from 1 to 16.
    Relay Antennas: Q, at least K and at most 30.
    Destination Antennas: N, at least Q and at most 32. With fewer than Q + 2, aligning often takes most of the destination's power.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
