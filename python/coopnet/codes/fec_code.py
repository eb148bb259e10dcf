# SPDX-License-Identifier: GPL-3.0-or-later
"""Any of gr-fec's codes as a `Code`."""

from __future__ import annotations

import threading
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import fec
from numpy.typing import ArrayLike

from .. import _native
from ..base import values
from ..base.arrays import Bits, Llrs, as_bits, as_llrs, per_frame
from ..base.values import PathLike
from .code import Code

LARGEST_LLR = 40.0
"""Some of gr-fec's decoders take the exponential of a value, in single precision."""
SOFT_BYTES_PER_LLR = 8
"""Its byte decoders then clip at an LLR of 16, where its own blocks would at 2.6."""


class FecCode(Code):
    """A pair of gr-fec's encoder and decoder objects, such as for an LDPC or a polar code.

    Each frame must stand alone, so a streaming convolutional code is refused. Arrays are
    (frames, length), and one frame may be 1-D. An LLR of NaN is an erasure.

    Args:
        encoder: Such as `fec.polar_encoder.make(...)`. Give it to nothing else.
        decoder: Its counterpart.
    """

    def __init__(self, encoder: Any, decoder: Any) -> None:
        if not (
            isinstance(encoder, fec.generic_encoder) and isinstance(decoder, fec.generic_decoder)
        ):
            raise ValueError(
                f"FecCode takes gr-fec's encoder object and then its decoder object, not "
                f"{encoder!r} and {decoder!r}"
            )
        self._objects = encoder, decoder
        self._locks = threading.Lock(), threading.Lock()  # the objects have working memory
        self._packs_input = fec.get_encoder_input_conversion(encoder) == "pack"
        self._packs_output = fec.get_encoder_output_conversion(encoder) == "packed_bits"
        super().__init__(
            fec.get_encoder_input_size(encoder) * (8 if self._packs_input else 1),
            fec.get_encoder_output_size(encoder) * (8 if self._packs_output else 1),
        )
        self._soft_form = fec.get_decoder_input_conversion(decoder)
        self._packs_bits = fec.get_decoder_output_conversion(decoder) == "unpack"
        self._require_a_pair()

    @staticmethod
    def ldpc(alist: PathLike, iterations: int = 50) -> FecCode:
        """Makes an LDPC code with gr-fec's encoder and decoder.

        Args:
            alist: The file of its parity-check matrix, in the alist format.
            iterations: The most per frame, 1 or more.

        Returns:
            The `FecCode`.
        """
        path, limit = (
            str(Path(alist).expanduser()),
            values.whole_number("iterations", iterations, 1),
        )
        if not Path(path).is_file():
            raise ValueError(f"there is no file {path}")
        # Older releases take the noise's sigma. This one makes their input an LLR.
        sigma = (
            {"sigma": 0.5**0.5}
            if "sigma" in fec.ldpc_decoder.make.__doc__.partition("->")[0]
            else {}
        )
        decoder = fec.ldpc_decoder.make(path, **sigma, max_iterations=limit)
        return FecCode(fec.ldpc_encoder_make(path), decoder)

    def _require_a_pair(self) -> None:
        decoder = self._objects[1]
        k = fec.get_decoder_output_size(decoder) * (8 if self._packs_bits else 1)
        n = fec.get_decoder_input_size(decoder) * (8 if self._soft_form == "packed_bits" else 1)
        if (k, n) != (self.k, self.n):
            raise ValueError(
                f"the encoder makes {self.n} bits of {self.k}, but the decoder {k} of {n}"
            )
        bits = np.random.default_rng(0).integers(0, 2, (4, k), np.uint8)
        words = self.encode(bits)
        if fec.get_history(decoder) or (self.encode(bits[::-1])[::-1] != words).any():
            raise ValueError("its frames do not stand alone; use a terminated or truncated code")
        if (self.decode(8 * (words - 0.5)) != bits).any():
            raise ValueError("the decoder does not undo the encoder, even without noise")

    def encode(self, bits: ArrayLike) -> Bits:
        return per_frame(self._encode, as_bits(bits, self.k))

    def decode(self, llr: ArrayLike) -> Bits:
        return per_frame(self._decode, as_llrs(llr, self.n))

    def _encode(self, bits: Bits) -> Bits:
        encoder = self._objects[0]
        given = np.packbits(bits, axis=1) if self._packs_input else bits
        with self._locks[0]:
            words = _native.run_fec_encoder(encoder, given, fec.get_encoder_output_size(encoder))
        return np.unpackbits(words, axis=1) if self._packs_output else words

    def _decode(self, llr: Llrs) -> Bits:
        decoder = self._objects[1]
        soft: Any = np.clip(np.nan_to_num(llr), -LARGEST_LLR, LARGEST_LLR)
        if self._soft_form == "packed_bits":
            soft = np.packbits(soft > 0, axis=1)
        elif self._soft_form == "uchar":
            shifted = SOFT_BYTES_PER_LLR * soft + fec.get_shift(decoder)
            soft = np.clip(np.rint(shifted), 0, 255).astype(np.uint8)
        else:
            soft += fec.get_shift(decoder)
        with self._locks[1]:
            size = fec.get_decoder_output_size(decoder)
            bits = _native.run_fec_decoder(decoder, soft.view(np.uint8), size)
        return np.unpackbits(bits, axis=1) if self._packs_bits else bits

    def __reduce__(self) -> tuple[Any, ...]:
        raise ValueError("gr-fec's objects cannot be pickled; pass a function that makes the code")

    def __str__(self) -> str:
        return f"gr-fec({self.n}, {self.k})"  # short enough for the face of a GRC block
