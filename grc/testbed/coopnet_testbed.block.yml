id: coopnet_testbed
label: Testbed
category: '[CoopNet]/Testbed'
flags: [show_id, not_dsp, disable_bypass, python]

parameters:
- id: file
  label: File
  dtype: file_open
  default: coopnet.example_file('ra-relay/testbed.yaml')

# The reader checks the file, and GRC shows its message.
value: ${ coopnet.load_testbed(file) }

templates:
  imports: from gnuradio import coopnet
  var_make: self.${id} = ${id} = coopnet.load_testbed(${file})

documentation: |-
  A testbed file: the scheme and its settings, the frequency, the sample rate and each node's device. Every node must use the same one. If this variable's ID is testbed:

  testbed.device('relay') is that node's Device Address, for hardware or the virtual air.
  testbed.frequency (Hz) and testbed.sample_rate (samples per second) are for the USRP blocks too, as are testbed.nodes['relay'].tx_gain, .rx_gain (dB), .tx_antenna and .rx_antenna. A real device's gain that the file gives as a share is no number, and the USRP blocks refuse it.
  coopnet.set_up_usrp(self.testbed, 'relay', self.SOURCE_ID, self.SINK_ID), in a Python Snippet at "Main - After Init", sets all of these, shares too, and refuses what the device cannot do.
  testbed.scheme has the codes, such as testbed.scheme.source_code.

  Parameters:
    File: the path of the YAML file.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
