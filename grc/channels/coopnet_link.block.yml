id: coopnet_link
label: Link
category: '[CoopNet]/Channels'
flags: [python]

parameters:
- id: frame_length
  label: Frame Length
  dtype: int
  default: code.n
- id: snr_db
  label: Es/N0 (dB)
  dtype: real
  default: '5'
- id: channel
  label: Channel
  dtype: enum
  options: [awgn, rayleigh, own]
  option_labels: [AWGN, Block Rayleigh, Own Model]
- id: model
  label: Model
  dtype: raw
  default: None
  hide: ${ 'none' if channel == 'own' else 'all' }
- id: seed
  label: Seed
  dtype: raw
  default: None
- id: fades
  label: Fades per Frame
  dtype: int
  default: '1'
  hide: part
- id: coherence
  label: Coherence
  dtype: int
  default: '1'
  hide: part
- id: lead
  label: Lead
  dtype: int
  default: '0'
  hide: part

inputs:
- label: x
  dtype: complex

outputs:
- label: y
  dtype: complex
- label: h
  dtype: complex
  optional: true

asserts:
- ${ isinstance(model, coopnet.ChannelModel) or (model is None and channel != 'own') }
- ${ 1 <= frame_length <= 16_000_000 }
- ${ -100 <= snr_db <= 100 }
- ${ seed is None or seed >= 0 }
- ${ 1 <= fades <= frame_length }
- ${ 1 <= coherence <= 1_000_000 }
- ${ lead >= 0 }

templates:
  imports: from gnuradio import coopnet
  make: >-
    <% from zlib import crc32 %>coopnet.link(${frame_length}, ${snr_db}, ${ model if channel == 'own' else repr(channel) }, ${ crc32(id.encode()) if seed == 'None' else seed }, ${fades}, ${coherence}, ${lead})
  callbacks:
  - set_snr_db(${snr_db})

documentation: |-
  A simulated radio link, y = h x + w. The noise w has unit power, so |h|^2 is Es/N0.

  Input:
    x: symbols of unit mean power.

  Outputs:
    y: the received symbols.
    h (optional): the channel gain of each symbol, for the receiver.

  Parameters:
    Frame Length: symbols per frame. The console warns at the start if the sender's frames have another length.
    Es/N0 (dB): the mean SNR per symbol, -100 to 100 dB; 100 adds no noise.
    Channel: AWGN keeps h real and constant. Block Rayleigh draws it anew for each frame.
    Model: with Own Model, a coopnet.ChannelModel, such as the ID of an Own Work variable.
    Seed: with the frame's number, fixes its noise and fade. None takes one from the block's ID, so that links differ; those with the same seed share their noise.
    Fades per Frame: equal runs of symbols that fade independently.
    Coherence: frames that a fade lasts.
    Lead: frame i meets the fade and noise of frame i + Lead, as when it is sent that many frames later on a link with the same seed.

  While running: only Es/N0 (dB) can change.

file_format: 1
