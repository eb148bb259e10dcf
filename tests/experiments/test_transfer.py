import os
import threading

import numpy as np
import pytest
from gnuradio import coopnet
from gnuradio.coopnet.schemes.ra_relay import RaRelay

PAYLOAD = 239


@pytest.mark.parametrize("size", [0, 1, PAYLOAD - 1, PAYLOAD, PAYLOAD + 1, 100_000])
def test_a_file_arrives_byte_for_byte(size, tmp_path, rng):
    data = rng.bytes(size)
    (tmp_path / "in").write_bytes(data)
    (delivery,) = coopnet.run(RaRelay(), tmp_path / "in", tmp_path / "out")
    assert (delivery.intact, delivery.lost) == (True, [])
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["sensor-sink.bin"]
    assert delivery.output.read_bytes() == data


def test_a_partial_file_is_exactly_the_frames_not_listed_as_lost(tmp_path, rng):
    frames = rng.integers(0, 256, (300, PAYLOAD), dtype=np.uint8)
    frames.tofile(tmp_path / "in")
    fading = coopnet.Conditions(0, channel="rayleigh")
    (delivery,) = coopnet.run(RaRelay(), tmp_path / "in", tmp_path, fading)
    lost = [frame for first, last in delivery.lost for frame in range(first, last + 1)]
    assert 10 < len(lost) == delivery.frames_lost < 200
    assert delivery.output == tmp_path / "sensor-sink.partial"
    kept = [frame for frame in range(300) if frame not in lost]
    assert delivery.output.read_bytes() == frames[kept].tobytes()
    assert coopnet.run(RaRelay(), tmp_path / "in", None, fading)[0].lost == delivery.lost


def test_the_input_may_be_the_output(tmp_path, rng):
    path, data = tmp_path / "sensor-sink.bin", rng.bytes(50_000)
    path.write_bytes(data)
    assert coopnet.run(RaRelay(), path, tmp_path)[0].intact
    assert path.read_bytes() == data


def test_the_input_may_be_a_pipe(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    threading.Thread(target=(tmp_path / "pipe").write_bytes, args=[b"piped"]).start()
    assert coopnet.run(RaRelay(), tmp_path / "pipe", tmp_path)[0].output.read_bytes() == b"piped"
