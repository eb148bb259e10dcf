# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates and outage of the textbook relay protocols, with one fade for each link and frame.

SNRs are mean Es/N0 in dB. A channel is a built-in name or model. What has no formula is NaN.
"""

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from ..base import values
from .capacity import Floats
from .snr_distributions import Snr
from .uncoded import Uncoded, any_of, tail

RELAY_PROTOCOLS = ("af", "df", "selective", "incremental")
TWO_WAY_PROTOCOLS = ("routing", "xor", "analog")
SELECTIONS = ("all", "best")
COARSE_POINTS = 128

Decibels = float | Iterable[float]


class ErrorRates(NamedTuple):
    """What theory expects of uncoded frames. A value that has no formula is NaN.

    Attributes:
        fer: The frame error rate.
        ber: The bit error rate.
        slots: The mean number that a round uses.
    """

    fer: float
    ber: float
    slots: float


def _links(snr_db: Decibels, channel: object) -> list[Snr]:
    listed = list(snr_db) if isinstance(snr_db, Iterable) else [snr_db]
    if not 1 <= len(listed) <= 64:
        raise ValueError(f"give from 1 to 64 SNRs, not {len(listed)}")
    return [Snr.of(each, channel) for each in listed]


def _threshold(rate: float) -> float:
    bits = values.number("rate", rate)
    if not 0 < bits <= 64:
        raise ValueError(f"rate must be above 0 and at most 64 bits per symbol, not {bits:g}")
    return float(2**bits - 1)


def _either(chances: Iterable[float]) -> float:
    return reduce(lambda a, b: a + b - a * b, chances)


def chain_error_rates(
    hops_db: Decibels, k: int = 200, modulation: str = "bpsk", channel: object = "rayleigh"
) -> ErrorRates:
    """The error rates of uncoded frames over one link, or over hops with a decision after each.

    Args:
        hops_db: The mean Es/N0 in dB of the link, or a list of those of up to 64 hops.
        k: Bits per frame.
        modulation: "bpsk", "qpsk", "8psk", "16qam" or "64qam".
        channel: "awgn", "rayleigh", "rician" or "nakagami", or such a model without a Doppler
            shift. Each link has a fade of its own in each frame.

    Returns:
        The `ErrorRates`. Over several hops, `ber` is NaN but for BPSK and QPSK.
    """
    frames, hops = Uncoded(k, modulation), _links(hops_db, channel)
    ber = reduce(lambda a, b: a + b - 2 * a * b, (hop.mean(frames.ber) for hop in hops))
    known = frames.binary or len(hops) == 1
    return ErrorRates(
        _either(hop.mean(frames.fer) for hop in hops), ber if known else math.nan, len(hops)
    )


def chain_outage(hops_db: Decibels, rate: float, channel: object = "rayleigh") -> float:
    """The outage probability of one link, or of several hops that each decode.

    Args:
        hops_db, channel: As in `chain_error_rates`.
        rate: Bits per symbol of one slot; above 0, up to 64.

    Returns:
        The chance that any hop's capacity, log2(1 + SNR), is below `rate`.
    """
    return _either(hop.below(_threshold(rate)) for hop in _links(hops_db, channel))


def _relays(
    protocol: str, sr_db: Decibels, rd_db: Decibels, select: str, channel: object
) -> tuple[str, list[Snr], list[Snr], bool]:
    sr, rd = _links(sr_db, channel), _links(rd_db, channel)
    if len(sr) != len(rd):
        raise ValueError(
            f"each relay needs both links, but sr_db has {len(sr)} and rd_db {len(rd)}"
        )
    best = values.choice("select", select, SELECTIONS) == "best"
    if protocol in ("direct", "multi-hop"):
        raise ValueError(f"{protocol} combines nothing: use chain_error_rates or chain_outage")
    return values.choice("protocol", protocol, RELAY_PROTOCOLS), sr, rd, best


def _amplified(sr: Sequence[Snr], rd: Sequence[Snr]) -> list[Snr]:
    return [a.joined(b, lambda x, y: x * y / (x + y + 1)) for a, b in zip(sr, rd, strict=True)]


def _help(branches: Sequence[Snr], best: bool) -> Snr:
    """What the relays add to the direct link's SNR."""
    rule: Any = np.maximum if best else np.add
    return reduce(lambda a, b: a.joined(b, rule), branches)


