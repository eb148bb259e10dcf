id: coopnet_llr_calibrator
label: LLR Calibrator
category: '[CoopNet]/Modulation'
flags: [python]

parameters:
- id: frame_length
  label: Frame Length
  dtype: int
  default: code.n
- id: window
  label: Window (values)
  dtype: int
  default: '20000'
  hide: part
- id: snr_db
  label: Es/N0 (dB)
  dtype: raw
  default: None
  hide: ${ 'part' if snr_db is None else 'none' }

inputs:
- label: soft
  dtype: float

outputs:
- label: llr
  dtype: float

asserts:
- ${ 1 <= frame_length <= 16_000_000 }
- ${ 100 <= window <= 1_000_000 }
- ${ snr_db is None or -30 <= snr_db <= 30 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.llr_calibrator(${frame_length}, ${window}, ${snr_db})

documentation: |-
  Scales soft values into the LLRs that the RA, BCJR and ABP decoders need. Put it behind a Constellation Soft Decoder, or any other block whose scale is its own. It takes the values to be bits in Gaussian noise, as of BPSK or QPSK, and measures their SNR.

  Input:
    soft: values of any scale, above 0 for bit 1. They may be clipped, or quantised in equal steps. 0 and NaN are erasures.

  Output:
    llr: ln P(1)/P(0).

  Parameters:
    Frame Length: values that share one factor, and come out together.
    Window (values): how many recent values give the factor, 100 to 1,000,000. If the channel changes with each frame, make it the Frame Length.
    Es/N0 (dB): of a coded bit, -30 to 30 dB, if you know it. None measures it, which is rough under -3 dB or with fewer than 3 bits a value, and impossible for hard decisions.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
