# SPDX-License-Identifier: GPL-3.0-or-later
"""The seam for channel models."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from ..base.blame import blamed, for_block, is_ours
from ..base.references import Reference, built_in_or_own
from ..base.values import brief


class ChannelModel:
    """How a link fades. For a model of your own, subclass it and write `gains`."""

    def gains(self, rng: np.random.Generator, frames: int, symbols: int) -> ArrayLike:
        """The complex gains of a link, before its mean SNR is applied.

        It is called for fixed blocks of frames, from any thread, and must keep no state.

        Args:
            rng: This block's own seeded generator, the only source of chance.
            frames: How many frames in a row.
            symbols: Per frame.

        Returns:
            (frames, symbols) gains, or (frames, 1) if each holds for its whole frame.
        """
        raise ValueError(
            f"{type(self).__name__} must have a method gains(self, rng, frames, symbols)"
        )

    @staticmethod
    def named(name: object) -> "ChannelModel":
        """The model of this `name`: "awgn", "rayleigh", or the `channel` of some `Conditions`."""
        if isinstance(name, ChannelModel):
            return name
        chosen = read_channel("channel", name)
        return _own(chosen) if isinstance(chosen, Reference) else BUILT_IN[chosen]()

    def __str__(self) -> str:
        return type(self).__name__  # short enough for the face of a GRC block

    def _kernel(self) -> _native.ChannelModel:
        """What links draw their gains from."""

        def draw(seed: int, first: int, frames: int, symbols: int) -> NDArray[np.complex64]:
            given = self.gains(np.random.default_rng([seed, first]), frames, symbols)
            drawn = np.asarray(given)
            if drawn.dtype.kind not in "biufc" or drawn.shape not in (
                (frames, symbols),
                (frames, 1),
            ):
                found = drawn.shape if drawn.dtype.kind in "biufc" else type(given).__name__
                raise ValueError(
                    f"gains must return numbers of shape (frames, symbols) or (frames, 1), which "
                    f"is ({frames}, {symbols}) or ({frames}, 1) here; not {found}"
                )
            if not (np.abs(drawn) < 1e6).all():
                raise ValueError("gains must return finite numbers, of magnitude below 1e6")
            return np.ascontiguousarray(drawn, np.complex64)

        def draw_checked(seed: int, first: int, frames: int, symbols: int) -> NDArray[np.complex64]:
            drawn = draw(seed, first, frames, symbols)
            if first == 0 and not np.array_equal(drawn, draw(seed, first, frames, symbols)):
                raise ValueError("gains must take all its chance from `rng`, and keep no state")
            return drawn

        return _native.PythonChannel(for_block(self.gains, draw_checked))


class _NativeModel(ChannelModel):
    """A model with a kernel, which links call without Python."""

    _name: ClassVar[str]

    def gains(self, rng: np.random.Generator, frames: int, symbols: int) -> NDArray[Any]:
        """(frames, 1) gains; see `ChannelModel.gains`."""
        kernel = _native.ChannelModel.named(self._name)
        drawn = kernel.gains(int(rng.integers(2**63)), 0, frames, symbols)
        return np.array(drawn, np.complex64).reshape(frames, 1)

    def _kernel(self) -> _native.ChannelModel:
        return _native.ChannelModel.named(self._name) if is_ours(self.gains) else super()._kernel()


class Awgn(_NativeModel):
    """No fading: every gain is 1."""

    _name = "awgn"


class Rayleigh(_NativeModel):
    """Block fading: each frame has a complex Gaussian gain of unit mean power."""

    _name = "rayleigh"


def _own(reference: Reference) -> ChannelModel:
    with blamed(reference.value):
        made = reference.value() if isinstance(reference.value, type) else reference.value
    if not isinstance(made, ChannelModel):
        raise ValueError(f"{reference} must be a coopnet.ChannelModel, not {brief(made)}")
    if type(made).gains is ChannelModel.gains:
        with blamed(made):
            made.gains(np.random.default_rng(), 1, 1)  # which says what is missing
    return made


BUILT_IN = {model._name: model for model in (Awgn, Rayleigh)}
CHANNELS = tuple(BUILT_IN)
read_channel = built_in_or_own(CHANNELS, _own)