def _trusting(frames: Uncoded, sd: Snr, sr: Snr, rd: Snr) -> ErrorRates:
    """The sink adds a relay's decisions at full weight, right or wrong."""
    sd, sr, rd = (each.thinned(COARSE_POINTS) for each in (sd, sr, rd))
    direct, relayed = (
        sd.values[:, None] / frames.bits_per_symbol,
        rd.values / frames.bits_per_symbol,
    )
    agreed = tail(np.sqrt(2 * (direct + relayed)))
    opposed = tail((direct - relayed) * np.sqrt(2 / (direct + relayed)))
    misled = frames.ber(sr.values)[:, None, None]
    wrong = misled * opposed + (1 - misled) * agreed
    fer, ber = (
        sr.chances @ (each @ rd.chances) @ sd.chances for each in (any_of(frames.k, wrong), wrong)
    )
    return ErrorRates(float(fer), float(ber), 2)


def _on_request(frames: Uncoded, sd: Snr, help: Snr, unhelped: float) -> ErrorRates:
    """One second try, which shares the noise of the first."""
    from scipy.special import owens_t  # slow to import

    direct = sd.values[:, None]
    first, second = frames.ber(direct), frames.ber(direct + help.values)
    margin = np.sqrt(2 * direct / frames.bits_per_symbol)
    both = np.clip((first + second) / 2 - owens_t(margin, np.sqrt(help.values / direct)), 0, second)
    # A bit that only the second decision gets wrong does no harm if the first frame was right.
    spared = (second - both) / (1 - first)
    right_at_once = 1 - frames.fer(direct)
    fer = any_of(frames.k, second) - right_at_once * any_of(frames.k, spared)
    ber = second - right_at_once * spared
    rates = (float(sd.chances @ each @ help.chances) for each in (fer, ber))
    return ErrorRates(next(rates), next(rates), 1 + sd.mean(frames.fer) * (1 - unhelped))


def relay_error_rates(
    protocol: str,
    sd_db: float,
    sr_db: Decibels,
    rd_db: Decibels,
    k: int = 200,
    modulation: str = "bpsk",
    channel: object = "rayleigh",
    select: str = "all",
) -> ErrorRates:
    """The error rates of uncoded frames at a sink that combines source and relays at maximum ratio.

    Args:
        protocol: A relay amplifies ("af"), or decodes and forwards: always ("df"), only a frame
            that is right ("selective"), or only if the sink's is wrong as well ("incremental").
        sd_db: The mean Es/N0 in dB from source to sink.
        sr_db: That from the source to the relay, or a list for up to 64 relays.
        rd_db: That from each relay to the sink, likewise.
        k, modulation, channel: As in `chain_error_rates`.
        select: "all" relays send in turn, or only the "best".

    Returns:
        The `ErrorRates`. "df" is known for one relay, and "incremental" for one or the best; both
        for BPSK and QPSK. Their other cases give NaN.
    """
    frames, sd = Uncoded(k, modulation), Snr.of(sd_db, channel)
    protocol, sr, rd, best = _relays(protocol, sr_db, rd_db, select, channel)
    unknown, once = ErrorRates(math.nan, math.nan, math.nan), best or len(sr) == 1
    if protocol == "df":
        return _trusting(frames, sd, sr[0], rd[0]) if frames.binary and len(sr) == 1 else unknown
    silent = [0 if protocol == "af" else each.mean(frames.fer) for each in sr]
    decoded = [each.or_nothing(chance) for each, chance in zip(rd, silent, strict=True)]
    help = _help(_amplified(sr, rd) if protocol == "af" else decoded, best)
    if protocol == "incremental":
        return (
            _on_request(frames, sd, help, math.prod(silent)) if frames.binary and once else unknown
        )
    total = sd.joined(help, np.add)
    relayed = 1 - math.prod(silent) if once else len(sr) - sum(silent)
    return ErrorRates(total.mean(frames.fer), total.mean(frames.ber), 1 + relayed)


