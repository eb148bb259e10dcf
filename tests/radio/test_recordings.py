# SPDX-License-Identifier: GPL-3.0-or-later
"""Our recordings pass SigMF's validator, and those of other tools replay to the same samples."""

import gzip
import hashlib
import io
import json
import lzma
import os
import tarfile
import weakref
import zipfile
from contextlib import closing, suppress
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pmt
import pytest
import sigmf
from gnuradio import blocks, coopnet, gr
from gnuradio.coopnet.radio import recorder as recorder_module
from gnuradio.coopnet.radio.capture_times import radio_times
from gnuradio.coopnet.radio.dataset import Dataset
from gnuradio.coopnet.radio.recording import read_recording
from gnuradio.coopnet.radio.replayer import replayer
from gnuradio.coopnet.radio.schedule import RadioSettings
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import ROOT

STORED = ROOT / "tests/fixtures/air-1"
TEXT = b"Version 1 of the air format.\n"
RADIO = RadioSettings(frequency=2.4e9, sample_rate=1e6)
RAMP = (np.arange(3000) * (1 - 2j)).astype("<c8")
WIDE = {"f64": "f8", "f32": "f4", "i32": "i4", "i16": "i2", "u32": "u4", "u16": "u2"}
DATATYPES = {"ci8": "i1", "cu8": "u1"} | {
    f"c{name}_{order}": mark + code
    for name, code in WIDE.items()
    for order, mark in (("le", "<"), ("be", ">"))
}


def core(**fields):
    return {f"core:{key}": value for key, value in fields.items()}


def at(start, **fields):
    return core(sample_start=start, **fields)


def document(captures=(), **fields):
    described = core(**{"version": "1.2.0", "datatype": "cf32_le"} | fields)
    return {"global": described, "captures": list(captures), "annotations": []}


@pytest.fixture
def write(tmp_path):
    def written(data=RAMP, captures=(), validate=False, **fields):
        metadata = document(captures, **fields)
        if validate:
            sigmf.validate.validate(metadata)
        (tmp_path / "take.sigmf-meta").write_text(json.dumps(metadata))
        if data is not None:
            (tmp_path / fields.get("dataset", "take.sigmf-data")).write_bytes(bytes(data))
        return tmp_path / "take"

    return written


def play(name, antennas=1, channel=0):
    """The samples of each antenna, the times in microseconds, and the faults."""
    graph, sinks = gr.top_block(), [blocks.vector_sink_c() for _ in range(antennas)]
    with closing(replayer(read_recording(name), RADIO, 0, antennas, channel)) as source:
        for port, sink in enumerate(sinks):
            graph.connect((source, port), sink)
        graph.run()
    if source.error:
        raise source.error
    tags = {tag.offset: pmt.to_python(tag.value) for tag in sinks[0].tags()}
    times = {offset: round(1e6 * sum(time)) for offset, time in tags.items()}
    return np.squeeze([sink.data() for sink in sinks]), times, source.messages


def read(name, radio=RADIO):
    """As `play` with one antenna, without the cost of a flowgraph."""
    recording, faults = read_recording(name), {}
    metadata = recording.metadata
    dataset = Dataset(recording.find_data(), metadata, metadata.channels or 1, faults.setdefault)
    samples = np.hstack(list(dataset.read()))[0]
    return samples, radio_times(metadata, radio, faults.setdefault), faults


def receive(name, **options):
    testbed = coopnet.load_testbed(f"{STORED}.yaml")
    with coopnet.Node(testbed, "sink", output=name.parent, replay=name, **options) as node:
        report = node.run()
    return Path(report.received[0].output).read_bytes(), report


def air():
    return np.fromfile(f"{STORED}.sigmf-data", "<c8")


