"""What a node asks of its device, and what it does when the device fails."""

import signal
import subprocess
import sys

import pytest
from gnuradio import coopnet
from gnuradio.coopnet.radio.gains import GainRange, Share
from gnuradio.coopnet.radio.virtual_hardware import Hardware
from gnuradio.coopnet.testbed import stream_watch
from support import ROOT, commands
from support.nodes import OFFLINE, run_offline

NODES = ("sensor", "relay", "sink")


def every_node(**keys):
    return dict.fromkeys(NODES, {"device": "virtual"} | keys)


def test_figures_start_from_the_hardware_and_a_node_can_have_its_own(lab):
    nodes = {"relay": {"image": "-40 dBc"}, "sink": {"hardware": "ideal"}}
    lab.describe(
        {"hardware": "B200", "phase_noise": "2\u00b0", "saturation": "off", "nodes": nodes}
    )
    testbed = coopnet.load_testbed(lab.file)
    sensor, relay, sink = map(testbed.virtual_air.hardware_of, NODES)
    assert (sensor.phase_noise, sensor.saturation, sensor.image) == (2, None, -35)
    assert (sensor.lo_leakage, sensor.converter_bits, sensor.settling_time) == (-50, 12, 100e-6)
    assert (relay.phase_noise, relay.image, sink) == (2, -40, Hardware())
    assert [testbed.has_ideal_device(node) for node in NODES] == [False, False, True]
    # A gain that is not given is the reference where gains act.
    assert [testbed.nodes[node].tx_gain for node in NODES] == [62.75, 62.75, 0]


@pytest.mark.parametrize(
    ("air", "device", "message"),
    [
        ({"image": "35 dBc"}, {}, "image must be from -100 dBc to -10 dBc"),
        ({"settling_time": 100}, {}, "settling_time must be from 0 us to"),
        ({"nodes": {"sink": {"hardware": "b100"}}}, {}, "hardware must be 'ideal' or 'b200'"),
        ({}, {"tx_gain": "120 %"}, "tx_gain must be from 0 % to 100 %"),
    ],
)
def test_a_wrong_figure_is_refused(air, device, message, lab):
    lab.describe(air, nodes=every_node(**device))
    with pytest.raises(ValueError, match=rf"line \d+: {message}"):
        coopnet.load_testbed(lab.file)


def test_a_share_is_never_taken_for_decibels(lab):
    nodes = every_node(rx_gain="25%") | {"sink": {"device": "type=b200", "rx_gain": "25 %"}}
    lab.describe(nodes=nodes)
    nodes = coopnet.load_testbed(lab.file).nodes
    assert (nodes["relay"].rx_gain, nodes["sink"].rx_gain) == (19, Share(25))
    with pytest.raises(TypeError):
        float(nodes["sink"].rx_gain)
    assert [GainRange(-12, 61, 1).decibels(Share(p)) for p in (0, 70, 100)] == [-12, 39, 61]


@pytest.mark.parametrize(
    ("driver", "reason"),
    [("hackrf", "given time"), ("plutosdr", "given time"), ("rtlsdr", "only receive")],
)
def test_a_device_without_timed_sending_is_refused_unopened(driver, reason, lab):
    lab.describe(nodes=every_node(device=f"type=soapy,driver={driver}"))
    with pytest.raises(ValueError, match=reason):
        coopnet.set_up_usrp(coopnet.load_testbed(lab.file), "sink", None)


def test_a_b200_refuses_what_uhd_would(lab):
    fast, ranges, sources = run_offline("""
import json, os
from gnuradio.coopnet.radio.device import Device, DeviceSettings, open_usrp
from gnuradio.coopnet.radio.schedule import RadioSettings
from gnuradio.coopnet.radio.virtual_air import offer_driver

offer_driver()
address = f"type=soapy,driver=coopnet,air=test-{os.getpid()},channels=2,b200_limits=1,"
settings = DeviceSettings(address + "master_clock_rate=32e6", clock="external")

def refusal(action):
    try:
        action()
    except (ValueError, RuntimeError) as error:
        return str(error)

fast = [refusal(lambda: open_usrp(settings, RadioSettings(1e9, 1e6), n)) for n in (1, 2)]
device = Device.open(settings)
device.source.set_clock_source("external", 0)
ranges = [device.gain_range(side).high for side in ("tx", "rx")]
print(json.dumps([fast, ranges, refusal(lambda: device.source.set_time_source("external", 0))]))
""")
    assert fast[0] is None
    assert "32 MHz exceeds the 30.72 MHz that is possible with 2" in fast[1]
    assert ranges == [89.75, 76]
    assert "both the time source and the clock source" in sources


