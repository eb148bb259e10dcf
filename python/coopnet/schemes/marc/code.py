# SPDX-License-Identifier: GPL-3.0-or-later
"""The frame that all three transmissions make together, on NumPy arrays."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import _native
from ...base import values
from ...base.arrays import Bits, Llrs, as_bits, as_llrs
from ...codes.algebraic_codes import AlgebraicCode, ReedSolomon
from ...codes.code import Code, NativeCode
from ...codes.conv_code import octal_generators, read_generators
from ...codes.rsc_code import BCJRS

DEFAULT_WORDS = {"convolutional": 32, "xor": 32, "bch-31-21": 42, "bch-63-39": 39}
"""For each network code. The BCH codes' make whole groups of rows."""
NETWORK_CODES = tuple(DEFAULT_WORDS)
INTERLEAVERS = ("spread", "random")
LOOPS = ("tuned", "published", "one-shot")
USERS = (1, 2)
BALANCED = "1100110010"
"""Of the paper's rate. Of all such with a period up to 10, it is the fairest to both users under
(5,7), (15,17) and (23,35) together."""
MAX_TRACED_VALUES = 100_000_000


class _UserCode(NativeCode):
    """A user's words, interleaved into packets. Only the relay and the base station decode it."""

    def __init__(self, kernel: _native.Code) -> None:
        super().__init__(kernel.k, kernel.n)
        self._interleaved = kernel

    @property
    def _own_kernel(self) -> _native.Code:
        return self._interleaved

    def _decoder(self, iterations: int) -> _native.frame_block:
        raise ValueError("a MARC user's code has no decoder of its own; use marc_decoder")


@dataclass(frozen=True)
class Decoding:
    """How the base station decodes. `reference` uses the slow double-precision kernels."""

    iterations: int = 10
    loop: str = "tuned"
    damping: float | None = None
    bcjr: str = "log-map"
    reference: bool = False

    def native(self) -> _native.MarcSettings:
        return _native.MarcSettings(
            values.choice("loop", self.loop, LOOPS),
            values.whole_number("iterations", self.iterations),
            None if self.damping is None else values.number("damping", self.damping),
            values.choice("bcjr", self.bcjr, BCJRS),
            values.flag("reference", self.reference),
        )


class Trace(NamedTuple):
    """Each is (frames, iterations, ...). After an early stop the last iteration repeats."""

    accepted: NDArray[np.float32]
    """The share of words that are accepted."""
    to_words: Llrs
    """What the column decoder said of each bit of the matrix, as `MarcCode.matrix` lays it out."""
    to_columns: Llrs
    """The word decoder's reply."""


def read_pattern(name: str, given: object) -> str:
    """Text, since a number would lose its leading zeros."""
    text = given.strip().lower() if isinstance(given, str) else ""
    if not re.fullmatch("balanced|(?=.*1)[01]{1,256}", text):
        raise ValueError(
            f"{name} must be 'balanced', or text of up to 256 0s and 1s with a 1 in it, such as "
            f"'01'; not {values.brief(given)}"
        )
    return text


def _user_index(user: int) -> int:
    number = values.whole_number("user", user)
    if number not in USERS:
        raise ValueError(f"user must be 1 or 2, not {number}")
    return number - 1


def _mask(relayed_users: Iterable[int]) -> int:
    return sum({1 << _user_index(user) for user in relayed_users})


def _joined(parts: Sequence[NDArray[Any]]) -> NDArray[Any]:
    if len({part.shape[:-1] for part in parts}) > 1:
        shapes = ", ".join(str(part.shape) for part in parts)
        raise ValueError(f"the arrays must have the same number of frames, not {shapes}")
    joined: NDArray[Any] = np.concatenate(parts, axis=-1)
    return joined.reshape(-1, joined.shape[-1])