@pytest.mark.parametrize(("datatype", "code"), DATATYPES.items())
def test_every_complex_datatype_spans_minus_one_to_one(datatype, code, write):
    if "f" in code:
        halves = [-1, 0, 0.5, -0.25]
    else:
        lowest, span = np.iinfo(code).min, 1 << np.iinfo(code).bits
        halves = [lowest + span * eighths // 8 for eighths in (0, 4, 6, 3)]
    name = write(np.array(halves, code), datatype=datatype)
    assert_array_equal(read(name)[0], [-1, 0.5 - 0.25j])


@pytest.mark.parametrize("datatype", ["cu8", "ci16_be", "cu16_le", "cf32_be"])
def test_samples_are_those_that_the_sigmf_library_reads(datatype, write, rng):
    name = write(rng.integers(0, 256, 200).astype(DATATYPES[datatype]), [at(0)], datatype=datatype)
    assert_allclose(read(name)[0], sigmf.sigmffile.fromfile(str(name)).read_samples())


@pytest.mark.parametrize(("offset", "base"), [(0, 0), (10**15, 10**15), (5000, 0)])
def test_each_header_and_the_trailer_are_skipped(offset, base, write):
    data = b"head" + bytes(RAMP[:500]) + b"odd" + bytes(RAMP[500:]) + b"the trailer"
    captures = [at(base, header_bytes=4), at(base + 500, header_bytes=3), at(base + 700)]
    fields = {"dataset": "take.wav", "trailing_bytes": 11, "offset": offset}
    name = write(data, captures, validate=True, sha512=hashlib.sha512(data).hexdigest(), **fields)
    for samples, times, faults in (play(name), read(name.with_suffix(".wav"))):
        assert_array_equal(samples, RAMP)
        assert (times, faults) == ({0: 0}, {})


def test_samples_before_the_first_capture_are_kept(write):
    data = bytes(RAMP[:10]) + b"head" + bytes(RAMP[10:])
    samples, times, _ = read(write(data, [at(10, header_bytes=4, global_index=3)]))
    assert_array_equal(samples, RAMP)
    assert times == {0: 0}


def test_a_node_takes_its_own_channels(write):
    channels = np.array([RAMP, -RAMP, 2 * RAMP])
    name = write(channels.T.ravel(), num_channels=3)
    assert_array_equal(play(name, antennas=3, channel=1)[0], channels)
    assert_array_equal(play(name, antennas=2, channel=1)[0], channels[1:])
    with pytest.raises(ValueError, match="needs 4 channels, but the recording has 3"):
        play(name, antennas=2, channel=2)


def dated(*seconds):
    return [at(1000 * i, datetime=f"2024-12-31T23:59:{each}Z") for i, each in enumerate(seconds)]


@pytest.mark.parametrize(
    ("captures", "times", "fault"),
    [
        ([at(0, global_index=70), at(500, global_index=1070), at(900)], {500: 1000}, ""),
        ([at(0), at(500, global_index=1000)], {500: 1000}, ""),
        ([at(0, global_index=2**63 - 1001), at(500, global_index=2**63 - 1)], {500: 1000}, ""),
        ([dated("00")[0], dated("00", "09")[1] | core(global_index=1000)], {}, ""),
        (dated("00", "00.001", "00.002000"), {}, ""),
        (dated("00", "00.001000", "00.002345"), {2000: 2345}, "345 samples are missing"),
        (dated("59.999999999", "60.001500001"), {1000: 1500}, "to within 1 samples"),
        (dated("00.000", "00.050"), {1000: 50_000}, "to within 1,000 samples"),
        (dated("00", "01"), {}, "core:datetime is too coarse"),
        (dated("00", "00.001040", "00.001990"), {}, "core:datetime runs behind"),
        (dated("00", "noon"), {}, "core:datetime '2024-12-31T23:59:noonZ' is not like"),
        (dated("noon"), {}, ""),
        (
            [*dated("59.999000"), at(1000, datetime="2025-01-01T01:00:00.002000+01:00")],
            {1000: 3000},
            "2,000 samples are missing before sample 1,000",
        ),
        (
            [*dated("00"), at(10, global_index=20), dated("00", "09")[1]],
            {10: 20},
            "has only core:global_index",
        ),
    ],
)
def test_a_gap_is_followed_or_named(captures, times, fault, write):
    _, found, faults = read(write(captures=captures))
    assert found == {0: 0} | times
    assert [fault in message for message in faults.values()] == [True] * bool(fault)


def test_a_gap_is_tagged_where_it_lies_in_the_file(write):
    name = write(captures=[at(7000), at(7500, global_index=9000)], offset=7000)
    assert play(name)[1] == {0: 0, 500: 2000}


@pytest.mark.parametrize(
    ("fields", "kind", "length"),
    [
        ({"data": bytes(RAMP)[:-3]}, "cut short", 2999),
        ({"captures": [at(0), at(4000, global_index=5000)]}, "cut short", 3000),
        ({"sha512": "0" * 128}, "checksum", 3000),
        ({"captures": [at(0, frequency=915e6)]}, "other frequency", 3000),
        ({"extensions": [{"name": "x", "version": "1.0.0", "optional": False}]}, "extension", 3000),
    ],
)
def test_a_doubtful_recording_is_played_with_a_warning(fields, kind, length, write):
    samples, _, faults = play(write(**fields))
    assert_array_equal(samples, RAMP[:length])
    assert list(faults) == [kind]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"datatype": "rf32_le"}, r"samples are real \(rf32_le\)"),
        ({"datatype": "cf16_le"}, "core:datatype must be cf32"),
        ({"sample_rate": 2e6}, "has 2000000 samples per second, but the testbed has 1000000"),
        ({"data": None, "metadata_only": True}, "no samples: it says core:metadata_only"),
        ({"data": None, "dataset": "gone.wav"}, "gone.wav is not beside it"),
        ({"data": None, "dataset": "../take.wav"}, "must name a file beside the metadata"),
        ({"data": b""}, "holds no samples"),
        ({"trailing_bytes": 10**6}, "holds no samples"),
        ({"num_channels": 0}, "core:num_channels must be 1 or more"),
        ({"captures": [at(0, header_bytes=-1)]}, "core:header_bytes must be 0 or more"),
        ({"captures": [{}]}, "lacks 'core:sample_start'"),
    ],
)
def test_a_wrong_recording_is_refused_with_the_cause(fields, message, write):
    with pytest.raises(ValueError, match=message):
        play(write(**fields))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.sigmf-meta", b"[" * 50_000, "is not SigMF metadata"),
        ("a.sigmf-meta", b'{"global": {}}', "lacks 'core:datatype'"),
        ("a.sigmf-meta", b'{"global": {"coopnet:version": 2}}', "newer release"),
        ("a.sigmf-data", bytes(8), "No such file.*a.sigmf-meta"),
        ("a.sigmf-collection", b"{}", "is a collection"),
        ("a.sigmf", b"junk" * 200, "not a whole tar"),
        ("a.sigmf", bytes(1024), "holds no .sigmf-meta"),
        ("a.bin", bytes(np.arange(-99, 99, dtype="<i2")), "does not hold complex floats"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_recording_is_refused(name, content, message, tmp_path):
    (tmp_path / name).write_bytes(content)
    with pytest.raises((ValueError, OSError), match=message):
        read(tmp_path / name)


@pytest.mark.parametrize("name", ["take.sigmf-data", "raw"])
def test_a_pipe_is_refused_and_not_waited_for(name, write, tmp_path):
    write(None)
    os.mkfifo(tmp_path / name)
    with pytest.raises(ValueError, match="not a regular file"):
        read(tmp_path / name)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_metadata_in_an_editors_encoding(encoding, write):
    name = write(dataset="café.iq")
    text = json.dumps(document(dataset="café.iq"), ensure_ascii=False)
    name.with_suffix(".sigmf-meta").write_text(text, encoding)
    assert_array_equal(read(name)[0], RAMP)


def tar_of(files):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


def zip_of(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def members(stem, samples, **fields):
    metadata = json.dumps(document(**fields)).encode()
    return {f"{stem}.sigmf-data": bytes(samples), f"{stem}.sigmf-meta": metadata}


PACKERS = {
    ".sigmf": tar_of,
    ".sigmf.gz": lambda files: gzip.compress(tar_of(files), mtime=0),
    ".sigmf.xz": lambda files: lzma.compress(tar_of(files), preset=0),
    ".sigmf.zip": zip_of,
}


def test_an_archive_from_the_sigmf_library_replays(tmp_path):
    air().tofile(tmp_path / "samples.iq")
    fields = core(version="1.2.0", datatype="cf32_le", sample_rate=1e6)
    made = sigmf.SigMFFile(data_file=str(tmp_path / "samples.iq"), global_info=fields)
    made.add_capture(0)
    assert receive(Path(made.archive(str(tmp_path / "take"))))[0] == TEXT


@pytest.mark.parametrize("ending", PACKERS)
def test_an_archive_is_read_in_place_whatever_its_names(ending, tmp_path):
    (folder := tmp_path / "inner").mkdir()
    files = members("../out", RAMP, dataset="renamed.iq") | {"../._out.sigmf-meta": b"\0\5"}
    (archive := folder / f"take{ending}").write_bytes(PACKERS[ending](files))
    for name in (archive, folder / "take"):
        assert_array_equal(read(name)[0], RAMP)
    assert set(tmp_path.rglob("*")) == {folder, archive}


def test_one_of_an_archives_recordings_is_chosen_by_name(tmp_path):
    (archive := tmp_path / "all.sigmf").write_bytes(
        tar_of(members("./a/one", RAMP) | members("b/two", -RAMP))
    )
    assert_array_equal(read(archive / "a/one")[0], RAMP)
    assert_array_equal(read(archive / "two.sigmf-meta")[0], -RAMP)
    for name in (archive, archive / "three"):
        with pytest.raises(ValueError, match=r"name one of .*/a/one, .*/b/two"):
            read(name)


def test_a_tar_whose_list_loops_is_refused(tmp_path):
    member = tarfile.TarInfo("loop")
    member.size = -512
    start = tar_of({"first": b""})[:512]
    (tmp_path / "a.sigmf").write_bytes(start + member.tobuf(tarfile.GNU_FORMAT) + bytes(1024))
    with pytest.raises((ValueError, OSError), match=r"a\.sigmf"):
        read(tmp_path / "a.sigmf")


def test_a_file_sinks_file_replays(tmp_path):
    graph, sink = gr.top_block(), blocks.file_sink(gr.sizeof_gr_complex, str(tmp_path / "rx.dat"))
    graph.connect(blocks.vector_source_c(air()), sink)
    graph.run()
    sink.close()
    assert receive(tmp_path / "rx.dat")[0] == TEXT


def test_a_raw_files_ending_gives_its_type(tmp_path):
    np.array([-32768, 16384, 0, 8192], "<i2").tofile(tmp_path / "rx.SC16")
    assert_array_equal(play(tmp_path / "rx.SC16", antennas=2)[0], [-1 + 0.5j, 0.25j])


def test_unsigned_bytes_behind_a_header_give_the_file(write):
    halves = air().view("<f4")
    data = np.round(halves / np.abs(halves).max() * 127 + 127.5).astype("u1")
    name = write(bytes(45) + bytes(data), [at(0, header_bytes=45)], datatype="cu8", dataset="a.wav")
    assert receive(name)[0] == TEXT


def test_a_node_follows_a_gap_that_only_datetimes_give(write):
    # Unless this hole is filled, the rest of its burst is out of place and a frame is lost.
    start, end = 12_000, 12_100
    captures = [dated("00.000000")[0], at(start, datetime=f"2024-12-31T23:59:00.{end:06}Z")]
    name = write(np.delete(air(), np.s_[start:end]), captures)
    data, report = receive(name, record=name.with_name("again"))
    assert data == TEXT
    assert f"{end - start} samples are missing" in report.faults["gap"].message
    again = json.loads(name.with_name("again.sigmf-meta").read_text())["captures"]
    assert [c["core:datetime"] for c in again] == [c["core:datetime"] for c in captures]


@pytest.mark.parametrize("antennas", [1, 2])
def test_our_recording_is_dated_and_valid(antennas, tmp_path, monkeypatch):
    monkeypatch.setattr(recorder_module, "time_ns", lambda: 10**18)
    times = {0: (5, 0.0), 1000: (7, 0.25)}
    values = [pmt.make_tuple(pmt.from_uint64(s), pmt.from_double(f)) for s, f in times.values()]
    tags = [
        gr.python_to_tag((offset, pmt.intern("rx_time"), value, pmt.PMT_NIL))
        for offset, value in zip(times, values, strict=True)
    ]
    graph, name = gr.top_block(), tmp_path / "take"
    with closing(recorder_module.recorder(name, RADIO, "a ramp", antennas)) as tap:
        for port in range(antennas):
            graph.connect(blocks.vector_source_c(RAMP, tags=tags), (tap, port))
        graph.run()

    sigmf.validate.validate(json.loads(name.with_suffix(".sigmf-meta").read_text()))
    captures = sigmf.sigmffile.fromfile(str(name)).get_captures()
    first, second = (
        datetime.strptime(c["core:datetime"], "%Y-%m-%dT%H:%M:%S.%fZ") for c in captures
    )
    assert timedelta(0) < datetime(2001, 9, 9, 1, 46, 40) - first <= timedelta(milliseconds=3)
    assert second - first == timedelta(seconds=2.25)
    assert play(name, antennas)[1:] == ({0: 0, 1000: 2_250_000}, {})


def test_a_datetimes_precision_is_counted_in_samples(write):
    name = write(captures=dated("00.000000", "00.000034"))
    assert read(name, replace(RADIO, sample_rate=30e6))[1:] == ({0: 0}, {})


ODD_VALUES = (
    st.sampled_from(
        [None, True, "", "cu8", "..", "9999-12-31T23:59:60.9-23:59", 2**63 - 1, 10**400]
    )
    | st.integers(-1, 50)
    | st.floats()
    | st.text("a/.\0é1", max_size=5)
    | st.lists(st.none() | st.dictionaries(st.sampled_from(["name", "optional"]), st.booleans()))
)
GLOBAL_KEYS = "datatype sample_rate num_channels offset trailing_bytes dataset metadata_only sha512"
CAPTURE_KEYS = "sample_start header_bytes global_index datetime frequency"


def fuzzed(test):
    """Runs a few examples always, and many among the slow tests."""

    @pytest.mark.parametrize("examples", [40, pytest.param(3000, marks=pytest.mark.slow)])
    def run(examples, tmp_path):
        @settings(max_examples=examples, suppress_health_check=list(HealthCheck))
        @given(st.data())
        def once(data):
            test(tmp_path, data.draw)

        once()

    return run


@fuzzed
def test_any_values_in_the_metadata(folder, draw):
    metadata = document(dated("00", "01.5", "02"))
    spots = [(metadata["global"], key) for key in [*GLOBAL_KEYS.split(), "extensions"]]
    spots += [(each, key) for each in metadata["captures"] for key in CAPTURE_KEYS.split()]
    for index in draw(st.lists(st.integers(0, len(spots) - 1), min_size=1, max_size=3)):
        parent, key = spots[index]
        parent[f"core:{key}"] = draw(ODD_VALUES)
    (folder / "take.sigmf-meta").write_text(json.dumps(metadata))
    RAMP.tofile(folder / "take.sigmf-data")
    try:
        samples, times, _ = read(folder / "take")
    except ValueError as error:
        message = str(error)
    else:
        assert len(samples)
        assert all(0 <= time < 2**62 for start, time in times.items() if start < len(samples))
        return
    assert str(folder) in message


@fuzzed
def test_any_damage_to_an_archive(folder, draw):
    ending = draw(st.sampled_from(list(PACKERS)))
    checksum = hashlib.sha512(RAMP[:20]).hexdigest()
    packed = bytearray(PACKERS[ending](members("a/a", RAMP[:20], sha512=checksum))[:3072])
    place = draw(st.integers(0, len(packed) - 1))
    if draw(st.booleans()):
        del packed[place:]
    else:
        packed[place] ^= draw(st.integers(1, 255))
    (folder / f"a{ending}").write_bytes(packed)
    with suppress(ValueError, OSError):
        samples, _, faults = read(folder / f"a{ending}")
        # A plain tar has no checksum over its metadata.
        assert faults or ending == ".sigmf" or np.array_equal(samples, RAMP[:20])


def test_replaying_many_recordings_leaves_no_blocks_behind():
    # Their buffers are System V segments, of which a machine has only 4,096.
    testbed, receivers = coopnet.load_testbed(f"{STORED}.yaml"), []
    for _ in range(4):
        with coopnet.Node(testbed, "sink", replay=STORED) as node:
            assert node.run().succeeded
        receivers.append(weakref.ref(node._receiver))
    assert [receiver() for receiver in receivers[:2]] == [None, None]
