id: coopnet_live_network
label: Live Network
category: '[CoopNet]/Simulation'
flags: [python, throttle]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: coopnet.sensor_net.SensorNet()
- id: snr_db
  label: Es/N0 (dB)
  dtype: real
  default: '15'
- id: links
  label: Links
  dtype: raw
  default: '{}'
- id: channel
  label: Channel
  dtype: raw
  default: "'awgn'"
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part
- id: queue
  label: Queue (bytes)
  dtype: int
  default: '262144'
  hide: part

# While a parameter is invalid, ports are at their most, or GRC would delete their wires.
inputs:
- id: send
  label: send
  domain: message
  optional: true
  multiplicity: ${ len(scheme.network().message_flows) if hasattr(scheme, 'network') else 32 }

outputs:
- id: received
  label: received
  domain: message
  optional: true
  multiplicity: ${ len(scheme.network().message_flows) if hasattr(scheme, 'network') else 32 }
- id: status
  label: status
  domain: message
  optional: true

asserts:
- ${ isinstance(scheme, coopnet.Scheme) and isinstance(scheme.network(), coopnet.network.AdaptiveNetwork) }
- ${ -100 <= snr_db <= 100 }
- ${ isinstance(links, dict) and all('-' in name for name in links) }
- ${ channel in ('awgn', 'rayleigh', 'rician', 'nakagami') or isinstance(channel, coopnet.ChannelModel) }
- ${ seed >= 0 }
- ${ 1 <= queue <= 2**30 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.live_network(${scheme}, coopnet.Conditions(${snr_db}, ${links}, ${channel}, ${seed}), ${queue})
  callbacks:
  - set_links(${snr_db}, ${links})

documentation: |-
  All the nodes of an adaptive scheme, such as sensor-net, simulated in real time at 1 MS/s. It carries messages until the flowgraph is stopped.

  Input:
    send: for each flow, PDUs of 1 to 65,535 bytes. In sensor-net the first ports are each sensor's to the sink, and the others the sink's to each sensor.

  Outputs:
    received: for each flow, whole messages as PDUs, whose metadata names the sender.
    status: what the sink knows of the network, ten times a second, for a Network View.

  Parameters:
    Scheme: the ID of a Sensor Net Scheme, or of an Own Work variable with an adaptive scheme. The ports follow.
    Es/N0 (dB): the mean SNR per symbol of the links that Links leaves, -100 to 100 dB.
    Links: the Es/N0 in dB of some links by their nodes, such as {'sensor1-sink': -3}.
    Channel: 'awgn', 'rayleigh', 'rician' or 'nakagami', or a model such as coopnet.Rician(10, doppler=1e-6).
    Seed: fixes the noise and fades, though not when messages come.
    Queue (bytes): the most that wait for each flow, each message counting 32 more than its length. Further messages are dropped; the first is logged, and counts() has them all.

  While running: only Es/N0 (dB) and Links can change.

file_format: 1
