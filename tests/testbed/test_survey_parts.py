# SPDX-License-Identifier: GPL-3.0-or-later
"""A survey's probes and findings, with no radio."""

from dataclasses import fields, replace

import numpy as np
import pytest
from gnuradio import coopnet
from gnuradio.coopnet.radio.gains import GainRange
from gnuradio.coopnet.radio.schedule import RadioSettings
from gnuradio.coopnet.testbed.survey.exchange import Exchange
from gnuradio.coopnet.testbed.survey.findings import Measurements, Review
from gnuradio.coopnet.testbed.survey.link import Link
from gnuradio.coopnet.testbed.survey.probe import Message
from gnuradio.coopnet.testbed.testbed import schedule_of
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, air

SCHEDULE = schedule_of(coopnet.relay.Relay("direct"), RadioSettings(2.4e9, 1e6))


@given(st.tuples(*(st.integers(0, 2 ** f.metadata["bits"] - 1) for f in fields(Message))))
def test_a_message_survives_its_header(values):
    assert Message.unpacked(Message(*values).packed()) == Message(*values)


def heard(transmitter, snr_db, rng, schedule=SCHEDULE):
    """The sink, after 16 of the source's probes have gone through a `transmitter`."""
    source, sink = Exchange(schedule, "source"), Exchange(SCHEDULE, "sink")
    for _ in range(16):
        (probe,), _ = source.next_probe()
        arrived = air.propagate(transmitter(probe), 12, 3000, air.THREE_PATHS, rng.uniform(0, 7))
        sink.listen((arrived + air.noise(len(arrived), snr_db, rng))[None])
    return sink


@pytest.mark.parametrize(("snr_db", "error"), [(25, 30), (-3, 250)])
@pytest.mark.parametrize("kind", ["level", "phase"])
def test_settling_is_when_the_transient_falls_to_15_percent(kind, snr_db, error, rng):
    def transmitter(probe):
        transient = np.exp(-np.arange(len(probe)) / 300)
        return probe * (1 - transient if kind == "level" else np.exp(1j * transient))

    link = heard(transmitter, snr_db, rng).links()["source"]
    assert link.settling * 1e6 == pytest.approx(-300 * np.log(0.15), abs=error)
    assert link.offset_hz == pytest.approx(12 * 2400, abs=30)


def test_compression_is_that_of_the_amplifiers_curve(rng):
    def gain(level):
        return 1 - 0.3 * level**2

    link = heard(lambda probe: 0.5 * probe * gain(abs(probe)), 30, rng).links()["source"]
    expected = 20 * np.log10(gain(0.251) / gain(2.8 * 0.251))
    assert (link.compression_db, link.settling) == (pytest.approx(expected, abs=0.1), 0)


def test_another_file_and_a_dead_antenna_are_named(rng):
    other = schedule_of(coopnet.relay.Relay("direct"), SCHEDULE.settings, network=1)
    sink = heard(lambda probe: probe, 20, rng, other)
    link = Link(32, 17, [[20.0], [None]], 0, -40, 0, 0, 0)
    measured = Measurements(None, {"source": link}, {}, [], [*sink.strangers], -60, None, None)
    testbed = coopnet.load_testbed(ROOT / "examples/relay/testbed.yaml")
    review = Review(testbed, "sink", {"rx": GainRange(0, 76)}, measured)
    first, second = (each.problem for each in review.findings())
    assert "source has other settings" in first
    assert "antenna 1 of source is far weaker" in second
    sound = replace(measured, strangers=[], links={})
    assert replace(review, measured=sound).findings() == []
