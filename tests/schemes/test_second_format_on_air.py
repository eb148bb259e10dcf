# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole networks in version 2 of the air format."""

import textwrap

import pytest
from gnuradio import coopnet
from gnuradio.coopnet.radio.schedule import RadioSettings
from gnuradio.coopnet.testbed.testbed import schedule_of
from support import commands
from support.nodes import OFFLINE

RADIO = RadioSettings(2.4e9, 1e6)
DENSE = ("--code=ra", "--k=24000", "--rate=0.75", "--modulation=64qam", "--snr=28")
ADAPTIVE = """
    from dataclasses import dataclass

    import numpy as np
    from gnuradio import coopnet
    from gnuradio.coopnet.network import Flow, HeaderField, Network, Sent, Transmission

    K, MOST = 1200, 3600
    MODULATIONS = [coopnet.Modulation.named(name) for name in ("bpsk", "qpsk", "16qam", "64qam")]
    CODES = [coopnet.RaCode(K, rate=rate) for rate in (1 / 3, 1 / 2, 3 / 4)]
    HEADER = [
        HeaderField("length", 12),
        HeaderField("modulation", 2),
        HeaderField("rate", 2),
        HeaderField("weight", 24),
    ]

    def send(packets):
        symbols = np.zeros((len(packets), MOST), np.complex64)
        weights = packets.sum(axis=1, dtype=int)
        lengths = []
        for row, packet, weight in zip(symbols, packets, weights):
            sent = MODULATIONS[weight % 4].map(CODES[weight % 3].encode(packet), True)
            row[: len(sent)] = sent
            lengths.append(len(sent))
        header = {"modulation": weights % 4, "rate": weights % 3, "weight": weights * 5000}
        return Sent(symbols, header | {"length": lengths})

    def receive(source):
        packets = np.zeros((len(source.symbols), K), np.uint8)
        for i, length in enumerate(source.header["length"].astype(int)):
            if length:
                modulation, rate, weight = (int(source.header[f.name][i]) for f in HEADER[1:])
                heard, code = (source.symbols[i, :length], source.gains[i, :length]), CODES[rate]
                packets[i] = code.decode(MODULATIONS[modulation].demap(*heard, code.n, True))
                assert weight == 5000 * packets[i].sum(dtype=int)
                assert not source.gains[i, length:].any()
        return packets

    @dataclass(frozen=True)
    class Adaptive(coopnet.Scheme):
        def network(self):
            slot = Transmission("source", MOST, {"sink": "sd"}, HEADER)
            return Network({"source": send, "sink": receive}, [Flow("source", "sink", K)], [slot])

    SCHEME = Adaptive
"""


def on_air(tmp_path, data, *arguments):
    (tmp_path / "in").write_bytes(data)
    options = ("--radio=virtual", f"--input={tmp_path / 'in'}")
    return commands.coopnet_json("run", *arguments, *options, prefix=OFFLINE)


def test_each_burst_can_have_its_own_length_modulation_and_rate(tmp_path, rng):
    (tmp_path / "adaptive.py").write_text(textwrap.dedent(ADAPTIVE))
    assert on_air(tmp_path, rng.bytes(8000), tmp_path / "adaptive.py", "--snr=30")["intact"]


@pytest.mark.parametrize(
    ("protocol", "least"),
    [("direct", 2.4), pytest.param("multi-hop", 1.15, marks=pytest.mark.slow)],
)
def test_the_bits_per_sample_with_all_overhead_counted(protocol, least, tmp_path, rng):
    options = (f"--protocol={protocol}", *DENSE, "--hardware=b200")
    report = on_air(tmp_path, rng.bytes(150_000), "relay", *options)
    assert report["intact"]
    # 4.5 bits in each of 96 cells of a row of 144 samples.
    assert least < report["goodput"] / 1e6 < 3


@pytest.mark.parametrize(
    ("scheme", "version", "burst"),
    [
        (coopnet.ra_relay.RaRelay(modulation="16qam"), 1, "robust"),
        (coopnet.pnc.Pnc(), 1, "robust"),
        (coopnet.soft_nc.SoftNc(), 1, "robust"),
        (coopnet.marc.Marc(), 1, "robust"),
        (coopnet.multi_source.MultiSource(), 1, "robust"),
        (coopnet.relay.Relay(modulation="qpsk"), 2, "robust"),
        (coopnet.relay.Relay(modulation="8psk"), 2, "compact"),
    ],
)
def test_the_format_that_a_scheme_gets(scheme, version, burst):
    settings = schedule_of(scheme, RADIO).settings
    assert (settings.air_format, settings.burst) == (version, burst)


def test_version_1_cannot_time_a_long_chain():
    with pytest.raises(ValueError, match="format 1, timing travels at most 2 hops"):
        schedule_of(coopnet.relay.Relay("multi-hop", 2), RadioSettings(2.4e9, 1e6, air_format=1))
