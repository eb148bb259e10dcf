# SPDX-License-Identifier: GPL-3.0-or-later
"""The same codes for a user without a relay, which `compare` takes its baseline from."""

from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from ...base.arrays import Bits, as_bits, as_llrs
from ...codes.algebraic_codes import AlgebraicCode, ReedSolomon
from ...codes.code import Code
from .code import USERS, MarcCode

PUNCTURINGS = ("1", "011", "01", "001")


class _Alone(Code):
    """One sender plays both users, and with `parity` the relay too. Zeros fill its last word."""

    def __init__(self, code: MarcCode, k: int, parity: bool) -> None:
        self._code, self._covered = code, USERS if parity else ()
        self._users = [code.user_code(number) for number in USERS]
        super().__init__(k, sum(each.n for each in self._users) + parity * code.relay_n)

    def encode(self, bits: ArrayLike) -> Bits:
        spare = sum(each.k for each in self._users) - self.k
        filled = np.pad(as_bits(bits, self.k), ((0, 0), (0, spare)))
        sent = self._code.encode(filled[:, : self._code.k], filled[:, self._code.k :])
        return np.hstack(sent)[:, : self.n]

    def decode(self, llr: ArrayLike) -> Bits:
        ends = np.cumsum([each.n for each in self._users])
        first, second, parity = np.split(as_llrs(llr, self.n), ends, axis=1)
        parity = np.pad(parity, ((0, 0), (0, self._code.relay_n - parity.shape[1])))
        return np.hstack(self._code.decode(first, second, parity, self._covered))[:, : self.k]


def _alone(word_code: AlgebraicCode, k: int, generators: str, puncturing: str | None) -> Code:
    words = max(-(-k // word_code.k), 2)
    code = MarcCode(
        word_code,
        words - words // 2,
        generators=generators,
        puncturing=puncturing or "1",
        words2=words // 2,
    )
    return _Alone(code, k, puncturing is not None)


def codes_alone(code: MarcCode, generators: str, k: int, n: int) -> dict[str, Code]:
    """The words of `code` with as much parity as fits, and stronger words without any."""
    found, given = {}, code._given_code
    for puncturing in PUNCTURINGS:
        with suppress(ValueError):  # a short frame may have no parity
            if (made := _alone(code.word_code, k, generators, puncturing)).n <= n:
                found[f"{given} with its own ({generators}) parity {puncturing}"] = made
                break
    stronger = range(1, given.n) if isinstance(given, ReedSolomon) else ()
    kinds: list[AlgebraicCode | ReedSolomon] = [ReedSolomon(given.n, data) for data in stronger]
    for words in kinds or [given]:
        binary = words.binary if isinstance(words, ReedSolomon) else words
        if max(-(-k // binary.k), 2) * binary.n <= n:
            return found | {str(words): _alone(binary, k, generators, None)}
    return found
