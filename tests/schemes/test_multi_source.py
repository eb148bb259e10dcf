"""The scheme's own flowgraph, against closed forms and an independent floating-point program."""

from dataclasses import dataclass

import numpy as np
import pytest
from gnuradio import coopnet
from gnuradio.coopnet import multi_source
from gnuradio.coopnet.schemes.multi_source import MultiSource, NetworkCode
from gnuradio.coopnet.schemes.multi_source.theory import vandermonde_precoder
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import norm
from support import commands, models
from support.block_cases import random_bits, signs
from support.cases.multi_source import masks, packets
from support.flowgraphs import through

# BER at 5, 10 and 15 dB, by the number of sources and the coherence.
REFERENCE = {
    (3, 1): (2.38e-2, 1.68e-3, 7.0e-5),
    (4, 1): (1.95e-2, 7.46e-4, 1.2e-5),
    (3, 32): (3.11e-2, 3.91e-3, 3.9e-4),
    (4, 32): (3.37e-2, 4.70e-3, 5.3e-4),
}
G3 = NetworkCode(3)


def measure(scheme, snr_db, frames, channel="rayleigh", **links):
    conditions = coopnet.Conditions(links=links, channel=channel)
    (point,) = coopnet.sweep(scheme, [snr_db], conditions, frames, frames, workers=1)
    return point


def alone(snr_db):
    snr = 10 ** (snr_db / 10)
    return (1 - np.sqrt(snr / (1 + snr))) / 2


