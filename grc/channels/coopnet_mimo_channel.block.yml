id: coopnet_mimo_channel
label: MIMO Channel
category: '[CoopNet]/Channels'
flags: [python]

parameters:
- id: rows
  label: Rows
  dtype: int
  default: '2'
- id: snr_db
  label: Es/N0 (dB)
  dtype: real_vector
  default: '[10] * 6'
- id: channel
  label: Channel
  dtype: enum
  options: [awgn, rayleigh, own]
  option_labels: [Fixed, Block Rayleigh, Own Model]
- id: model
  label: Model
  dtype: raw
  default: None
  hide: ${ 'none' if channel == 'own' else 'all' }
- id: seed
  label: Seed
  dtype: int
  default: '0'
- id: matrix
  label: Matrix
  dtype: complex_vector
  default: '[]'
  hide: ${ 'part' if channel == 'awgn' else 'all' }

outputs:
- label: H
  dtype: complex

asserts:
- ${ isinstance(model, coopnet.ChannelModel) or (model is None and channel != 'own') }
- ${ 1 <= rows <= 32 }
- ${ 1 <= len(snr_db) <= 48 and -100 <= min(snr_db) and max(snr_db) <= 100 }
- ${ seed >= 0 }
- ${ len(matrix) in (0, rows * len(snr_db)) }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.mimo_channel(${rows}, ${snr_db}, ${ model if channel == 'own' else repr(channel) }, ${seed}, ${matrix if channel == 'awgn' else []})
  callbacks:
  - set_snr_db(${snr_db})

documentation: |-
  The state of a MIMO link. Wire it to the MIMO Link, and to the nodes that may know it. Two with the same seed have the same fades.

  Output:
    H: one matrix per frame, row by row.

  Parameters:
    Rows: the antennas at the hub, such as a relay.
    Es/N0 (dB): a mean SNR for each column, that is, for each antenna of the other nodes.
    Channel: Fixed, or a new Rayleigh matrix for each frame.
    Model: with Own Model, a coopnet.ChannelModel, such as coopnet.Rician(6) or the ID of an Own Work variable.
    Seed: with the frame's number, fixes its fades.
    Matrix: the fixed gains, row by row, before the SNRs. Empty gives a well-conditioned one of unit magnitudes.

  While running: only Es/N0 (dB) can change.

file_format: 1
