# SPDX-License-Identifier: GPL-3.0-or-later
"""What a scheme provides, so that commands and experiments need not know which one they have."""

import dataclasses
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property, lru_cache
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..base.blame import blamed
from ..base.user_files import file_of
from ..channels.model import ChannelModel
from ..codes.code import Code
from ..codes.families import codes_like
from .adaptive import AdaptiveNetwork
from .network import Network
from .settings import Configurable, values_naming
from .wiring import Wiring


class _UsedLinks:
    """A scheme's `links`, unless it lists them: those of its network, or of its default one."""

    def __get__(self, scheme: "Scheme | None", kind: type["Scheme"]) -> dict[str, str]:
        if getattr(kind.network, "__isabstractmethod__", False):
            return {}
        links: dict[str, str] = {}
        network = described(scheme or kind())
        both_ways = isinstance(network, AdaptiveNetwork)
        for name, sender, listener in network.round.links:
            links.setdefault(name, "both ways" if both_ways else f"{sender} to {listener}")
        return links


@dataclasses.dataclass(frozen=True)
class Scheme(Configurable, ABC):
    """A scheme with its settings.

    A subclass is a frozen dataclass whose fields come from `setting`, and writes `network`. Each
    field becomes an option on the command line, and the first line of the docstring becomes the
    help. It may set any of these attributes.

    Attributes:
        name: In results. By default the class's own, as in "two-hops" for TwoHops.
        links: Each link's name, and what it joins. By default, those that the network uses.
        perfect_in_sweeps: The links that the paper takes to be perfect. A sweep does so too, unless
            it fixes them.
        run_snr_db: The default Es/N0 in dB for sending files.
        direct_links: For `compare`, by a flow's name, a link between its ends that the network may
            not use.
        air_format: The version of the on-air format that its radios use, unless the testbed asks
            for another.

    Example:
        >>> from dataclasses import dataclass
        >>> from gnuradio import coopnet
        >>> from gnuradio.coopnet.network import Flow, Network, Transmission, setting
        >>> @dataclass(frozen=True)
        ... class OneHop(coopnet.Scheme):
        ...     k: int = setting(1000, "Bits per frame.")
        ...     def network(self):
        ...         bpsk = coopnet.Modulation.named("bpsk")
        ...         nodes = {
        ...             "source": lambda packets: bpsk.map(packets),
        ...             "sink": lambda source: bpsk.demap(source.symbols, source.gains) > 0,
        ...         }
        ...         slots = [Transmission("source", self.k, {"sink": "sd"})]
        ...         return Network(nodes, [Flow("source", "sink", self.k)], slots)
        >>> coopnet.run(OneHop(k=500), conditions=coopnet.Conditions(snr_db=15))[0].intact
        True
    """

    name: ClassVar[str]
    links: ClassVar[Mapping[str, str]] = _UsedLinks()  # type: ignore[assignment]
    perfect_in_sweeps: ClassVar[tuple[str, ...]] = ()
    run_snr_db: ClassVar[float] = 5.0
    direct_links: ClassVar[Mapping[str, str]] = {}
    air_format: ClassVar[int] = 2

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if not hasattr(cls, "name"):
            cls.name = re.sub("(?<=[a-z0-9])(?=[A-Z])", "-", cls.__name__).lower()

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(network := described(self), AdaptiveNetwork):
            Wiring(network)  # the codes and blocks know best what they cannot take

    def __reduce__(self) -> tuple[Any, ...]:
        # The file comes first, since unpickling it defines the class.
        return _rebuild_from, (file_of(self), type(self), *dataclasses.astuple(self))

    @cached_property
    def _is_adaptive(self) -> bool:
        """A sweep asks for each chunk, and should not build a network just for that."""
        return isinstance(described(self), AdaptiveNetwork)

    @abstractmethod
    def network(self) -> Network:
        """Makes a `Network` of new nodes, for these settings."""

    def radio_network(self) -> Network:
        """Like `network`, with the defaults that a setting has on radios."""
        return self.network()

    def codes_alone(self, k: int, n: int) -> dict[str, Code]:
        """The codes that `compare` may give its baseline without cooperation.

        Args:
            k: Information bits per frame.
            n: The most sent bits per frame.

        Returns:
            Codes that fit, by their names. By default they are of the family of its `code_setting`,
            or RA codes if it has none.
        """
        named = values_naming(self, "code")
        return codes_like(named[0] if named else "ra", k, n)

    def within_capacity(self, links_db: Mapping[str, ArrayLike]) -> NDArray[np.bool_] | None:
        """Whether ideal codes of its rates would deliver a frame. Plots draw their limit from this.

        Args:
            links_db: The Es/N0 in dB of each of its `links`, as numbers or arrays of one shape.

        Returns:
            Booleans in that shape, or None if the scheme has no bound.
        """
        return None

    def predicted(self, links_db: Mapping[str, float], channel: ChannelModel) -> dict[str, float]:
        """What theory says, for plots to draw beside a sweep.

        Args:
            links_db: Each link's mean Es/N0 in dB, by its name.
            channel: A built-in model, of every link.

        Returns:
            Those of "fer", "ber", "throughput" in bits per channel use, and "outage" that it knows.
        """
        return {}


@lru_cache(maxsize=8)
def _rebuild(scheme: type[Scheme], *settings: Any) -> Scheme:
    """A worker gets the same scheme with every chunk, and a long code is slow to build."""
    return scheme(**dict(zip(scheme.settings(), settings, strict=True)))


def _rebuild_from(_file: object, scheme: type[Scheme], *settings: Any) -> Scheme:
    return _rebuild(scheme, *settings)


def require_scheme(scheme: object) -> None:
    if not isinstance(scheme, Scheme):
        advice = f": call it, as in {scheme.__name__}()" if isinstance(scheme, type) else ""
        raise ValueError(f"scheme must be a Scheme with its settings, not {scheme!r}{advice}")


def described(scheme: Scheme, on_air: bool = False) -> Network:
    """A new network of `scheme`, for a simulation or for radios."""
    require_scheme(scheme)
    make = scheme.radio_network if on_air else scheme.network
    own = make.__func__ is not Scheme.radio_network  # type: ignore[attr-defined]
    with blamed(make if own else scheme.network):
        network = make()
        if not hasattr(network, "_described"):
            raise ValueError(f"network() must return a Network, not {type(network).__name__}")
        made = network._described()
        if not made.energy:
            raise ValueError("a network must send some symbols")
        return made
