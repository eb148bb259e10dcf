"""Through the scheme's own flowgraph, against an independent floating-point program."""

import numpy as np
import pytest
from gnuradio import coopnet
from gnuradio.coopnet.schemes.pnc import Pnc, Shape, ergodic_capacity, outage
from scipy.special import exp1
from scipy.stats import gamma
from support import commands, models
from support.bounds import assert_rate_below, assert_rate_near
from support.flowgraphs import through

slow = pytest.mark.slow

# The sensor's Es/N0 for FER 1e-1 and 1e-2 of the XOR, by decoder and power ratio.
DECODERS = {
    ("acnc", 1): (-2.44, -2.23),
    ("acnc", 2): (-3.92, -3.69),
    ("acnc", 0.5): (-0.91, -0.68),
    ("acnc3", 1): (-2.44, -2.23),
    ("acnc3", 2): (-3.41, -3.18),
    ("acnc3", 0.5): (-0.38, -0.18),
    ("cnc2", 1): (-1.93, -1.74),
    ("cnc2", 2): (-3.13, -2.92),
    ("cnc2", 0.5): (-0.11, 0.08),
    ("cnc1", 2): (-3.93, -3.67),
    ("cnc1", 0.5): (-0.92, -0.66),
}
# The same for four sensors in Rayleigh fading, by detector.
DETECTORS = {"ml": (-3.7, -1.0), "wl-mmse": (-2.7, 1.6), "wl-zf": (-1.8, 2.9), "zf": (6.9, 17.2)}


def point(snr_db, frames, channel="awgn", **settings):
    scheme, conditions = Pnc(**{"measure": "relay"} | settings), coopnet.Conditions(channel=channel)
    return coopnet.sweep(scheme, [snr_db], conditions, frames, frames, workers=1 + (frames > 3000))[
        0
    ]


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(("decoder", "alpha"), DECODERS)
@pytest.mark.parametrize(("level", "frames"), [(0, 400), pytest.param(1, 2000, marks=slow)])
def test_the_decoders_are_within_a_tenth_of_a_db(decoder, alpha, level, frames):
    snr_db, fer = DECODERS[decoder, alpha][level], 0.1 ** (level + 1)
    settings = {"sensors": 1, "alpha": alpha, "decoder": decoder, "detector": "wl-mmse"}
    assert point(snr_db + 0.1, frames, **settings).fer_interval[1] < fer
    if level == 0:  # far better would mean that the decoder knows what it should not
        assert point(snr_db - 0.4, 60, **settings).fer_interval[0] > fer


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("detector", [*DETECTORS, "sphere"])
@pytest.mark.parametrize(("level", "frames"), [(0, 1200), pytest.param(1, 12_000, marks=slow)])
def test_the_detectors_agree_with_the_reference(detector, level, frames):
    # Fading makes these curves so shallow that 0.4 dB changes FER by only a tenth to a half.
    snr_db, fer = DETECTORS.get(detector, DETECTORS["ml"])[level], 0.1 ** (level + 1)
    low, high = point(snr_db, frames, "rayleigh", alpha=1, detector=detector).fer_interval
    assert low / 1.1 < fer < high * 1.3


@pytest.mark.slow
def test_the_list_is_within_three_tenths_of_a_db_of_ml(rng):
    # The same fades and noise for both, so that few frames can tell them apart.
    code, lost = coopnet.RaCode(500, systematic=False), {"ml": [], "sphere": []}
    for _ in range(300):
        bits = rng.integers(0, 2, (8, code.k))
        fade, noise = (rng.normal(size=(4, 2 * n)).view(complex) / np.sqrt(2) for n in (4, code.n))
        for detector, snr_db in (("ml", -4), ("sphere", -3.7)):
            state = np.tile(fade, 2) * 10 ** (snr_db / 20)
            logs = coopnet.detect_pairs(
                state @ (2.0 * code.encode(bits) - 1) + noise, state, detector
            )
            lost[detector] += list(
                np.any(coopnet.acnc_decode(code, logs) != bits[:4] ^ bits[4:], axis=1)
            )
    ml, sphere = np.array(lost["ml"]), np.array(lost["sphere"])
    assert_rate_below(np.sum(sphere & ~ml), np.sum(sphere != ml), 0.5)


