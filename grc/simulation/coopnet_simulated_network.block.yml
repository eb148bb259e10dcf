id: coopnet_simulated_network
label: Simulated Network
category: '[CoopNet]/Simulation'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: coopnet.ra_relay.RaRelay()
- id: snr_db
  label: Es/N0 (dB)
  dtype: real
  default: '5'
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

# While a parameter is invalid, ports are at their most, or GRC would delete their wires.
inputs:
- label: send
  dtype: byte
  multiplicity: ${ len(scheme.network().flows) if hasattr(scheme, 'network') else 32 }

outputs:
- label: received
  dtype: byte
  multiplicity: ${ len(scheme.network().flows) if hasattr(scheme, 'network') else 32 }

asserts:
- ${ isinstance(scheme, coopnet.Scheme) }
- ${ -100 <= snr_db <= 100 }
- ${ isinstance(links, dict) and all(name.rstrip('0123456789') in scheme.links or name in scheme.links or '-' in name for name in links) }
- ${ channel in ('awgn', 'rayleigh', 'rician', 'nakagami') or isinstance(channel, coopnet.ChannelModel) }
- ${ seed >= 0 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.simulated_network(${scheme}, coopnet.Conditions(${snr_db}, ${links}, ${channel}, ${seed}))

documentation: |-
  All the nodes of a scheme, built in or your own, joined by simulated links. It is the network that coopnet run and coopnet sweep use.

  Input:
    send: for each of the scheme's flows, packets from a Packetiser of that flow's k bits. An adaptive scheme, such as sensor-net, takes and gives plain bytes instead.

  Output:
    received: for each flow, packets for a Depacketiser.

  Parameters:
    Scheme: such as coopnet.soft_nc.SoftNc(k=1000), or the ID of an Own Work variable. The ports follow.
    Es/N0 (dB): the mean SNR per symbol of the links that Links leaves, -100 to 100 dB.
    Links: the Es/N0 in dB of some links by name, such as {'sd': -6}, or by their nodes, such as {'sensor-relay': 3}.
    Channel: 'awgn', 'rayleigh', 'rician' or 'nakagami'; a model such as coopnet.Rician(10, doppler=1e-4); or the ID of an Own Work variable with a channel model.
    Seed: fixes all noise and fades.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
