# SPDX-License-Identifier: GPL-3.0-or-later
"""A scheme's nodes, joined by simulated links."""

import threading
from collections import Counter
from collections.abc import Callable

from gnuradio import gr

from .._native import link, mimo_channel, mimo_link
from ..network.network import Burst, MimoSlots
from ..schemes import Scheme
from .conditions import Conditions

POLL_SECONDS = 0.1


class Simulation(gr.top_block):
    """A flowgraph that lacks only the source and the sink of each flow's packets."""

    def __init__(self, scheme: Scheme, conditions: Conditions) -> None:
        super().__init__(scheme.name)
        conditions.require_links_of(scheme)
        self.network = scheme.network()
        at = self.network.endpoint
        uses = Counter(name for burst in self.network.bursts for name in burst.listeners.values())
        for burst in self.network.bursts:
            self._connect_burst(burst, burst, conditions, uses)
            if burst.rider:
                self._connect_burst(burst.rider, burst, conditions, uses)
        for index, slots in enumerate(self.network.mimo):
            self._connect_mimo(slots, conditions, conditions.seed_for(f"mimo noise {index}"))
        for start, end in self.network.wires:
            self.connect(at(start), at(end))

    def _connect_burst(
        self, burst: Burst, carrier: Burst, conditions: Conditions, uses: Counter[str]
    ) -> None:
        """A rider meets the fades and noise of its carrier's next frame."""
        at, fading = self.network.endpoint, (carrier.fades, carrier.coherence, burst is not carrier)
        for listener, name in burst.listeners.items():
            pair = f" {burst.sender.node} {listener.node}" * (uses[name] > 1)
            snr_db, seed = conditions.link_snr_db(name), conditions.seed_for(name + pair)
            air = link(burst.symbols, snr_db, conditions.channel, seed, *fading)
            self.connect(at(burst.sender), air, at(listener))
            self.connect((air, 1), at(listener.after(1)))
            if burst.side:
                self.connect(at(burst.sender.after(1)), at(listener.after(2)))

    def _connect_mimo(self, slots: MimoSlots, conditions: Conditions, noise_seed: int) -> None:
        at = self.network.endpoint
        rows = len(slots.senders if slots.slots else slots.listeners)
        snr_db = [conditions.link_snr_db(name) for name in slots.links]
        state = mimo_channel(rows, snr_db, conditions.channel, conditions.seed_for("mimo fades"))
        air = mimo_link(slots.symbols, rows, len(snr_db), noise_seed, list(slots.slots))
        for number, sender in enumerate(slots.senders):
            self.connect(at(sender), (air, number))
        self.connect(state, (air, len(slots.senders)))
        self.connect(state, at(slots.informed))
        for number, listener in enumerate(slots.listeners):
            self.connect((air, number), at(listener))


def run_to_end(graph: gr.top_block, poll: Callable[[], None]) -> None:
    """Runs a flowgraph and calls `poll` now and then. Any exception, Ctrl-C too, stops it first."""
    finished = threading.Event()
    waiting = threading.Lock()  # two waits at once join the same threads, which can hang

    def wait() -> None:
        with waiting:
            graph.wait()
        finished.set()

    waiter = threading.Thread(target=wait, daemon=True)
    try:
        graph.start()
        waiter.start()
        while not finished.wait(POLL_SECONDS):
            poll()
    except BaseException:
        graph.stop()
        graph.handle_sigint = False  # a second Ctrl-C gives up waiting
        wait()
        if waiter.is_alive():
            waiter.join()
        raise
    poll()
