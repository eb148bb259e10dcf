"""Each flaw of a virtual device, measured through gr-uhd against the figure that was asked for."""

import numpy as np
import pytest
from support.nodes import run_offline

RATE, START, LENGTH = 1e6, 10_000, 100_000
TONE = 0.05
"""In cycles per sample."""

SCRIPT = """
import json, os, pmt, time
import numpy as np
from gnuradio import blocks, gr, uhd
from gnuradio.coopnet.radio.device import Device, DeviceSettings
from gnuradio.coopnet.radio.gains import Share
from gnuradio.coopnet.radio.schedule import RadioSettings
from gnuradio.coopnet.radio.virtual_air import offer_driver
from gnuradio.coopnet.radio.virtual_hardware import Hardware

offer_driver()
radio = RadioSettings(1e9, 1e6)

def device(air, node, figures, channels=1, extra="", tx=Share(70), rx=Share(50), lo_offset=0):
    arguments = Hardware(**figures).arguments(radio) | dict(air=air, node=node, channels=channels)
    address = "type=soapy,driver=coopnet,quorum=2,latency=5000,speed=0," + extra
    address += ",".join(f"{name}={value}" for name, value in arguments.items())
    settings = DeviceSettings(address, tx, rx, lo_offset=lo_offset)
    opened = Device.open(settings, channels)
    opened.set_up(settings, radio)
    opened.source.set_start_time(uhd.time_spec(1.0))
    return opened

def burst(samples):
    at = pmt.make_tuple(pmt.from_uint64(1), pmt.from_double(START / 1e6))
    values = {"packet_len": pmt.from_long(len(samples)), "tx_time": at}
    tags = [gr.python_to_tag([0, pmt.intern(k), v, pmt.PMT_F]) for k, v in values.items()]
    return blocks.vector_source_c(samples, False, 1, tags)

def measure(name, sender={}, listener={}, level=0.25, link=1, noise=0, seed=0, **settings):
    air, graph = f"test-{os.getpid()}-{name}", gr.top_block()
    channels, common = settings.pop("channels", 1), f"seed={seed},noise={noise},"
    links = ";".join(f"0:0:{channel}:0:0:{link}:0" for channel in range(channels))
    rx = settings.pop("rx", Share(50))
    first = device(air, 0, sender, 1, common, **settings)
    second = device(air, 1, listener, channels, f"{common}links={links},", rx=rx)
    graph.connect(burst(level * np.exp(2j * np.pi * TONE * np.arange(LENGTH))), first.sink)
    graph.connect(first.source, blocks.null_sink(8))
    heard = [blocks.vector_sink_c() for _ in range(channels)]
    for channel, sink in enumerate(heard):
        graph.connect((second.source, channel), sink)
    count = 2 * START + LENGTH
    graph.start()
    while any(sink.nitems_read(0) < count for sink in heard):
        time.sleep(0.01)
    graph.stop()
    graph.wait()
    np.save(f"{FOLDER}/{name}", [sink.data()[:count] for sink in heard])
"""


@pytest.fixture
def measure(tmp_path):
    """What a listener gets of a tone, for each case's arguments of the script's `measure`."""

    def measure(*cases):
        lines = [f"START, LENGTH, TONE, FOLDER = {START}, {LENGTH}, {TONE}, {str(tmp_path)!r}"]
        lines += [SCRIPT, "import gnuradio.coopnet.radio.device as d; d.SECONDS_TO_DRAIN = 0"]
        lines += [f"measure({number}, **{case!r})" for number, case in enumerate(cases)]
        run_offline("\n".join([*lines, "print(0)"]))
        return [np.load(tmp_path / f"{number}.npy").squeeze() for number in range(len(cases))]

    return measure


def untuned(heard, frequency=TONE):
    """The middle of the burst, with that frequency moved to 0."""
    middle = heard[..., START + 5000 : START + LENGTH - 5000]
    return middle * np.exp(-2j * np.pi * frequency * np.arange(middle.shape[-1]))


def level_db(heard, frequency=TONE):
    return 20 * np.log10(abs(untuned(heard, frequency).mean()))


def phase_errors(heard):
    tone = untuned(heard)
    return np.degrees(np.angle(tone / tone.mean(axis=-1, keepdims=True)))