def test_more_passes_help_a_linear_detector():
    settings = {"sensors": 10, "k": 500, "alpha": 1, "detector": "wl-mmse"}
    once, often = (point(-8.5, 600, "rayleigh", detector_passes=n, **settings) for n in (1, 4))
    assert often.fer_interval[1] < once.fer_interval[0]


def test_four_files_go_up_and_four_come_down_in_six_slots(tmp_path, rng):
    files = [rng.bytes(size) for size in (0, 1, 239, 5000, 20_000, 777, 3000, 12_345)]
    for index, data in enumerate(files):
        (tmp_path / str(index)).write_bytes(data)
    inputs = [f"--input={tmp_path / str(index)}" for index in range(8)]
    options = ("--sensors", 4, "--snr", 20, "--channel", "rayleigh", "--output", tmp_path)
    result = commands.coopnet("run", "pnc", *options, *inputs)
    assert (result.returncode, "8 messages in 6 slots" in result.stdout) == (0, True)
    names = [f"sensor{j}-destination" for j in range(1, 5)] + [
        f"destination-sensor{j}" for j in range(1, 5)
    ]
    assert [(tmp_path / f"{name}.bin").read_bytes() for name in names] == files


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    "settings",
    [
        {"sensors": 1, "destination_antennas": 1},
        {"sensors": 1, "relay_antennas": 3},
        {"sensors": 2, "relay_antennas": 3, "downlink": "published", "detector": "zf"},
        {"sensors": 3, "precoder": "none", "decoder": "cnc1"},
        {"sensors": 16, "detector": "wl-mmse"},
        {"sensors": 2, "measure": "relay"},
    ],
    ids=str,
)
def test_other_shapes_deliver(settings, tmp_path, rng):
    (tmp_path / "in").write_bytes(rng.bytes(500))
    deliveries = coopnet.run(Pnc(k=400, **settings), tmp_path / "in")
    assert [delivery.intact for delivery in deliveries] == [True] * len(deliveries)


@pytest.mark.parametrize("dead", ["sr", "dr", "rs", "rd"])
def test_a_dead_link_delivers_nothing_rather_than_something_wrong(dead, tmp_path, rng):
    for name in "abcd":
        (tmp_path / name).write_bytes(rng.bytes(2000))
    conditions = coopnet.Conditions(10, {dead: -100})
    deliveries = coopnet.run(Pnc(2, k=400), [tmp_path / name for name in "abcd"], None, conditions)
    alive = {"rs": [True, True, False, False], "rd": [False, False, True, True]}.get(
        dead, [False] * 4
    )
    assert [(each.intact, each.bytes_delivered > 0) for each in deliveries] == list(
        zip(alive, alive, strict=True)
    )


@pytest.mark.parametrize("wrong", ["nothing", "another pair", "the sensor alone", "one bit"])
def test_a_wrong_xor_is_never_data(wrong, rng):
    code = coopnet.RaCode(200, systematic=False)
    packets = [models.packet(200, models.DATA, 0, rng.bytes(14)) for _ in range(4)]
    ends = [(1, "sensor"), (1, "destination"), (2, "sensor"), (2, "destination")]
    s1, m1, s2, m2 = (p ^ models.pnc_mask(200, *end) for p, end in zip(packets, ends, strict=True))
    xors = {"nothing": 0 * s1, "another pair": s2 ^ m2, "the sensor alone": s1}
    xor = xors.get(wrong, s1 ^ m1 ^ np.eye(200, dtype=np.uint8)[70])
    heard = np.complex64(2.0 * code.encode([xor, s1 ^ m1]) - 1) * 5
    _, got = through(coopnet.pnc.sensor(code), np.tile(packets[0], 2), heard, np.complex64([5, 5]))
    receiver = coopnet.depacketiser(200)
    assert through(receiver, got)[0].tobytes() == np.packbits(packets[1])[7:21].tobytes()
    # An erased XOR is an empty slot, which is no fault.
    assert receiver.faults().get("bad packet", 0) == (wrong != "nothing")


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--sensors", 17], "sensors must be from 1 to 16, not 17"),
        (["--relay-antennas", 3], "relay_antennas must be 4 or more, not 3"),
        (["--destination-antennas", 3], "destination_antennas must be 4 or more, not 3"),
        (["--sensors", 8, "--detector", "ml"], "use 'sphere'"),
        (["--decoder", "cnc2", "--detector-passes", 2], "no soft output"),
        (["--alpha", 0], "alpha must be from"),
        (["--sensors", 16, "--k", 100_000], "over the limit"),
        (["--input", "-"], "cannot feed several flows"),
        (["--radio", "virtual", "--measure", "relay"], "runs only in simulation"),
        (["--radio", "virtual", "--sensors", 7], "on radios, sensors must be at most 6"),
    ],
)
def test_bad_settings_are_named(options, message):
    result = commands.coopnet("run", "pnc", *options)
    assert (result.returncode, message in result.stderr) == (2, True), result.stderr


