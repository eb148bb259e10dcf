# SPDX-License-Identifier: GPL-3.0-or-later
"""The seam for channel models."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from ..base import values
from ..base.blame import blamed, for_block, is_ours
from ..base.references import Reference, built_in_or_own


class ChannelModel:
    """How a link fades. For a model of your own, subclass it and write `gains`.

    Attributes:
        correlated_frames: If a model's fades last several frames, set this to how many, so that
            confidence intervals stay honest.

    Example:
        A link that is blocked in one frame out of five:

        >>> from gnuradio import coopnet
        >>> class Blocked(coopnet.ChannelModel):
        ...     def gains(self, rng, frames, symbols):
        ...         return rng.random((frames, 1)) > 0.2
        >>> direct = coopnet.relay.Relay(protocol="direct", code="none", k=200)
        >>> (sent,) = coopnet.run(direct, conditions=coopnet.Conditions(30, channel=Blocked))
        >>> round(sent.frames_lost / sent.frames, 1)
        0.2
    """

    correlated_frames: int = 1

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
        """Makes a model from its name, with its default settings.

        Args:
            name: "awgn", "rayleigh", "rician" or "nakagami"; or the `channel` of some `Conditions`.

        Returns:
            The model.
        """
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


class NativeModel(ChannelModel):
    """A model with a kernel, which links call without Python."""

    name: ClassVar[str]
    doppler: float = 0

    def gains(self, rng: np.random.Generator, frames: int, symbols: int) -> NDArray[Any]:
        kernel, seed = self._own_kernel(), int(rng.integers(2**63))
        if self.doppler:
            return kernel.track(seed, 0, frames, symbols)
        return np.array(kernel.gains(seed, 0, frames, symbols), np.complex64).reshape(frames, 1)

    @property
    def settings(self) -> dict[str, float]:
        """Its arguments by name, but for a Doppler shift of 0."""
        known = {name: value for name, value in vars(self).items() if name in SETTINGS}
        return {name: value for name, value in known.items() if value or name != "doppler"}

    def powers(self) -> Any:
        """The distribution of its gains' power, from `scipy.stats`; None if it does not fade."""
        return None

    def _own_kernel(self) -> _native.ChannelModel:
        return _native.ChannelModel.named(self.name)

    def _kernel(self) -> _native.ChannelModel:
        return self._own_kernel() if is_ours(self.gains) else super()._kernel()


def _within(name: str, given: object, lowest: float, highest: float, unit: str = "") -> float:
    text = given.strip().lower().removesuffix(unit.lower()) if isinstance(given, str) else given
    number = values.number(name, text)
    if not lowest <= number <= highest:
        limits = f"{lowest:g} to {highest:g} {unit}".rstrip()
        raise ValueError(f"{name} must be from {limits}, not {number:g}")
    return number + 0.0


def _doppler(given: object) -> float:
    return _within("doppler", given, 0, 0.5, "cycles per symbol")


def _statistics() -> Any:
    from scipy import stats  # slow to import

    return stats


class Awgn(NativeModel):
    """No fading: every gain is 1."""

    name = "awgn"


class Rayleigh(NativeModel):
    """Complex Gaussian gains of unit mean power.

    Args:
        doppler: The largest Doppler shift in cycles per symbol, 0 to 0.5. The gain moves by
            Clarke's spectrum; with 0, each frame has one gain of its own.
    """

    name = "rayleigh"

    def __init__(self, doppler: float = 0) -> None:
        self.doppler = _doppler(doppler)

    def powers(self) -> Any:
        return _statistics().expon()

    def _own_kernel(self) -> _native.ChannelModel:
        return _native.ChannelModel.scattering(0, 1, self.doppler)


class Rician(NativeModel):
    """A steady line of sight beside Rayleigh fading, at unit mean power together.

    Args:
        rice_factor: The power of the first over that of the second, -50 to 50 dB.
        doppler: As for `Rayleigh`. The line of sight has no shift.
    """

    name = "rician"

    def __init__(self, rice_factor: float = 6, doppler: float = 0) -> None:
        self.rice_factor = _within("rice_factor", rice_factor, -50, 50, "dB")
        self.doppler = _doppler(doppler)

    def powers(self) -> Any:
        ratio = 10 ** (self.rice_factor / 10)
        return _statistics().ncx2(2, 2 * ratio, scale=0.5 / (ratio + 1))

    def _own_kernel(self) -> _native.ChannelModel:
        return _native.ChannelModel.scattering(10 ** (self.rice_factor / 10), 1, self.doppler)


class Nakagami(NativeModel):
    """Gains with a uniform phase, whose power has a gamma distribution of mean 1.

    Args:
        nakagami_m: Its shape, 0.5 to 100: 1 is Rayleigh fading, and more is milder.
        doppler: As for `Rayleigh`, whose envelope is mapped to this one rank for rank.
    """

    name = "nakagami"

    def __init__(self, nakagami_m: float = 2, doppler: float = 0) -> None:
        self.nakagami_m = _within("nakagami_m", nakagami_m, 0.5, 100)
        self.doppler = _doppler(doppler)

    def powers(self) -> Any:
        return _statistics().gamma(self.nakagami_m, scale=1 / self.nakagami_m)

    def _own_kernel(self) -> _native.ChannelModel:
        return _native.ChannelModel.scattering(0, self.nakagami_m, self.doppler)


def _own(reference: Reference) -> ChannelModel:
    with blamed(reference.value):
        made = reference.value() if isinstance(reference.value, type) else reference.value
    if not isinstance(made, ChannelModel):
        raise ValueError(f"{reference} must be a coopnet.ChannelModel, not {values.brief(made)}")
    if type(made).gains is ChannelModel.gains:
        with blamed(made):
            made.gains(np.random.default_rng(), 1, 1)  # which says what is missing
    return made


BUILT_IN = {model.name: model for model in (Awgn, Rayleigh, Rician, Nakagami)}
CHANNELS = tuple(BUILT_IN)
SETTINGS = {"rice_factor": ["rician"], "nakagami_m": ["nakagami"], "doppler": [*CHANNELS[1:]]}
"""Each setting of the built-in models, and those that take it."""
read_channel = built_in_or_own(CHANNELS, _own)


def make_channel(channel: object, **settings: Any) -> ChannelModel:
    """The model that `channel` names, with those of the `SETTINGS` that are not None."""
    given = {name: value for name, value in settings.items() if value is not None}
    if "doppler" in given and not _doppler(given["doppler"]):
        del given["doppler"]
    chosen = read_channel("channel", channel)
    for name in given:
        if chosen not in SETTINGS[name]:
            raise ValueError(
                f"{name} needs the channel {' or '.join(SETTINGS[name])}, not {chosen}"
            )
    return BUILT_IN[chosen](**given) if given else ChannelModel.named(chosen)