def test_phase_noise_has_its_size_and_bandwidth_and_follows_the_seed(measure):
    wide, narrow = {"phase_noise": 1}, {"phase_noise": 3, "phase_noise_bandwidth": 10e3}
    heard = measure(
        {"sender": wide},
        {"sender": wide},
        {"sender": wide, "listener": wide, "seed": 1},
        {"listener": narrow, "channels": 2},
    )
    sent, again, both, (first, second) = map(phase_errors, heard)
    assert [sent.std(), both.std(), first.std()] == pytest.approx([1, 2**0.5, 3], rel=0.04)
    # A first-order spectrum with its corner at B has the correlation exp(-2 pi B t).
    for errors, bandwidth, lag in [(sent, 100e3, 1), (first, 10e3, 16)]:
        correlation = np.corrcoef(errors[lag:], errors[:-lag])[0, 1]
        assert correlation == pytest.approx(np.exp(-2 * np.pi * bandwidth * lag / RATE), abs=0.04)
    assert abs(np.corrcoef(sent, both)[0, 1]) < 0.05
    np.testing.assert_array_equal(sent, again)
    np.testing.assert_array_equal(first, second)


def test_the_image_and_the_leakage_have_their_sizes_and_follow_the_oscillator(measure):
    mixer, level = {"image": -35, "lo_leakage": -50}, 10 ** (-12 / 20)
    sent, received, moved, gone = measure(
        {"sender": mixer, "level": level},
        {"listener": mixer | {"image": -25}},
        {"sender": mixer, "level": level, "lo_offset": 100e3},
        {"sender": mixer, "lo_offset": 1e6},
    )

    def dbc(heard, *frequencies):
        return [level_db(heard, frequency) - level_db(heard) for frequency in frequencies]

    assert dbc(sent, -TONE, 0) == pytest.approx([-35, -50], abs=0.05)
    assert dbc(received, -TONE) == pytest.approx([-25], abs=0.05)
    assert dbc(moved, 0.2 - TONE, 0.1) == pytest.approx([-35, -50], abs=0.05)
    assert untuned(gone).std() < 1e-5
    assert not sent[: START - 100].any()


def test_converters_round_and_the_amplifier_compresses(measure):
    amplifier = {"saturation": -6}
    received, sent, gentle, hard = measure(
        {"listener": {"converter_bits": 12}, "noise": 0.01},
        {"sender": {"converter_bits": 4}},
        {"sender": amplifier, "level": 0.05},
        {"sender": amplifier, "level": 10 ** (-6 / 20)},
    )
    assert np.diff(np.unique(received.real)).min() == 2 / 2**12
    assert set(np.round(8 * sent[START + 100 : START + 200].real, 3)) == {-2, -1, 0, 1, 2}
    # Rapp's curve of smoothness 2 gives 2^(-1/4) of its saturation for an input of that size.
    assert [level_db(gentle), level_db(hard)] == pytest.approx([-26.02, -7.505], abs=0.01)


def test_a_burst_comes_late_and_loses_its_start(measure):
    heard = measure(
        {"sender": {"device_delay": 100}},
        {"sender": {"settling_time": 100e-6}},
        {"sender": {"settling_time": 5e-3, "device_delay": 7}},
    )
    spans = [(np.flatnonzero(abs(each) > 0.1)[[0, -1]] - START).tolist() for each in heard]
    assert spans == [[100, LENGTH + 99], [100, LENGTH - 1], [5007, LENGTH + 6]]


def test_gains_act_from_their_reference(measure):
    radio = {"gains_act": True, "converter_bits": 12, "saturation": 6}
    link = {"sender": radio, "listener": radio, "link": 0.04, "noise": 0.001}
    usual, quiet, driven, loud, faint, old, ignored = measure(
        link,
        link | {"tx": 52.75},
        link | {"tx": 89.75},
        link | {"rx": 76, "link": 0.2},
        link | {"rx": 18},
        link | {"tx": 20, "rx": 20},
        {"tx": 20, "rx": 20},
    )

    def snr_db(heard):
        return level_db(heard) - 20 * np.log10(untuned(heard).std())

    # Rounding to 12 bits adds 2 * step^2 / 12 to the noise.
    assert [snr_db(usual), snr_db(quiet)] == pytest.approx([19.83, 9.83], abs=0.1)
    assert level_db(driven) == pytest.approx(6 + 20 * np.log10(0.04), abs=0.1)
    assert np.mean(abs(untuned(loud, 0).real) == 1) > 0.5
    assert level_db(faint) == pytest.approx(-60, abs=0.5)
    assert snr_db(faint) < 15
    assert np.mean(old == 0) > 0.8
    assert level_db(ignored) == pytest.approx(20 * np.log10(0.25), abs=0.01)
