# SPDX-License-Identifier: GPL-3.0-or-later
"""In words, whatever makes a comparison less than fair."""

import math
from collections.abc import Iterable, Iterator, Sequence

from ...base.blame import is_ours
from ...network.adaptive import AdaptiveNetwork
from ...network.settings import values_naming
from ...simulation.conditions import MAX_SNR_DB
from ..sweep.curve import Curve
from .results import Contender

SAME = 1.01
"""The ratio up to which two figures count as equal."""


def _listed(words: Iterable[str]) -> str:
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last


def _pairs(curve: Curve) -> set[tuple[str, str]]:
    """Each sender with each node that hears it."""
    return {(sender, listener) for _, sender, listener in curve.network.round.links}


def _links(curve: Curve) -> Iterator[str]:
    fixed: dict[float, dict[str, None]] = {}
    for link in curve.network.round.links:
        if (snr_db := curve.conditions.fixed_snr_db(*link)) is not None:
            fixed.setdefault(snr_db, {})[link[0]] = None
    for snr_db, names in fixed.items():
        if snr_db == MAX_SNR_DB:
            yield f"relies on a perfect link: {_listed(names)}"
        elif snr_db > -MAX_SNR_DB:
            yield f"has {_listed(names)} fixed at {snr_db:g} dB, whatever energy it is charged"


def _fades(curve: Curve) -> Iterator[str]:
    sent, conditions = curve.network.round.transmissions, curve.conditions
    if conditions.channel == "awgn":
        return
    pairs = _pairs(curve)
    if isinstance(curve.network, AdaptiveNetwork):
        yield "waits out a fade, so it buys energy with delay; few fades make its figures rough"
    elif any(pair[::-1] in pairs and curve.network.matrices.entry(*pair) for pair in pairs):
        yield "has the same fade both ways on a link, not one for each way"
    if conditions.doppler:
        return
    if short := [each.symbols / each.fading.runs for each in sent if each.fading.runs > 1]:
        yield f"relies on a new fade every {min(short):.0f} symbols, not one for each frame"
    if any(each.lag and each.fading.rounds == 1 for each in sent):
        yield "relies on a new fade in each round, since a packet is spread over two"


def _excess_power_db(curve: Curve, contender: Contender) -> float:
    declared_db = 10 * math.log10(curve.network.symbols_per_bit)
    return max(point.ebn0_db - point.snr_db - declared_db for point in contender.curve)


def _outcome(contender: Contender) -> Iterator[str]:
    last, fer = contender.curve[-1], contender.fer
    if last.traffic:
        yield f"starts and drains in each point, so {last.frames:,} frames may understate it"
    if contender.retransmits:
        yield "sends more where links are poor, so judge it by throughput"
    if point := contender.thriftiest:
        yield f"spends least at an FER of {point.fer:.2g}, beyond the target, so that point stands"
    if not last.frame_errors and last.fer_interval[1] > fer:
        yield f"had too few frames to show an FER of {fer:g}"
    elif last.fer > fer and math.isnan(contender.ebn0_db_at_fer):
        yield f"still has an FER of {last.fer:.2g} at {last.ebn0_db:.1f} dB"
    elif math.isnan(contender.ebn0_db_at_fer):
        yield f"is below the target already at {contender.curve[0].ebn0_db:.1f} dB"


def shared_assumptions(curves: Sequence[Curve]) -> list[str]:
    """Those that all the `curves` make."""
    first, *others = (curve.setup.assumptions for curve in curves)
    return [text for text in first if all(text in each for each in others)]


def notes_on(contender: Contender, curve: Curve, shared: Sequence[str]) -> tuple[str, ...]:
    """Phrases that follow its name. They leave out the `shared` assumptions."""
    notes, adaptive = [*_links(curve), *_fades(curve)], isinstance(curve.network, AdaptiveNetwork)
    if antennas := [f"{n} at {node}" for node, n in curve.network.antennas.items() if n > 1]:
        notes.append(f"has more antennas than one: {_listed(antennas)}")
    if not adaptive and (excess_db := _excess_power_db(curve, contender)) >= 0.1:
        notes.append(f"sends up to {excess_db:.1f} dB more than it declares, which Eb/N0 counts")
    network = curve.network
    told = [slot.informed.node for slot in network.slots if slot.informed]
    told += [wire.end.node for wire in network.wires if wire.start.node != wire.end.node]
    if told:
        notes.append(
            f"tells {_listed(dict.fromkeys(told))} for free what a radio would have to learn"
        )
    said = [*shared, *network.free_knowledge]
    notes += [f"assumes that {text}" for text in curve.setup.assumptions if text not in said]
    return (*notes, *_outcome(contender))


def _has_direct_links(curve: Curve) -> bool:
    pairs = _pairs(curve)
    return all((flow.sender.node, flow.receiver.node) in pairs for flow in curve.network.flows)


def _on_the_baseline(curves: Sequence[Curve]) -> Iterator[str]:
    first, *others, baseline = curves
    if not _has_direct_links(baseline) and any(map(_has_direct_links, others)):
        yield "The first has no direct link, so the baseline has none either; but others use one."
    if any(count > 1 for count in baseline.network.antennas.values()):
        yield "The baseline listens on all of a node's antennas, but sends from one."
    scheme = first.scheme
    if not (values_naming(scheme, "code") or is_ours(scheme)) and is_ours(scheme.codes_alone):
        yield (
            f"The baseline has RA codes, since {scheme.name} has neither a code_setting nor a "
            "method codes_alone. Any gap between the codes is part of the gain."
        )


def differences(contenders: Sequence[Contender], curves: Sequence[Curve]) -> Iterator[str]:
    """Sentences on them all, with the baseline last."""
    uses = [each.channel_uses_per_bit for each in contenders]
    if max(uses) > SAME * min(uses):
        yield (
            f"They differ in channel uses, from {min(uses):.3g} to {max(uses):.3g} per bit. "
            "One with more takes more air time, and can spend it on a stronger code."
        )
    bits = [max(flow.k for flow in curve.network.flows) for curve in curves]
    if max(bits) > SAME * min(bits):
        yield f"They differ in frame length, from {min(bits)} to {max(bits)} bits."
    if len({len(curve.network.flows) for curve in curves}) > 1:
        yield "They differ in their numbers of flows. The baseline has those of the first."
    yield from _on_the_baseline(curves)
    if curves[0].conditions.pilots:
        yield "A lower rate also has weaker pilots, so fewer channel uses may need less energy."
    if curves[0].conditions.positions is not None:
        yield "Eb/N0 is as it would be received at 1 m."
    if shared := shared_assumptions(curves):
        yield f"All assume that {'; '.join(shared)}."
