id: coopnet_ra_code
label: RA Code
category: '[CoopNet]/Codes'
flags: [show_id, not_dsp, disable_bypass, python]

parameters:
- id: k
  label: Information Bits
  dtype: raw
  default: '2000'
- id: repeat
  label: Repeat
  dtype: raw
  default: '3'
- id: rate
  label: Rate
  dtype: raw
  default: 1/2
  # GRC shows a listed value as it is written, and any other 1/2 as 500m.
  options: [1/4, 1/3, 1/2, 2/3, 3/4, '0.25', '0.5', '0.75', None]
- id: systematic
  label: Systematic
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'part' if systematic else 'none' }
- id: seed
  label: Seed
  dtype: raw
  default: '0'
  hide: part
- id: puncturing
  label: Puncturing
  dtype: enum
  options: [even, random, periodic]
  option_labels: [Even, Random, Periodic]
  hide: part
- id: interleaver
  label: Interleaver
  dtype: enum
  options: [spread, random]
  option_labels: [Spread, Random]
  hide: part
- id: precision
  label: Precision
  dtype: enum
  options: ['16', '8']
  option_labels: [16 Bits, 8 Bits]
  hide: part

# RaCode checks the parameters, and GRC shows its message.
value: ${ coopnet.RaCode(k, repeat, systematic, rate, seed, puncturing, interleaver, precision) }

templates:
  imports: from gnuradio import coopnet
  var_make: >-
    self.${id} = ${id} = coopnet.RaCode(${k}, ${repeat}, ${systematic}, ${rate}, ${seed},
    '${puncturing}', '${interleaver}', ${precision})

documentation: |-
  A repeat-accumulate code. Name this variable in the blocks that encode and decode it. If its ID is code, then code.k is the information bits per frame and code.n the sent bits.

  In gr-fec's blocks, use code.fec_encoder() and code.fec_decoder(iterations=50) as the objects.

  Parameters:
    Information Bits: k, bits per frame, 1 to 1,000,000.
    Repeat: copies of each bit, 2 to 64.
    Rate: k/n. A systematic code takes 1/(Repeat + 1) to 1. None punctures nothing, and is the choice for a non-systematic code.
    Systematic: whether the word starts with the information bits.
    Seed: chooses the interleaver and random puncturing. Both ends need the same.
    Puncturing: Random is the published form, and Even is better. Periodic is the best, but a lower rate no longer sends all of a higher one's bits.
    Interleaver: Spread has a lower error floor than Random.
    Precision: of a message in every decoder that names this code. 8 bits are faster on many frames, and need up to 0.1 dB more.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