def relay_outage(
    protocol: str,
    sd_db: float,
    sr_db: Decibels,
    rd_db: Decibels,
    rate: float,
    channel: object = "rayleigh",
    select: str = "all",
) -> float:
    """The outage probability at a sink that combines source and relays at maximum ratio.

    Args:
        protocol, sd_db, sr_db, rd_db, channel, select: As in `relay_error_rates`.
        rate: Bits per symbol of one slot; above 0, up to 64.

    Returns:
        The chance that ideal codes would lose a frame. "df" fails whenever its relay does, and is
        NaN for several relays.

    Example:
        Alone, a Rayleigh link of 10 dB fails at rate 1 with a chance of 1 - exp(-1/10):

        >>> from gnuradio.coopnet import theory
        >>> round(theory.chain_outage(10, rate=1), 3)
        0.095
        >>> round(theory.relay_outage("selective", sd_db=10, sr_db=10, rd_db=10, rate=1), 3)
        0.013
    """
    sd, needed = Snr.of(sd_db, channel), _threshold(rate)
    protocol, sr, rd, best = _relays(protocol, sr_db, rd_db, select, channel)
    if protocol == "df":
        fails = [sr[0].below(needed), sd.joined(rd[0], np.add).below(needed)]
        return _either(fails) if len(sr) == 1 else math.nan
    decoded = [b.or_nothing(a.below(needed)) for a, b in zip(sr, rd, strict=True)]
    help = _help(_amplified(sr, rd) if protocol == "af" else decoded, best)
    return sd.joined(help, np.add).below(needed)


def _analog_snr(sender_db: float, receiver_db: float, channel: object) -> Snr:
    def rule(sender: Floats, receiver: Floats) -> Floats:
        return sender * receiver / (sender + 2 * receiver + 1)

    return Snr.of(sender_db, channel).joined(Snr.of(receiver_db, channel), rule)


def _hops(protocol: str, sender_db: float, receiver_db: float) -> list[float]:
    """The XOR is also wrong where the relay has misheard the receiver's own frame."""
    return [sender_db, receiver_db, *[receiver_db] * (protocol == "xor")]


def two_way_error_rates(
    protocol: str,
    ar_db: float,
    br_db: float,
    k: int = 200,
    modulation: str = "bpsk",
    channel: object = "rayleigh",
) -> ErrorRates:
    """The error rates of uncoded frames that two ends exchange through a relay.

    Args:
        protocol: The relay forwards each frame ("routing"), their XOR ("xor"), or the sum that it
            hears ("analog"). Only "analog" has one fade both ways on a link.
        ar_db: The mean Es/N0 in dB between one end and the relay.
        br_db: That between the other end and the relay.
        k, modulation, channel: As in `chain_error_rates`.

    Returns:
        The `ErrorRates`, in the mean over both directions. But for "analog", `ber` is known only
        for BPSK and QPSK.
    """
    protocol, frames = (
        values.choice("protocol", protocol, TWO_WAY_PROTOCOLS),
        Uncoded(k, modulation),
    )
    ways = [(ar_db, br_db), (br_db, ar_db)]
    if protocol == "analog":
        snrs = [_analog_snr(*way, channel) for way in ways]
        rates = [(snr.mean(frames.fer), snr.mean(frames.ber)) for snr in snrs]
    else:
        rates = [
            chain_error_rates(_hops(protocol, *way), k, modulation, channel)[:2] for way in ways
        ]
    fer, ber = np.mean(rates, axis=0).tolist()
    return ErrorRates(fer, ber, 4 - TWO_WAY_PROTOCOLS.index(protocol))


def two_way_outage(
    protocol: str, ar_db: float, br_db: float, rate: float, channel: object = "rayleigh"
) -> float:
    """The outage probability of two ends that exchange frames through a relay.

    Args:
        protocol, ar_db, br_db, channel: As in `two_way_error_rates`.
        rate: Bits per symbol of one slot; above 0, up to 64.

    Returns:
        The chance that ideal codes would lose a frame, in the mean over both directions.
    """
    protocol, ways = (
        values.choice("protocol", protocol, TWO_WAY_PROTOCOLS),
        [(ar_db, br_db), (br_db, ar_db)],
    )
    if protocol == "analog":
        return sum(_analog_snr(*way, channel).below(_threshold(rate)) for way in ways) / 2
    return sum(chain_outage(_hops(protocol, *way), rate, channel) for way in ways) / 2
