"""What version 2 of the air format adds to the waveform."""

import numpy as np
import pytest
from gnuradio.coopnet.radio import (
    BurstDemodulator,
    BurstHeader,
    BurstLayout,
    BurstModulator,
    BurstReceiver,
    KnownSender,
)
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import air
from support.bounds import assert_rate_below

NAMES = ("network", "sender", "sequence", "hops", "ready", "finished", "complete")
headers = st.tuples(*(st.integers(0, 2**bits - 1) for bits in (6, 6, 12, 4, 1, 1, 1)))
ROBUST, COMPACT = BurstLayout(2000, version=2), BurstLayout(2000, version=2, compact=True)


def qpsk(rng, *shape):
    return 1j ** rng.integers(0, 4, shape) * np.exp(0.25j * np.pi)


def misfit(reception, payload):
    return np.mean(np.abs(reception.symbols - reception.gains * payload) ** 2)


@given(headers, st.booleans(), st.integers(0, 256), st.integers(1, 200), st.integers(-1, 200))
def test_a_burst_is_the_one_in_the_docs_and_all_comes_back(values, compact, width, symbols, room):
    rng, varies, room = np.random.default_rng(width), room >= 0, max(room, 0)
    field_bits = "".join(rng.choice(["0", "1"], width))
    length_bits = f"{symbols:0{(symbols + room).bit_length()}b}" * varies
    named = dict(zip(NAMES, values, strict=True)) | {"fields": int("0" + field_bits[::-1], 2)}
    payload = qpsk(rng, symbols)
    header, extension = air.second_header_bits(*values, length_bits + field_bits)
    described = air.burst(header, payload, extension, compact, room)

    layout = BurstLayout(symbols + room, 1, False, 2, compact, width, varies)
    sent = BurstModulator().modulate(layout, BurstHeader(**named), payload)
    assert_allclose(sent, described, atol=1e-6)
    receiver = BurstReceiver(named["network"], {named["sender"]: KnownSender(layout)}, 0.012)
    (found,) = receiver.receive(np.pad(described, (500, 3000)))
    heard = found.reception
    assert {name: getattr(heard.header, name) for name in named} == named
    assert (found.start, heard.header.version, heard.header.symbols) == (500, 2, symbols)
    assert_allclose(heard.symbols / heard.gains, payload, atol=0.05)


@pytest.mark.parametrize("ppm", [-5, 1.7])
@pytest.mark.parametrize("paths", [((0, 1),), air.THREE_PATHS, ((0, 0.7), (12, 1))])
@pytest.mark.parametrize("snr_db", [6, 25])
def test_a_compact_burst_gives_its_offset_gains_and_noise(ppm, paths, snr_db, rng):
    payloads = qpsk(rng, 8, 2000)
    receptions = air.over_the_air(COMPACT, payloads, snr_db, rng, paths, ppm)
    assert_allclose([each.offset * air.RATE for each in receptions], ppm * 2400, atol=25)
    snr = np.mean([each.snr for each in receptions])
    assert 10 * np.log10(snr) == pytest.approx(snr_db, abs=0.7)
    assert np.mean(list(map(misfit, receptions, payloads))) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize(
    ("bursts", "rate"), [(500, 2e-2), pytest.param(20_000, 2e-3, marks=pytest.mark.slow)]
)
@pytest.mark.parametrize(("compact", "snr_db"), [(False, -5), (True, 3)])
def test_few_headers_are_missed_at_the_lowest_snr(compact, snr_db, bursts, rate, rng):
    layout = BurstLayout(0, version=2, compact=compact, field_bits=64)
    receptions = air.over_the_air(layout, [None] * bursts, snr_db, rng, air.THREE_PATHS)
    assert_rate_below(receptions.count(None), bursts, rate)