class MarcCode(_native.MarcCode):
    """The codes of both users and of the relay. Every node names the same one.

    Args:
        word_code: A `ReedSolomon` or a `BchCode`; RS(15, 11) if None.
        words: Per user and frame: up to 50,000, and up to 1,000,000 sent bits. None gives 32, or
            42 and 39 under the BCH network codes.
        network_code: "convolutional", "xor", "bch-31-21" or "bch-63-39".
        generators: Of the convolutional network code, as in `RscCode`: the feedback is last.
        interleaver: "spread" puts a word's symbols in different packets; "random" need not.
        seed: Chooses the interleavers.
        puncturing: Of the convolutional network code: it repeats along the rows, with a 1 where the
            parity is sent. The paper's "01" favours one user; "balanced" treats both alike.
        words2: User 2's words, if not `words`. `k` and `n` are then user 1's: see `user_code`.

    Arrays are (frames, length), and one frame may be 1-D. An LLR is ln P(1)/P(0), at its true
    scale; NaN is an erasure. `relayed_users` are those that the relay's parity covers.
    """

    def __init__(
        self,
        word_code: ReedSolomon | AlgebraicCode | None = None,
        words: int | None = None,
        network_code: str = "convolutional",
        generators: Iterable[int] | str = (0o5, 0o7),
        interleaver: str = "spread",
        seed: int = 0,
        puncturing: str = "01",
        words2: int | None = None,
    ) -> None:
        given = ReedSolomon() if word_code is None else word_code
        binary = given.binary if isinstance(given, ReedSolomon) else given
        if not isinstance(binary, AlgebraicCode):
            raise ValueError(f"word_code must be a ReedSolomon or a BchCode, not {word_code!r}")
        network_code = values.choice("network_code", network_code, NETWORK_CODES)
        self._given_code, self._word_code = given, binary
        self._arguments = (
            DEFAULT_WORDS[network_code] if words is None else values.whole_number("words", words),
            network_code,
            read_generators("generators", generators),
            values.choice("interleaver", interleaver, INTERLEAVERS),
            values.whole_number("seed", seed),
            read_pattern("puncturing", puncturing).replace("balanced", BALANCED),
            None if words2 is None else values.whole_number("words2", words2),
        )
        super().__init__(binary, *self._arguments)
        self._k = [self._user_code(user).k for user in (0, 1)]
        self._n = [self._user_code(user).n for user in (0, 1)]

    @property
    def word_code(self) -> AlgebraicCode:
        """The code of each word, on bits."""
        return self._word_code

    @property
    def rate(self) -> float:
        """Information bits per sent bit, over all three transmissions."""
        return sum(self._k) / (sum(self._n) + self.relay_n)

    def user_code(self, user: int) -> Code:
        """What one user encodes with.

        Args:
            user: 1 or 2.

        Returns:
            A `Code` with that user's `k` and `n`, for an `encoder` block. It has no decoder.
        """
        return _UserCode(self._user_code(_user_index(user)))

    def encode(
        self, first: ArrayLike, second: ArrayLike, relayed_users: Iterable[int] = USERS
    ) -> tuple[Bits, Bits, Bits]:
        """What both users send, and what a relay that hears them perfectly does.

        Args:
            first, second: Each user's (frames, k) bits.
            relayed_users: Those of users 1 and 2 that the relay's parity covers.

        Returns:
            User 1's (frames, n) bits, user 2's, and the relay's (frames, relay_n).
        """
        bits = [as_bits(each, k) for each, k in zip((first, second), self._k, strict=True)]
        sent = self._encode(_joined(bits), _mask(relayed_users))
        sent = sent.reshape(*bits[0].shape[:-1], sent.shape[-1])
        both = sum(self._n)
        return sent[..., : self.n], sent[..., self.n : both], sent[..., both:]

    def decode(
        self,
        first: ArrayLike,
        second: ArrayLike,
        relayed: ArrayLike,
        relayed_users: Iterable[int] = USERS,
        **decoding: Any,
    ) -> tuple[Bits, Bits]:
        """Decodes both users, as the base station does.

        Args:
            first, second: Each user's (frames, n) LLRs, ln P(1)/P(0).
            relayed: The relay's (frames, relay_n) LLRs.
            relayed_users: Those of users 1 and 2 that the relay's parity covers.
            **decoding: `iterations`, `loop`, `damping` and `bcjr`, as in `marc_decoder`; and
                `reference=True` for the slow double-precision kernels.

        Returns:
            User 1's (frames, k) bits, and user 2's.
        """
        llr, settings = self._heard(first, second, relayed), Decoding(**decoding).native()
        bits = self._decode(llr, _mask(relayed_users), settings, False)[0]
        bits = bits.reshape(*np.shape(first)[:-1], sum(self._k))
        return bits[..., : self.k], bits[..., self.k :]

    def trace(
        self, first: ArrayLike, second: ArrayLike, relayed: ArrayLike, **decoding: Any
    ) -> Trace:
        """Decodes as `decode` does, and gives what happened in each iteration.

        Args:
            first, second: Each user's (frames, n) LLRs, ln P(1)/P(0).
            relayed: The relay's (frames, relay_n) LLRs, of a parity that covers both users.
            **decoding: As in `decode`.

        Returns:
            A named tuple. `accepted` is the (frames, iterations) share of words accepted.
            `to_words` and `to_columns` are the LLRs that the columns and the words told each other,
            (frames, iterations, n1 + n2) in the order of `matrix`. After an early stop the last
            iteration repeats.
        """
        llr, chosen = self._heard(first, second, relayed), Decoding(**decoding)
        settings = chosen.native()
        shape = (len(llr), values.whole_number("iterations", chosen.iterations), 2, sum(self._n))
        if np.prod(shape) > MAX_TRACED_VALUES:
            raise ValueError(
                f"a trace holds {MAX_TRACED_VALUES:,} values at most; use fewer frames"
            )
        _, accepted, messages = self._decode(llr, _mask(USERS), settings, True)
        return Trace(accepted, *np.moveaxis(messages.reshape(shape), 2, 0))

    def matrix(self, first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
        """Puts both users' packets in the order of the rows that the relay encodes.

        Args:
            first, second: Each user's (frames, n) sent bits, or their LLRs.

        Returns:
            (frames, n1 + n2) of those items, in rows of `packet_bits`.
        """
        packets = [
            np.reshape(each, (-1, n // self.packet_bits, self.packet_bits))
            for each, n in zip((first, second), self._n, strict=True)
        ]
        starts = [
            self._row_start(u, p) for u, each in enumerate(packets) for p in range(each.shape[1])
        ]
        rows = np.concatenate(packets, axis=1)[:, np.argsort(starts)]
        return np.asarray(rows).reshape(-1, sum(self._n))

    def column_extrinsics(self, matrix: ArrayLike, relayed: ArrayLike, **decoding: Any) -> Llrs:
        """Half an iteration: what the network code says of each of the users' bits.

        Args:
            matrix: (frames, n1 + n2) LLRs, as the method `matrix` lays them out.
            relayed: The relay's (frames, relay_n) LLRs.
            **decoding: As in `decode`.

        Returns:
            (frames, n1 + n2) extrinsic LLRs.
        """
        llr = _joined([as_llrs(matrix, sum(self._n)), as_llrs(relayed, self.relay_n)])
        return self._column_extrinsics(llr, Decoding(**decoding).native())

    def word_replies(self, words: ArrayLike, **decoding: Any) -> Llrs:
        """The other half of an iteration: what words would tell the columns.

        Args:
            words: (count, packet_bits) LLRs, a word of `word_code` in each row.
            **decoding: As in `decode`.

        Returns:
            (count, packet_bits) LLRs.
        """
        llr = np.atleast_2d(as_llrs(words, self.packet_bits))
        return self._word_replies(llr, Decoding(**decoding).native())

    def _heard(self, first: ArrayLike, second: ArrayLike, relayed: ArrayLike) -> Llrs:
        users = [as_llrs(each, n) for each, n in zip((first, second), self._n, strict=True)]
        return _joined([*users, as_llrs(relayed, self.relay_n)])

    def __reduce__(self) -> tuple[Any, ...]:
        return MarcCode, (self._given_code, *self._arguments)

    def __repr__(self) -> str:
        words, network_code, generators, interleaver, seed, puncturing, words2 = self._arguments
        return (
            f"MarcCode({self._given_code!r}, words={words}, network_code={network_code!r}, "
            f"generators={octal_generators('', generators)!r}, interleaver={interleaver!r}, "
            f"seed={seed}, puncturing={puncturing!r}, words2={words2})"
        )

    def __str__(self) -> str:
        return f"{self.words} x {self._given_code}"  # short enough for the face of a GRC block
