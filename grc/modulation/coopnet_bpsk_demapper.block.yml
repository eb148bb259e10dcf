id: coopnet_bpsk_demapper
label: BPSK Demapper
category: '[CoopNet]/Modulation'
flags: [python]

parameters:
- id: noise_power
  label: Noise Power
  dtype: real
  default: '1.0'
- id: symbol
  label: Symbol of 1
  dtype: complex
  default: '1'
  hide: ${ 'part' if symbol == 1 else 'none' }

inputs:
- label: y
  dtype: complex
- label: h
  dtype: complex

outputs:
- label: llr
  dtype: float

asserts:
- ${ 1e-30 <= noise_power <= 1e30 }
- ${ 0 < abs(symbol) <= 100 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.bpsk_demapper(${noise_power}, ${symbol})

documentation: |-
  Soft values of BPSK symbols, 4 Re(conj(h) y) / N0. Bit 1 is the symbol +1.

  Inputs:
    y: received symbols.
    h: the channel gain of each. A gain of 0, or NaN on either input, gives an erasure.

  Output:
    llr: ln P(1)/P(0), one per symbol.

  Parameters:
    Noise Power: N0, the variance of the complex noise, as a linear power. It is 1 after a Link.
    Symbol of 1: what bit 1 is sent as; bit 0 is its negative. Use 0.707 and 0.707j for the axes of QPSK.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