def test_bursts_of_every_kind_and_length_can_follow_each_other_closely(rng):
    varying = BurstLayout(3000, version=2, compact=True, varies=True, field_bits=5)
    layouts = [ROBUST, COMPACT, varying, BurstLayout(300)]
    ppms, order = rng.uniform(-5, 5, 4), rng.integers(0, 4, 150)
    lengths = [[2000, 2000, rng.integers(1, 3001), 300][sender] for sender in order]
    lengths = np.where(rng.random(150) < 0.3, 0, lengths)
    pieces = []
    for sender, length in zip(order, lengths, strict=True):
        payload = qpsk(rng, length) if length else None
        sent = BurstModulator().modulate(layouts[sender], BurstHeader(sender=sender), payload)
        pieces.append(air.propagate(sent, ppms[sender], 50)[: len(sent) + 100])
    samples = np.concatenate([*pieces, np.zeros(3000)])
    receiver = BurstReceiver(0, dict(enumerate(map(KnownSender, layouts))), 0.012, 2400)
    heard = [
        each.reception for each in receiver.receive(samples + air.noise(len(samples), 20, rng))
    ]
    assert [(each.header.sender, len(each.symbols)) for each in heard] == list(
        zip(order, lengths, strict=True)
    )


@pytest.mark.parametrize("other", [BurstLayout(2000), COMPACT])
def test_a_burst_of_another_format_gives_its_header_alone(other, rng):
    sent = BurstModulator().modulate(other, BurstHeader(sequence=7), qpsk(rng, 2000))
    (found,) = air.receiver(ROBUST).receive(np.pad(sent, (300, 5000)))
    assert (found.reception.header.sequence, len(found.reception.symbols)) == (7, 0)


@pytest.mark.parametrize("disjoint", [False, True])
@pytest.mark.parametrize("streams", [2, 8])
def test_compact_streams_of_different_lengths_share_a_slot(streams, disjoint, rng):
    layout = BurstLayout(1500, streams, disjoint, 2, compact=True, field_bits=30, varies=True)
    payloads = [qpsk(rng, length) for length in (1500, *rng.integers(700, 1500, streams - 1))]
    heard = air.noise(layout.samples + 400, 20, rng)
    for stream, payload in enumerate(payloads):
        header = BurstHeader(fields=2**29 + stream)
        sent = BurstModulator().modulate(layout, header, payload, stream)
        heard[200:][: len(sent)] += sent * np.exp(1j * stream)
    slot = BurstDemodulator().demodulate(layout, heard[None], 200)
    assert [each.header.fields - 2**29 for each in slot] == list(range(streams))
    explained = [
        np.pad(h.gains * x, (0, 1500 - len(x))) for h, x in zip(slot, payloads, strict=True)
    ]
    rest = slot[0].symbols - (explained[0] if disjoint else sum(explained))
    assert 0.8 < np.mean(np.abs(rest) ** 2) < 1.2 + 0.15 * streams


def test_the_level_and_the_clipping_are_measured(rng):
    sent = 3 * BurstModulator().modulate(COMPACT, BurstHeader(), qpsk(rng, 2000))
    parts = np.clip(sent.view(np.float32), -1, 1)
    (found,) = air.receiver(COMPACT).receive(np.pad(parts.view(np.complex64), (300, 3000)))
    head = parts[: 2 * 576]
    assert found.reception.clipped == pytest.approx(np.mean(np.abs(head) == 1), rel=0.03)
    assert found.reception.level == pytest.approx(2 * np.mean(head**2), rel=0.01)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: BurstLayout(10, compact=True), "need version 2"),
        (lambda: BurstLayout(10, version=3), "version must be from 1 to 2"),
        (lambda: BurstLayout(10, version=2, field_bits=257), "at most 256"),
        (lambda: BurstLayout(10, 9, version=2, compact=True), "room for 8 streams"),
        (lambda: BurstHeader(fields=-1), "0 or more"),
        (lambda: BurstHeader(fields=2**256), "up to 256 bits"),
        (lambda: BurstModulator().modulate(COMPACT, BurstHeader(), [1]), "have 2000 symbols"),
    ],
)
def test_what_cannot_be_sent_is_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