def test_a_block_that_fails_to_start_does_not_hang_the_run():
    message = run_offline("""
import json, os
from gnuradio import blocks, gr, uhd
from gnuradio.coopnet.base.running import run_to_end
from gnuradio.coopnet.radio.virtual_air import offer_driver

offer_driver()
address = f"type=soapy,driver=coopnet,air=test-{os.getpid()},b200_limits=1,master_clock_rate=1e8"
graph = gr.top_block()
graph.connect(uhd.usrp_source(address, uhd.stream_args("fc32")), blocks.null_sink(8))
try:
    run_to_end(graph, lambda: None, patience=0.2)
except RuntimeError as error:
    os.unlink(f"/dev/shm/coopnet-air-{os.getuid()}-test-{os.getpid()}")
    print(json.dumps(str(error)))
""")
    assert "did not start" in message


def test_on_the_wall_clock_a_stopped_host_overflows_and_is_late_and_nobody_waits(lab):
    lab.describe({"clock": "wall"})
    sink, relay = lab.start("sink"), lab.start("relay")
    for node in (sink, relay):
        node.wait_for(lambda status: status["radio_seconds"] > 0.2)
    sink.process.send_signal(signal.SIGSTOP)
    seconds = []
    relay.wait_for(lambda status: not seconds.append(status["radio_seconds"]))
    relay.wait_for(lambda status: status["radio_seconds"] > seconds[0] + 0.6)
    sink.process.send_signal(signal.SIGCONT)
    sink.wait_for(lambda status: {"overflow", "late burst"} <= status["faults"].keys())


@pytest.mark.slow
def test_a_radio_that_stops_streaming_is_an_error(lab):
    pulled = {"kind": "drop", "start": 0.2, "duration": "1000 s"}
    lab.describe({"clock": "wall", "nodes": {"sink": {"mishaps": [pulled]}}})
    result = commands.coopnet("node", lab.file, "sink", prefix=OFFLINE)
    assert result.returncode == 2
    assert result.stderr.endswith("no samples for 3 s: check its cable and its power\n")


@pytest.mark.parametrize(
    ("air", "device", "samples", "stalls"),
    [
        ({}, "type=b200", 0, True),
        ({"clock": "wall", "start_together": True}, "virtual", 9, True),
        ({"clock": "wall", "start_together": True}, "virtual", 0, False),
        ({}, "virtual", 9, False),
    ],
)
def test_only_an_air_that_waits_for_nodes_may_stand_still(
    air, device, samples, stalls, lab, monkeypatch
):
    lab.describe(air, nodes=every_node(device=device))
    tenths = iter(range(10**6))
    monkeypatch.setattr(stream_watch, "monotonic", lambda: next(tenths) / 10)
    watch = stream_watch.StreamWatch(coopnet.load_testbed(lab.file), "sink", timeout=1)
    assert not any(watch.timed_out(samples) for _ in range(25))
    if stalls:
        with pytest.raises(TimeoutError):
            any(watch.timed_out(samples) for _ in range(10))
    else:
        assert not any(watch.timed_out(samples) for _ in range(270))
        assert any(watch.timed_out(samples) for _ in range(10))


@pytest.mark.slow
def test_a_usrp_example_makes_the_checks_of_a_node(lab):
    lab.describe(frequency="30 MHz")
    example = ROOT / "examples/ra-relay/usrp_relay.grc"
    subprocess.run(["grcc", "-o", lab.folder, example], check=True)
    command = [*OFFLINE, sys.executable, lab.folder / "usrp_relay.py", "-t", lab.file]
    assert "cannot tune to 30 MHz" in subprocess.run(command, capture_output=True, text=True).stderr


def test_every_usrp_example_sets_up_its_own_node():
    for path in (ROOT / "examples").glob("*/usrp_*.grc"):
        text = path.read_text()
        node = text.partition("testbed.device(")[2].partition(")")[0]
        assert f"code: coopnet.set_up_usrp(self.testbed, {node}, " in text


@pytest.mark.slow
def test_bursts_that_are_still_queued_when_a_node_ends_are_not_late(lab):
    """These frames are longer than the device's queue, so the sink waits while the source stops."""
    nodes = {name: {"device": "virtual"} for name in ("a", "b", "relay")}
    lab.describe({"links": {}, "nodes": {}}, scheme="soft-nc", settings={"k": 40_000}, nodes=nodes)
    (lab.folder / "in").write_bytes(bytes(100))
    options = {"relay": []} | dict.fromkeys("ab", ("--input", lab.folder / "in"))
    for node in [lab.start(name, *options[name], stderr=subprocess.PIPE) for name in nodes]:
        assert node.summary()["faults"] == {}
        assert b"time error" not in node.process.stderr.read()
