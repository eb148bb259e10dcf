id: coopnet_marc_code
label: MARC Code
category: '[CoopNet]/Schemes/MARC'
flags: [show_id, not_dsp, disable_bypass, python]

parameters:
- id: word_code
  label: Word Code
  dtype: raw
  default: coopnet.ReedSolomon(15, 11)
- id: words
  label: Words
  dtype: raw
  default: None
  hide: ${ 'none' if words else 'part' }
- id: network_code
  label: Network Code
  dtype: enum
  options: [convolutional, xor, bch-31-21, bch-63-39]
  option_labels: [Convolutional, XOR, 'BCH(31,21)', 'BCH(63,39)']
- id: generators
  label: Generators
  dtype: string # as Python, 23,35 would be decimal
  default: '5,7'
  hide: ${ 'none' if network_code == 'convolutional' else 'all' }
- id: interleaver
  label: Interleaver
  dtype: enum
  options: [spread, random]
  option_labels: [Spread, Random]
  hide: part
- id: seed
  label: Seed
  dtype: raw
  default: '0'
  hide: part
- id: puncturing
  label: Puncturing
  dtype: string
  default: '01'
  hide: ${ 'part' if network_code == 'convolutional' else 'all' }
- id: words2
  label: Words of User 2
  dtype: raw
  default: None
  hide: ${ 'none' if words2 else 'part' }

# The class checks the parameters, and GRC shows its message.
value: ${ coopnet.marc.MarcCode(word_code, words, network_code, generators, interleaver, seed, puncturing, words2) }

templates:
  imports: from gnuradio import coopnet
  var_make: >-
    self.${id} = ${id} = coopnet.marc.MarcCode(${word_code}, ${words}, '${network_code}',
    ${generators}, '${interleaver}', ${seed}, ${puncturing}, ${words2})

documentation: |-
  The codes of both users and of the relay. Name this one variable in every MARC block.

  If its ID is code, each user sends code.k information bits per frame as code.n bits, in code.words packets of code.packet_bits. The relay sends code.relay_n bits. If user 2 has its own number of words, its sizes are code.user_code(2).k and code.user_code(2).n.

  Parameters:
    Word Code: a Reed-Solomon Code or a BCH Code, or the ID of one.
    Words: per user and frame: up to 50,000, and up to 1,000,000 sent bits. None gives 32, or 42 and 39 under the BCH network codes.
    Network Code: what the relay encodes each column with.
    Generators: two octal numbers of constraint length 2 to 7: the parity's, then the feedback's.
    Interleaver: Spread puts a word's symbols in different packets. Random need not.
    Seed: chooses the interleavers.
    Puncturing: repeats along the rows, with a 1 where the relay sends the parity. 01 is the paper's, and favours one user; balanced treats both alike.
    Words of User 2: None gives it as many as user 1.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