def test_eb_n0_counts_every_antenna_and_slot():
    # Four sensors and six antennas send once; the relay has four slots and one of four streams.
    assert point(0, 8, measure="ends").ebn0_db == pytest.approx(10 * np.log10((10 + 8) * 3 / 8))
    # To arrive as strongly as four sensors, six antennas need less power than those: for each, its
    # share of the trace of the inverse of H H*, where H is six columns of a 4-point DFT.
    turns = np.exp(2j * np.pi * (np.arange(4, 10) // 4 / 4 - np.outer(range(4), range(4, 10)) / 4))
    power = 4 + 4 * np.trace(np.linalg.inv(turns @ turns.conj().T)).real
    assert point(0, 4, alpha=1).ebn0_db == pytest.approx(10 * np.log10(power * 3 / 8), abs=0.01)


def test_capacity_and_outage_have_their_closed_forms_for_one_sensor():
    mean = ergodic_capacity(Shape(1), 3, first_slot=True, draws=100_000)
    inverse = 1 / (2 * 10**0.3)
    assert mean == pytest.approx(np.exp(inverse) * exp1(inverse) / np.log(4), rel=0.01)
    (chance,) = outage(Shape(1, 3), -6, first_slot=True, draws=50_000)
    assert_rate_near(chance * 50_000, 50_000, gamma(3).cdf((2 ** (2 / 3) - 1) / 2 / 10**-0.6))


def test_outage_for_four_sensors_is_where_the_reference_says():
    before, after = outage(Shape(4), [-3.0, -2.4], first_slot=True, draws=40_000)
    assert before > 0.01 > after


def test_equation_27_as_printed_falls_when_the_destination_gains_antennas():
    def capacities(form):
        return [ergodic_capacity(Shape(2, 2, n), 0, form)[0] for n in (2, 8)]

    assert np.diff(capacities("published")) < 0 < np.diff(capacities("corrected"))


@pytest.mark.parametrize(("alpha", "power"), [("mean", 6), (1, 2 * 2 / (6 - 2))])
def test_the_destinations_mean_power_is_the_papers(alpha, power):
    scheme = Pnc(2, 2, 6, k=8, alpha=alpha, measure="relay", detector="wl-mmse")
    point = coopnet.sweep(scheme, 0, coopnet.Conditions(channel="rayleigh"), 10**6, 16_000)[0]
    # The mean trace of an inverse Wishart matrix gives alpha K Q / (N - Q).
    assert 10 ** (point.ebn0_db / 10) * 4 / 3 - 2 == pytest.approx(power, rel=0.05)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"alpha": "mean", "destination_antennas": 4}, "mean power is infinite"),
        ({"alpha": "mean", "precoder": "none"}, "needs precoder 'align'"),
        ({"alpha": "average"}, "a number or 'mean'"),
    ],
)
def test_the_mean_alpha_is_refused_where_there_is_none(settings, message):
    with pytest.raises(ValueError, match=message):
        Pnc(**settings)
