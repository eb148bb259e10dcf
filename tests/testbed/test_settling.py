# SPDX-License-Identifier: GPL-3.0-or-later
"""The zeros before a burst, and the testbed file's keys for the air format."""

import pytest
from gnuradio.coopnet import load_testbed

NODES = ("sensor", "relay", "sink")


def nodes(device="virtual", **sensor):
    return {name: {"device": device} | (sensor if name == "sensor" else {}) for name in NODES}


@pytest.mark.parametrize(
    ("keys", "pad", "guard"),
    [
        ({}, 32, 400),
        ({"nodes": nodes("type=b200")}, 100, 400),
        ({"air": {"hardware": "b200"}, "sample_rate": "2 MS/s"}, 200, 400),
        ({"nodes": nodes("type=b200"), "sample_rate": "8 MS/s"}, 200, 400),
        ({"nodes": nodes("type=b200"), "sample_rate": "8 MS/s", "air_format": 2}, 800, 1000),
        ({"nodes": nodes("type=b200"), "guard": 100}, 32, 100),
        ({"nodes": nodes(settling="600 us")}, 600, 800),
        ({"nodes": nodes(settling="600 us"), "guard": 700}, 600, 700),
        ({"nodes": nodes("type=b200", settling="0 us")}, 32, 400),
    ],
)
def test_the_pad_suits_the_device_and_the_guard_holds_it(lab, keys, pad, guard):
    lab.describe(**keys)
    testbed = load_testbed(lab.file)
    assert (testbed.pad("sensor"), testbed.schedule.settings.guard) == (pad, guard)


@pytest.mark.parametrize(
    ("keys", "line", "cause"),
    [
        ({"nodes": nodes(settling="600 us"), "guard": 400}, "guard", "needs a guard of 664"),
        ({"nodes": nodes(settling=100)}, "settling", "from 0 us to 5000 us"),
        ({"burst": "compact"}, "burst", "needs air_format 2"),
        ({"beacon_every": 4}, "beacon_every", "needs air_format 2"),
        ({"air_format": 2, "beacon_every": 3}, "beacon_every", "1, 2, 4, 8 or 16"),
        ({"air_format": 3}, "air_format", "from 1 to 2"),
    ],
)
def test_a_mistake_is_named_with_its_line(lab, keys, line, cause):
    lab.describe(**keys)
    number = 1 + [text.split(":")[0].strip() for text in lab.file.read_text().split("\n")].index(
        line
    )
    with pytest.raises(ValueError, match=f"line {number}: .*{cause}"):
        load_testbed(lab.file)


@pytest.mark.slow
@pytest.mark.parametrize(("settling", "heard"), [("600 us", True), ("0 us", False)])
def test_a_transmitter_that_needs_600_samples_is_heard_only_with_them(lab, settling, heard, rng):
    lab.describe(
        {"nodes": {"sensor": {"settling_time": "600 us"}}, "start_together": True},
        nodes=nodes(settling=settling),
    )
    sensor, relay, sink = lab.start_all(rng.bytes(2000))
    sensor.summary()
    if heard:
        assert sink.summary()["received"][0]["frames_lost"] == 0
    else:
        relay.process.terminate()
        bursts = {name: each["bursts"] for name, each in relay.summary(143)["heard"].items()}
        assert bursts["sensor"] == 0
        assert bursts["sink"] >= 9  # a beacon for each of the file's frames


@pytest.mark.slow
@pytest.mark.parametrize("burst", ["robust", "compact"])
def test_a_released_scheme_can_ask_for_version_2(lab, burst, rng):
    lab.describe({"links": {"sd": 3, "sr": 10, "rd": 10}}, air_format=2, burst=burst)
    *_, sink = lab.start_all(data := rng.bytes(5000))
    sink.summary()
    assert (lab.folder / "sensor-sink.bin").read_bytes() == data
