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
  options: [awgn, rayleigh, rician, nakagami, own]
  option_labels: [AWGN, Rayleigh, Rician, Nakagami, Own Model]
- id: rice_factor
  label: Rice Factor (dB)
  dtype: real
  default: '6'
  hide: ${ 'none' if channel == 'rician' else 'all' }
- id: nakagami_m
  label: Nakagami m
  dtype: real
  default: '2'
  hide: ${ 'none' if channel == 'nakagami' else 'all' }
- id: doppler
  label: Doppler
  dtype: real
  default: '0'
  hide: ${ 'none' if doppler else 'all' if channel in ('awgn', 'own') else 'part' }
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
- id: pilots
  label: Pilots
  dtype: int
  default: '0'
  hide: ${ 'none' if pilots else 'part' }
- id: distance
  label: Distance (m)
  dtype: real
  default: '1'
  hide: ${ 'part' if distance == 1 else 'none' }
- id: exponent
  label: Path-Loss Exponent
  dtype: real
  default: '2'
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
- ${ -50 <= rice_factor <= 50 }
- ${ 0.5 <= nakagami_m <= 100 }
- ${ 0 <= doppler <= 0.5 }
- ${ doppler == 0 or channel not in ('awgn', 'own') }
- ${ doppler == 0 or fades == coherence == 1 }
- ${ pilots >= 0 }
- ${ distance > 0 }
- ${ 0 < exponent <= 10 }

templates:
  imports: from gnuradio import coopnet
  make: |-
    <%
    from zlib import crc32
    made = {
        'awgn': "'awgn'",
        'rayleigh': f'coopnet.Rayleigh({doppler})',
        'rician': f'coopnet.Rician({rice_factor}, {doppler})',
        'nakagami': f'coopnet.Nakagami({nakagami_m}, {doppler})',
    }.get(str(channel), model)
    %>coopnet.link(${frame_length}, coopnet.snr_at(${distance}, ${snr_db}, ${exponent}), ${made}, ${ crc32(id.encode()) if seed == 'None' else seed }, ${fades}, ${coherence}, ${lead}, ${pilots})
  callbacks:
  - set_snr_db(coopnet.snr_at(${distance}, ${snr_db}, ${exponent}))

documentation: |-
  A simulated radio link, y = h x + w. The noise w has unit power, so |h|^2 is Es/N0.

  Input:
    x: symbols of unit mean power.

  Outputs:
    y: the received symbols.
    h (optional): the channel gain of each symbol, for the receiver.

  Parameters:
    Frame Length: symbols per frame. The console warns at the start if the sender's frames have another length.
    Es/N0 (dB): the mean SNR per symbol at 1 m, -100 to 100 dB; 100 adds no noise.
    Channel: AWGN keeps h real and constant. The fading laws draw it anew for each frame, unless Doppler moves it.
    Rice Factor (dB): the power of the line of sight over that of the scattered waves, -50 to 50 dB.
    Nakagami m: 0.5 to 100; 1 is Rayleigh fading, and more is milder.
    Doppler: the largest shift in cycles per symbol, up to 0.5. The gain then moves within and across frames, with Clarke's spectrum.
    Model: with Own Model, a coopnet.ChannelModel, such as the ID of an Own Work variable.
    Seed: with the frame's number, fixes its noise and fade. None takes one from the block's ID, so that links differ; those with the same seed share their noise.
    Fades per Frame: equal runs of symbols that fade independently.
    Coherence: frames that a fade lasts.
    Lead: frame i meets the fade and noise of frame i + Lead, as when it is sent that many frames later on a link with the same seed.
    Pilots: h is an estimate from so many pilots, with an error of power 1 / Pilots. 0 gives it exactly.
    Distance (m): between sender and listener.
    Path-Loss Exponent: the SNR falls with this power of the distance; 2 is free space.

  While running: only Es/N0 (dB) and Distance (m) and Path-Loss Exponent can change.

file_format: 1
