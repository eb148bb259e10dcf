id: coopnet_ra_relay_relay
label: RA Relay
category: '[CoopNet]/Schemes/RA Relay'
flags: [python]

parameters:
- id: source_code
  label: Source Code
  dtype: raw
  default: code
- id: relay_code
  label: Relay Code
  dtype: raw
  default: relay_code
- id: modulation
  label: Modulation
  dtype: enum
  options: [bpsk, qpsk, 8psk, 16qam, 64qam]
  option_labels: [BPSK, QPSK, 8-PSK, 16-QAM, 64-QAM]
  hide: ${ 'part' if modulation == 'bpsk' else 'none' }

inputs:
- label: y
  dtype: complex
- label: h
  dtype: complex

outputs:
- label: x
  dtype: complex
- label: trust
  dtype: float

asserts:
- ${ isinstance(source_code, coopnet.RaCode) }
- ${ isinstance(relay_code, coopnet.RaCode) }
- ${ relay_code.k <= source_code.n }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.ra_relay.relay(${source_code}, ${relay_code}, '${modulation}')

documentation: |-
  The relay node: it makes hard decisions on a fraction of the sensor's symbols and forwards them under its own code. It decodes nothing.

  Inputs:
    y, h: the sensor's symbols as received, and their channel gains.

  Outputs:
    x: the symbols of relay_code.n bits per frame, for the link to the sink.
    trust: the reliability of the decisions, one per frame. Wire it straight to the sink; on a radio it travels in the header.

  Parameters:
    Source Code: the ID of the sensor's RA Code variable.
    Relay Code: the ID of a second RA Code variable. Its Information Bits set the fraction: code.n // 2 forwards half.
    Modulation: the same in all three nodes.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
