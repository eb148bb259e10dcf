import numpy as np
import pytest
from gnuradio.coopnet import RaCode
from gnuradio.coopnet.radio import BurstDemodulator, BurstHeader, BurstLayout, BurstModulator
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import air
from support.bounds import assert_rate_below, assert_rate_near

LAYOUT = BurstLayout(4000)
FIELDS = ("network", "sender", "sequence", "side", "hops", "ready", "finished")
headers = st.tuples(
    *(st.integers(0, 2**bits - 1) for bits in (6, 6, 12)),
    st.integers(-(2**15), 2**15 - 1).map(lambda steps: steps / 256),
    st.integers(0, 3),
    st.booleans(),
    st.booleans(),
)


def bpsk(rng, *shape):
    return rng.choice([-1.0, 1.0], shape)


def qpsk(rng, *shape):
    return (bpsk(rng, *shape) + 1j * bpsk(rng, *shape)) / np.sqrt(2)


def one_burst(rng, layout=LAYOUT, **channel):
    payload = bpsk(rng, layout.symbols)
    return payload, air.propagate(
        BurstModulator().modulate(layout, BurstHeader(), payload), **channel
    )


def misfit(reception, payload):
    """1 if the gains and the noise level are right."""
    return np.mean(np.abs(reception.symbols - reception.gains * payload) ** 2)


@given(headers, st.integers(1, 300))
def test_a_burst_is_the_one_in_the_docs_and_its_header_comes_back(fields, symbols):
    payload = qpsk(np.random.default_rng(symbols), symbols)
    described = air.burst(air.header_bits(*fields, True), payload)
    sent = BurstModulator().modulate(BurstLayout(symbols), BurstHeader(*fields), payload)
    assert_allclose(sent, described, atol=1e-6)
    (found,) = air.receiver(LAYOUT).receive(np.pad(described, (500, 9000)))
    assert tuple(getattr(found.reception.header, name) for name in FIELDS) == fields
    assert found.start == 500


@pytest.mark.parametrize(("symbols", "extra"), [(4000, 0.98), (8000, 0.75), (48_000, 0.54)])
def test_the_overhead(symbols, extra):
    assert BurstLayout(symbols).samples <= round(symbols * (1 + extra))


def test_even_a_constant_payload_stays_clear_of_full_scale():
    samples = BurstModulator().modulate(BurstLayout(500_000), BurstHeader(), np.ones(500_000))
    assert 10 * np.log10(np.mean(np.abs(samples) ** 2)) == pytest.approx(-12, abs=0.05)
    assert np.abs(samples.view(np.float32)).max() < 0.99


def test_no_payload_can_drive_the_converter_past_full_scale():
    payload = np.resize([np.nan, np.inf, 1e6, 1e30, 1], 4000)
    samples = BurstModulator().modulate(LAYOUT, BurstHeader(), payload)
    assert np.all(np.abs(samples.view(np.float32)) < 1)


@pytest.mark.parametrize("ppm", [-5, 0, 1.7, 5])
@pytest.mark.parametrize("paths", [((0, 1),), air.THREE_PATHS, ((0, 0.7), (12, 1))])
@pytest.mark.parametrize("snr_db", [-5, 25])
def test_offset_gains_and_noise_are_estimated(ppm, paths, snr_db, rng):
    payloads = qpsk(rng, 8, 4000)
    receptions = air.over_the_air(LAYOUT, payloads, snr_db, rng, paths, ppm)
    assert_allclose([each.offset * air.RATE for each in receptions], ppm * 2400, atol=25)
    assert 10 * np.log10(np.mean([each.snr for each in receptions])) == pytest.approx(
        snr_db, abs=0.7
    )
    assert np.mean(list(map(misfit, receptions, payloads))) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("snr_db", [-5, 0])
