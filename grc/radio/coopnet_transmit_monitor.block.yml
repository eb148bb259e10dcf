id: coopnet_transmit_monitor
label: Transmit Monitor
category: '[CoopNet]/Radio'
flags: [python]

parameters:
- id: testbed
  label: Testbed
  dtype: raw
  default: testbed

inputs:
- domain: message
  id: async_msgs
  label: async_msgs

asserts:
- ${ isinstance(testbed, coopnet.Testbed) }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.transmit_monitor(${testbed})

documentation: |-
  Says in the console, once, when bursts reach the radio late or underflow, and what to do about it. In Python, faults() gives the counts.

  Input:
    async_msgs: from the USRP Sink's port of that name.

  Parameters:
    Testbed: the ID of a Testbed variable.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
