id: coopnet_abp_decoder
label: ABP Decoder
category: '[CoopNet]/Codes'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code.binary
- id: passes
  label: Passes
  dtype: int
  default: '20'
- id: damping
  label: Damping
  dtype: real
  default: '0.1'
  options: ['0.05', '0.1', '0.2', '0.3']
  hide: part
- id: length_tag
  label: Length Tag
  dtype: string
  default: '"packet_len"'
  hide: part

inputs:
- label: llr
  dtype: float

outputs:
- label: bits
  dtype: byte
- label: evidence
  dtype: float
  optional: true
- label: extrinsic
  dtype: float
  optional: true

asserts:
- ${ isinstance(code, coopnet.AlgebraicCode) }
- ${ 0 <= passes <= 1000 }
- ${ 0 < damping <= 1 }

templates:
  imports: from gnuradio import coopnet
  make: coopnet.abp_decoder(${code}, ${passes}, ${damping}, ${length_tag})

documentation: |-
  Soft decoding of a Reed-Solomon or BCH code, by adaptive belief propagation with Berlekamp-Massey after each pass. Every word gives an output; those that are probably wrong are counted, and reported once.

  Input:
    llr: ln P(1)/P(0) at its true scale, code.n per word.

  Outputs:
    bits: one bit per byte, code.k per word.
    evidence (optional): the log of the odds that the word is right; -inf if no codeword was found.
    extrinsic (optional): what one pass says of each of the code.n bits.

  Parameters:
    Code: a Reed-Solomon Code's ID followed by .binary, or a BCH Code's ID.
    Passes: the most per word, 0 to 1000. 0 is hard decoding.
    Damping: the share of its extrinsic values that each pass adds; above 0, and at most 1.
    Length Tag: the key of the tags that give a packet's length, which the block rewrites.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