def test_llrs_predict_their_own_errors(snr_db, rng):
    payloads = bpsk(rng, 100, 4000)
    receptions = air.over_the_air(LAYOUT, payloads, snr_db, rng, air.THREE_PATHS)
    llr = np.array([air.llr_of(each, 4000) for each in receptions])
    for low in (0, 1, 2, 3):
        chosen = (low <= np.abs(llr)) & (np.abs(llr) < low + 1)
        predicted = np.mean(1 / (1 + np.exp(np.abs(llr[chosen]))))
        assert np.mean((llr * payloads)[chosen] < 0) == pytest.approx(predicted, rel=0.12)


@pytest.mark.slow
def test_few_bursts_are_missed_at_minus_5_db(rng):
    bursts = 40_000
    receptions = air.over_the_air(BurstLayout(0), [None] * bursts, -5, rng, air.THREE_PATHS)
    assert_rate_below(receptions.count(None), bursts, 2e-3)


# With ideal synchronisation and channel knowledge, FER is 1e-2 at these SNRs (docs/ra-relay.md).
@pytest.mark.quick_every(2)
@pytest.mark.parametrize(("rate", "ideal_db"), [(1 / 2, -1.33), (1 / 4, -4.94)])
def test_the_radio_costs_under_three_quarters_of_a_db(rate, ideal_db, rng):
    code = RaCode(2000, rate=rate)
    bits = rng.integers(0, 2, (1200, 2000))
    receptions = air.over_the_air(
        BurstLayout(code.n), 2.0 * code.encode(bits) - 1, ideal_db + 0.75, rng
    )
    decoded = code.decode([air.llr_of(each, code.n) for each in receptions])
    assert_rate_below(np.any(decoded != bits, axis=1).sum(), 1200, 1e-2)


def test_a_long_burst_survives_clock_drift(rng):
    layout = BurstLayout(192_000)
    payload, samples = one_burst(rng, layout, ppm=5)
    (found,) = air.receiver(layout).receive(samples + air.noise(len(samples), 4, rng))
    wrong = np.sum(air.llr_of(found.reception, 0) * payload < 0)
    assert_rate_below(wrong, len(payload), 0.0160)  # ideal BPSK, 0.4 dB lower


def test_pilots_follow_a_wandering_phase(rng):
    payload, samples = one_burst(rng)
    samples *= air.unit(np.cumsum(rng.normal(0, 0.005, len(samples))).astype(np.float32))
    (found,) = air.receiver(LAYOUT).receive(samples + air.noise(len(samples), 15, rng))
    assert 10 * np.log10(found.reception.snr) > 14
    assert misfit(found.reception, payload) < 1.15


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_neither_level_nor_dc_offset_nor_chunking_matters(scale, rng):
    _, samples = one_burst(rng, ppm=3, delay=3000)
    samples += air.noise(len(samples), 0, rng)
    (plain,) = air.receiver(LAYOUT).receive(samples)
    receiver = air.receiver(LAYOUT)
    pieces = np.split(scale * (samples + 3 - 2j), np.sort(rng.integers(0, len(samples), 40)))
    (moved,) = (burst for piece in pieces for burst in receiver.receive(piece))
    assert_allclose(air.llr_of(moved.reception, 0), air.llr_of(plain.reception, 0), atol=0.02)


def test_samples_that_are_not_numbers_harm_only_their_own_cells(rng):
    payload, samples = one_burst(rng)
    samples = np.tile(samples + air.noise(len(samples), 15, rng), 2)
    samples[[10, 5000]], samples[[20, 5001]] = np.nan, np.inf
    for found in (bursts := air.receiver(LAYOUT).receive(samples)):
        assert_array_equal(np.sign(air.llr_of(found.reception, 0)), payload)
    assert len(bursts) == 2


@pytest.mark.slow
def test_a_minute_of_noise_holds_no_burst(rng):
    receiver = air.receiver(LAYOUT)
    assert [burst for _ in range(60) for burst in receiver.receive(air.noise(10**6, 0, rng))] == []