def assert_ber_near(point, expected, slack=0.0):
    """The 95 % interval is doubled in width, and must be narrow enough to tell something."""
    low, high = point.ber + 2 * (np.array(point.ber_interval) - point.ber)
    assert low / (1 + slack) < expected < high * (1 + slack)
    assert point.ber_interval[1] < 2.5 * point.ber_interval[0]


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(("sources", "coherence"), REFERENCE)
@pytest.mark.parametrize(
    ("snr_db", "frames"), [(5, 30_000), pytest.param(10, 300_000, marks=pytest.mark.slow)]
)
def test_the_ber_is_the_references(sources, coherence, snr_db, frames):
    point = measure(MultiSource(sources, k=96, coherence=coherence), snr_db, frames)
    # The reference's slow fade never changes between a bit and its parity; ours does 1 in 32 times.
    assert_ber_near(point, REFERENCE[sources, coherence][snr_db // 5 - 1], 0.03)


@pytest.mark.parametrize(
    ("sources", "coherence", "order"), [(3, 1, 3), (4, 1, 4), (3, 32, 2), (4, 32, 2)]
)
def test_the_union_bound_nears_the_reference_and_has_its_slope(sources, coherence, order):
    bound = multi_source.union_bound(NetworkCode(sources), [5, 10, 15, 50, 60], coherence)
    ratio = bound[:3] / REFERENCE[sources, coherence]
    assert (ratio > 0.95).all()
    assert ratio[2] < 1.5
    assert np.log10(bound[3] / bound[4]) == pytest.approx(order, abs=0.01)


def test_the_union_bound_of_repetition_is_two_branch_combining():
    code, mu = NetworkCode(matrix=np.eye(2)), np.sqrt(5 / 6)  # each axis has half of 10 dB

    def combined(branches):
        terms = {2: (1, 2), 4: (1, 4, 10, 20)}[branches]
        return ((1 - mu) / 2) ** branches * np.polyval(terms[::-1], (1 + mu) / 2)

    assert multi_source.union_bound(code, 10) == pytest.approx(combined(2) + combined(4))


def test_without_cooperation_it_is_bpsk_at_full_power():
    scheme = MultiSource(k=96, cooperation=False)
    assert_ber_near(measure(scheme, 10, 10_000), alone(10))
    assert_ber_near(measure(scheme, 3, 3000, "awgn"), norm.sf(np.sqrt(2 * 10**0.3)))
    assert multi_source.uncooperative_ber(10) == pytest.approx(alone(10))


def test_an_uncoded_bit_costs_one_symbol():
    assert measure(MultiSource(k=96), 5, 3).ebn0_db == pytest.approx(5)


@pytest.mark.parametrize("sources", [2, 3, 4])
def test_the_precoder_is_unitary_and_has_full_diversity(sources):
    precoder = vandermonde_precoder(sources)
    assert_allclose(precoder @ precoder.conj().T, np.eye(sources), atol=1e-12)
    points = signs(models.all_messages(sources)) @ precoder.T
    gaps = np.abs(points[:, None] - points).min(axis=2)
    assert (gaps + np.eye(len(points)) > 0.05).all()


def test_the_precoded_ber_is_that_of_a_plain_search(rng):
    messages, draws = models.all_messages(3), 100_000
    points = signs(messages) @ vandermonde_precoder(3).T
    fades, noise = rng.normal(0, 0.5**0.5, (2, draws, 6)).view(complex)
    sent = rng.integers(8, size=draws)
    misses = np.abs((2 * fades * points[sent] + noise)[:, None] - 2 * fades[:, None] * points)
    plain = np.mean(messages[(misses**2).sum(axis=2).argmin(axis=1)] != messages[sent])
    ber, error = multi_source.precoded_ber(3, 20 * np.log10(2), draws)
    assert abs(ber - plain) < 3.3 * np.sqrt(2) * error < 0.1 * plain


@pytest.mark.quick_every(2)
@pytest.mark.parametrize("snr_db", [5, 15, pytest.param(20, marks=pytest.mark.slow)])
def test_cooperation_wins_with_peers_10_db_better(snr_db):
    point = measure(
        MultiSource(4, k=200), snr_db, {5: 5000, 15: 45_000, 20: 300_000}[snr_db], peer=snr_db + 10
    )
    # The gap widens with the SNR, so there is no floor.
    assert point.ber_interval[1] < alone(snr_db) / {5: 1.5, 15: 30, 20: 100}[snr_db]


def test_sources_that_hear_nothing_repeat_themselves():
    mu = np.sqrt(5 / 6)
    point = measure(MultiSource(4, k=96), 10, 30_000, peer=-100)
    assert_ber_near(point, ((1 - mu) / 2) ** 2 * (2 + mu))


@pytest.mark.parametrize(
    ("own_lost", "parity_lost", "mask"),
    [(False, False, 0b101), (False, True, 0b001), (True, False, 0b100), (True, True, 0b010)],
)
@pytest.mark.parametrize("loss", ["one wrong bit", "erased"])
def test_a_parity_holds_only_what_was_heard_intact(own_lost, parity_lost, mask, loss, rng):
    sent = packets(203, 4, rng)
    heard = 4 * signs(np.array([sent[0], sent[1] ^ sent[2]]))
    if loss == "erased":
        heard[[own_lost, parity_lost]] = 0
    else:
        heard[[own_lost, parity_lost], :, -1] *= -1  # padding, which no CRC covers
        heard[[own_lost, parity_lost], :2, -1] *= -1
        heard[[own_lost, parity_lost], :2, 77] *= -1
    former = coopnet.parity_former(G3, 2, 203)
    parity, said = through(former, sent[1], *heard, *masks(4, 0b110))
    assert_array_equal(said, [mask] * 4)
    assert_array_equal(parity, np.bitwise_xor.reduce(sent[mask >> np.arange(3) & 1 == 1]).ravel())


def test_a_source_that_the_first_group_missed_adds_its_own_packet(rng):
    first, second, third = packets(96, 1, rng)
    inputs = second, 4 * signs(first), 4 * signs(third), *masks(1, 0b100)
    parity, said = through(coopnet.parity_former(G3, 2, 96), *inputs)
    assert_array_equal(said, [0b111])
    assert_array_equal(parity, (first ^ second ^ third).ravel())


def test_a_parity_of_two_equal_packets_counts_as_heard(rng):
    first, second, _ = packets(96, 1, rng)
    inputs = second, 4 * signs(first), 4 * signs(second ^ second), *masks(1, 0b110)
    parity, said = through(coopnet.parity_former(G3, 2, 96), *inputs)
    assert_array_equal(said, [0b101])
    assert_array_equal(parity, (first ^ second).ravel())


@pytest.mark.parametrize("decoder", ["ml", "osd"])
def test_each_frame_is_decoded_under_its_own_masks(decoder, rng):
    frames, messages = 60, models.all_messages(3)
    said = rng.integers(0, 8, (3, frames))
    llr = rng.normal(0, 3, (6, frames, 5)).astype(np.float32)
    block = coopnet.network_decoder(3, 5, decoder, soft=True)
    soft = np.reshape(through(block, *llr, *said.astype(np.float32)), (3, frames, 5))
    for frame in range(frames):
        matrix = said[:, frame] >> np.arange(3)[:, None] & 1
        scores = np.hstack([messages, messages @ matrix % 2]) @ llr[:, frame]
        expected = [scores[b == 1].max(axis=0) - scores[b == 0].max(axis=0) for b in messages.T]
        assert_array_equal(soft[:, frame] > 0, np.array(expected) > 0)
        if decoder == "ml":
            assert_allclose(soft[:, frame], expected, atol=1e-4)


@pytest.mark.parametrize("mask", [np.nan, np.inf, -1, 0.5, 4, 1e30])
def test_a_parity_with_a_nonsensical_mask_is_ignored(mask, rng):
    bits, block = random_bits(rng, 2, 50), coopnet.network_decoder(2, 50)
    decoded = through(block, *signs(bits), *-1e9 * signs(bits), *masks(1, mask, mask))
    assert_array_equal(decoded, bits)
    assert block.faults() == {"bad mask": 2}


@dataclass(frozen=True)
class WithACut(MultiSource):
    """One source's bursts reach no peer if it is `silent`, and never the destination."""

    links = MultiSource.links | {"cut": "from that source"}
    victim = "source1"
    silent = True

    def _sent_by(self, number):
        sent = super()._sent_by(number)
        for each in sent if f"source{number}" == self.victim else ():
            heard = each.listeners.items()
            each.listeners |= {port: "cut" for port, link in heard if self.silent or link == "sd"}
        return sent


@pytest.mark.quick_every(5)
@pytest.mark.parametrize("outer", ["none", "convolutional", "ra"])
@pytest.mark.parametrize("victim", [1, 3])
@pytest.mark.parametrize("silent", [True, False], ids=["silent", "heard only by its peers"])
def test_a_lost_source_harms_no_other(outer, victim, silent, tmp_path, rng):
    files = [tmp_path / name for name in "abcd"]
    for file in files:
        file.write_bytes(rng.bytes(1000))
    scheme = type("Cut", (WithACut,), {"victim": f"source{victim}", "silent": silent})
    conditions = coopnet.Conditions(16, {"cut": -100})
    deliveries = coopnet.run(scheme(4, outer=outer), files, conditions=conditions)
    assert [d.intact for d in deliveries] == [n != victim or not silent for n in (1, 2, 3, 4)]


@pytest.mark.quick_every(2)
@pytest.mark.parametrize(
    "options",
    [[], ["--outer=convolutional", "--snr=6"], ["--outer=ra", "--snr=3"], ["--no-cooperation"]],
    ids=" ".join,
)
def test_four_files_of_different_lengths_arrive(options, tmp_path, rng):
    sent = [rng.bytes(size) for size in (20_000, 0, 114, 5001)]
    for number, data in enumerate(sent, 1):
        (tmp_path / str(number)).write_bytes(data)
    inputs = [f"--input={tmp_path / name}" for name in "1234"]
    commands.coopnet_json(
        "run", "multi-source", "--sources=4", *inputs, "--output", tmp_path, *options
    )
    assert [(tmp_path / f"source{n}-destination.bin").read_bytes() for n in "1234"] == sent


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("sources", [2, 5, 16])
def test_every_size_of_network_recovers_a_source_from_parities_alone(sources, tmp_path, rng):
    files = [tmp_path / str(number) for number in range(sources)]
    for file in files:
        file.write_bytes(rng.bytes(300))
    scheme = type("Cut", (WithACut,), {"silent": False})(sources)
    deliveries = coopnet.run(scheme, files, conditions=coopnet.Conditions(20, {"cut": -100}))
    assert all(delivery.intact for delivery in deliveries)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"sources": 17}, "sources must be from 2 to 16, not 17"),
        ({"sources": 4, "matrix": G3}, "sources is 4, but the matrix is for 3"),
        ({"k": 50}, "k=50 is too short for a packet"),
        ({"sources": 16, "k": 5000}, "16 sources take up to 4096 symbols per packet, not 5000"),
        ({"sources": 16, "k": 3000, "outer": "ra"}, "up to 4096 symbols per packet, not 6000"),
        ({"coherence": 0}, "coherence must be from 1 to 4096, not 0"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(ValueError, match=message):
        MultiSource(**settings)
