# SPDX-License-Identifier: GPL-3.0-or-later
"""How timing spreads from the beacon's node, if each link works both ways."""

from collections import Counter

from ..network.round import Round

MAX_HOPS = {1: 2, 2: 15}
"""What the header can count, in each version of the air format."""


def neighbours(round: Round) -> dict[str, set[str]]:
    """For each node, those that a link joins it to."""
    near: dict[str, set[str]] = {}
    for _, sender, listener in round.links:
        near.setdefault(sender, set()).add(listener)
        near.setdefault(listener, set()).add(sender)
    return near


def hops_from(beacon: str, round: Round) -> dict[str, int]:
    """Of each node that links join to the beacon's."""
    near, hops, reached = neighbours(round), {beacon: 0}, [beacon]
    for node in reached:
        for other in sorted(near.get(node, set()) - hops.keys()):
            hops[other] = hops[node] + 1
            reached.append(other)
    return hops


def choose_beacon(round: Round, wanted: str | None, version: int) -> str:
    """Of the nodes whose timing reaches all others, the `wanted` or the one that hears the most."""
    pairs = dict.fromkeys((sender, listener) for _, sender, listener in round.links)
    listeners = [node for node, _ in Counter(listener for _, listener in pairs).most_common()]
    for node in [wanted] if wanted else listeners:
        if max(hops_from(node, round).values()) <= MAX_HOPS[version]:
            return node
    raise ValueError(
        f"in air format {version}, timing travels at most {MAX_HOPS[version]} hops from the "
        f"beacon, and {f'{wanted} is not' if wanted else 'no node is'} that near all the others"
    )


def roll_call(node: str, beacon: str, round: Round, version: int) -> set[str]:
    """The nodes that `node` waits for before files start.

    Only those that both listen and send can answer. In version 1 the beacon's node must hear them
    all; in version 2 each answers for those that lie behind it.
    """
    near, hops = neighbours(round), hops_from(beacon, round)
    answering = {n for n in near if round.heard_by(n) and round.sent_by(n)} - {beacon}
    if version == 1:
        return answering

    def behind(own: str) -> set[str]:
        further = {n for n in near.get(own, ()) if hops[n] > hops[own] and round.sent_by(n)}
        return {n for n in further if n in answering or behind(n)}

    unlinked = answering - hops.keys() if node == beacon else set()
    return unlinked | (behind(node) if node in hops else set())