def test_silence_and_tones_hold_no_burst(rng):
    receiver = air.receiver(LAYOUT)
    assert receiver.receive(np.zeros(50_000)) == []
    for frequency in rng.uniform(-0.5, 0.5, 50):
        assert receiver.receive(np.exp(2j * np.pi * frequency * np.arange(20_000))) == []


def shared_slot(layout, payloads, antennas, snr_db, rng):
    """Each sender has its own channel to each antenna, and small errors of time and frequency."""
    heard = air.noise(antennas * (layout.samples + 600), snr_db, rng).reshape(antennas, -1)
    for stream, payload in enumerate(payloads):
        if payload is not None:
            sent = BurstModulator().modulate(layout, BurstHeader(sender=stream), payload, stream)
            ppm, delay = rng.uniform(-0.01, 0.01), rng.uniform(297, 302)
            for row in heard:
                paths = ((0, 1), (rng.uniform(1, 3), 0.5 * np.exp(7j * rng.random())))
                row += air.propagate(sent, ppm, delay, paths, rng.uniform(0, 7))[: len(row)]
    return BurstDemodulator(air.CARRIER / air.RATE).demodulate(layout, heard, 300)


@pytest.mark.parametrize(("streams", "antennas"), [(1, 4), (2, 1), (4, 2), (8, 4), (32, 2)])
def test_senders_can_overlap_in_time(streams, antennas, rng):
    payloads = bpsk(rng, streams, 3000)
    slot = shared_slot(BurstLayout(3000, streams), payloads, antennas, 10, rng)
    assert [each.header.sender for each in slot] == list(range(streams))
    explained = sum(
        each.gains * np.tile(x, antennas) for each, x in zip(slot, payloads, strict=True)
    )
    # Every sender's error of estimation adds to the noise.
    assert 0.9 < np.mean(np.abs(slot[0].symbols - explained) ** 2) < 1.1 + 0.05 * streams


@pytest.mark.parametrize("streams", [2, 3, 8])
def test_senders_can_take_disjoint_subcarriers_and_fall_silent(streams, rng):
    payloads = [None, *qpsk(rng, streams - 1, 1000)]
    slot = shared_slot(BurstLayout(1000, streams, disjoint=True), payloads, 1, 10, rng)
    assert slot[0] is None
    for reception, payload in zip(slot[1:], payloads[1:], strict=True):
        assert misfit(reception, payload) == pytest.approx(1, abs=0.25)
        assert np.mean(np.abs(reception.gains) ** 2) == pytest.approx(10 * streams, rel=0.25)


def test_the_channel_model_has_the_snr_that_it_says(rng):
    _, samples = one_burst(rng, BurstLayout(96_000), delay=0)
    noisy = (samples + air.noise(len(samples), 0, rng))[: 1013 * 144]
    clean, heard = (np.fft.fft(x[: 1013 * 144].reshape(-1, 144)[:, 16:]) for x in (samples, noisy))
    cells = (heard * clean.conj()).real[:, air.SUBCARRIERS]
    assert_rate_near(np.sum(cells < 0), cells.size, 0.07865)  # BPSK at 0 dB


def test_a_strong_burst_is_not_taken_for_a_side_lobe_at_a_remembered_frequency(rng):
    layout, heard = BurstLayout(300), 0
    # The prefixes of all rows add up when the error is one cycle per row, which is 2.9 ppm.
    for _ in range(400):
        header, receiver = BurstHeader(sequence=rng.integers(4096)), air.receiver(layout)
        sent = BurstModulator().modulate(layout, header, rng.choice([-1.0, 1.0], 300))
        paths = tuple((delay, gain * np.exp(7j * rng.random())) for delay, gain in air.THREE_PATHS)
        for ppm in (0, rng.uniform(-3.1, -2.7)):
            arrived = air.propagate(sent, ppm, rng.uniform(0, 30), paths)
            heard += len(receiver.receive(arrived + air.noise(len(arrived), 20, rng)))
    assert heard == 800
