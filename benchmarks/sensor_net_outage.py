# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's outage and utility through sensor-net's own nodes, beside density evolution.

Nodes lie at random on 4 m by 4 m around the sink, and each link has one Rayleigh fade. Once they
have joined, the first sends 50 packets. The fade lasts 10 s, and so does the deadline: the sensor
is in outage unless all have arrived by then. Theory gets the very same links.

Run it as `python3 benchmarks/sensor_net_outage.py PLOT.png`.
"""

import itertools
import math
import multiprocessing
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from gnuradio import coopnet
from gnuradio.coopnet.experiments.plotting.plots import draw
from gnuradio.coopnet.experiments.sweep.statistics import binomial_interval
from gnuradio.coopnet.network.charts import Panel, Series
from gnuradio.coopnet.network.feeders import Feeder
from gnuradio.coopnet.packets.messages import Delivered
from gnuradio.coopnet.schemes.ra_relay.outage import Adaptation, ra_codes, utility
from gnuradio.coopnet.simulation.stepping import SteppedNetwork
from gnuradio.coopnet.simulation.traffic import Carrier

SIZES, SNRS_AT_1M_DB = (1, 2, 3, 5, 10), (-3, 3)
DRAWS, PACKETS, FADE_SECONDS = 200, 50, 10


def links_db(draw: int, snr_at_1m_db: float) -> np.ndarray:
    """Between the sink, which is node 0, and ten sensors. Smaller networks take the first few."""
    rng = np.random.default_rng(draw)
    places = np.vstack([[0, 0], rng.uniform(-2, 2, (10, 2))])
    squares = ((places[:, None] - places) ** 2).sum(axis=-1) + np.eye(11)
    fades = np.triu(rng.exponential(size=squares.shape))
    return snr_at_1m_db + 10 * np.log10((fades + fades.T) / squares)


def redundancy(links: np.ndarray) -> float:
    """The first sensor's channel uses per bit, or infinity."""
    scheme = coopnet.sensor_net.SensorNet(len(links) - 1, deadline=FADE_SECONDS)
    network = scheme.network()
    names, pairs = list(network.nodes), itertools.combinations(range(len(links)), 2)
    fixed = {f"{names[a]}-{names[b]}": links[a, b] for a, b in pairs}
    nodes = SteppedNetwork(network, coopnet.Conditions(links=fixed))
    feeders = {"sensor1-sink": Feeder(bytes, network.payload_bytes, most_packets=PACKETS)}
    carrier = Carrier(nodes, feeders, lambda _, got: scheme.k * isinstance(got, Delivered))
    end = nodes.seconds + FADE_SECONDS
    while carrier.advance() and nodes.seconds < end:
        pass
    traffic = carrier.traffic()
    in_time = traffic.packets == PACKETS and traffic.seconds <= FADE_SECONDS
    return 1 / traffic.throughput if in_time else math.inf


if __name__ == "__main__":
    theory, outages, utilities = Adaptation(ra_codes()), [], []
    print("at 1 m, nodes: the nodes' outage and utility | theory's | draws that only each serves |")
    print("where both do, the nodes' uses over theory's: lowest tenth, median, highest tenth")
    for style, snr_db in enumerate(SNRS_AT_1M_DB):
        every, measured, predicted = np.array([links_db(n, snr_db) for n in range(DRAWS)]), [], []
        for size in SIZES:
            links = every[:, : size + 1, : size + 1]
            with multiprocessing.Pool() as pool:
                measured.append(np.array(pool.map(redundancy, links, 4)))
            predicted.append(theory.redundancy(links[:, 1, 0], links[:, 1, 2:], links[:, 0, 2:]))
            both = measured[-1], predicted[-1]
            ours, theirs = map(np.isinf, both)
            figures = (f"{np.isinf(each).mean():.3f} {utility(each)[0]:.3f}" for each in both)
            only = f"{np.sum(theirs & ~ours)}, {np.sum(ours & ~theirs)}"
            ratios = both[0][~ours & ~theirs] / both[1][~ours & ~theirs]
            shared = " ".join(f"{each:.2f}" for each in np.quantile(ratios, [0.1, 0.5, 0.9]))
            print(f"{snr_db} dB, {size}:", " | ".join([*figures, only, shared]), flush=True)
        for kind, found in (("marks", measured), ("theory", predicted)):
            label = f"{snr_db} dB at 1 m" if kind == "marks" else "density evolution"
            failed = np.isinf(found).sum(axis=1)
            mean, error = np.transpose([utility(each) for each in found])
            series = Series(label, SIZES, failed / DRAWS, kind=kind, style=style)
            outages.append(series)
            utilities.append(replace(series, y=mean))
            if kind == "marks":
                outages[-1] = replace(
                    series, interval=[binomial_interval(n, DRAWS) for n in failed]
                )
                interval = np.column_stack([mean - 1.96 * error, mean + 1.96 * error])
                utilities[-1] = replace(series, y=mean, interval=interval)
    nodes = "Sensors in the network"
    panels = [Panel(nodes, "Outage", outages), Panel(nodes, "Utility (bits per use)", utilities)]
    draw(panels, Path(sys.argv[1]))
