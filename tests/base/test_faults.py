"""The faults that users of other modules meet most, tried on every block."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.cases import CASES
from support.companion import BLOCK_FILES
from support.flowgraphs import Rig, length_tags, tag, wait_until

K = 203  # no multiple of any vector or page
RADIO_BLOCKS = ("coopnet_sensor_net", "coopnet_radio_", "coopnet_transmit_")
PDU_BLOCKS = ("coopnet_message_", "coopnet_live_network", "coopnet_network_view")


def every_block(applies=lambda case: True):
    chosen = {name: case for name, case in CASES.items() if applies(case)}
    return pytest.mark.parametrize("case", chosen.values(), ids=chosen)


def example(case, frames, k=K):
    return case.build(k, frames, np.random.default_rng(7))


def frames_out(case, made, inputs=None, **options):
    """Output 0 by frames, less those that the block adds at the end."""
    output = Rig(made.block, inputs or made.inputs).run(**options).outputs()[case.output]
    frames = output.reshape(-1, made.expected.shape[1])
    return frames[: len(frames) - case.closing_frames]


def assert_as_expected(frames, made):
    assert frames.shape == made.expected.shape
    assert_allclose(frames, made.expected, rtol=0, atol=made.tolerance)


def test_every_block_in_the_palette_has_a_case():
    streaming = {name for name, file in BLOCK_FILES.items() if "inputs" in file}
    # The radio's blocks take time, not frames; radio/test_blocks.py tries these faults on them.
    # packets/test_message_blocks.py tries them on the blocks that take or give PDUs.
    streaming -= {name for name in streaming if name.startswith(RADIO_BLOCKS + PDU_BLOCKS)}
    assert streaming == {"coopnet_" + name.partition("/")[0] for name in CASES}


@every_block()
@pytest.mark.parametrize("frames", [1, 40, 301])
def test_all_whole_frames_come_out_and_the_graph_ends(case, frames):
    made = example(case, frames)
    assert_as_expected(frames_out(case, made), made)


@every_block()
def test_an_empty_stream_ends(case):
    made = example(case, 1)
    assert len(frames_out(case, made, [values[:0] for values in made.inputs])) == 0


@every_block()
def test_the_size_of_the_schedulers_calls_changes_nothing(case):
    made = example(case, 20)
    trickled = frames_out(case, made, max_noutput_items=50)
    assert_array_equal(trickled, frames_out(case, example(case, 20)))
    assert_as_expected(trickled, made)


@every_block(lambda case: not case.symbol_by_symbol)
def test_a_partial_frame_is_reported_once(case, capfd):
    made = example(case, 4)
    cut, port = list(made.inputs), (case.path or [0])[0]
    cut[port] = np.ravel(cut[port])[:-1]
    made.expected = made.expected[:3]
    assert_as_expected(frames_out(case, made, cut), made)
    # Each half of a two-way node may say so for itself.
    expected = [0] if case.closing_frames else [1, 2] if case.path else [1]
    assert capfd.readouterr().out.count("items into a frame") in expected


@every_block()
def test_a_frame_comes_out_while_the_source_still_runs(case):
    made = example(case, 1 + case.latency)
    rig = Rig(made.block, made.inputs, keep_running=True)
    rig.graph.start()
    try:
        wait_until(lambda: len(rig.outputs()[case.output]) >= made.expected.shape[1])
    finally:
        rig.graph.stop()
        rig.graph.wait()
    assert_allclose(rig.outputs()[case.output], made.expected[0], rtol=0, atol=made.tolerance)


@pytest.mark.quick_every(7)
@every_block()
@pytest.mark.parametrize("end", [0, 1], ids=["shortest", "longest"])
def test_very_short_and_very_long_frames_work(case, end):
    made = example(case, 2, k=case.k_range[end])
    assert_as_expected(frames_out(case, made), made)


@every_block(lambda case: case.decides)
@pytest.mark.parametrize("scale", [1e6, 1e30])
def test_scaling_clean_input_changes_nothing(case, scale):
    made = example(case, 40)
    for port in case.soft_inputs:
        made.inputs[port] *= np.float32(scale)
    assert_as_expected(frames_out(case, made), made)


@every_block(lambda case: case.soft_inputs and not case.erases_whole_symbols)
def test_nan_is_an_erasure_and_leaves_other_frames_alone(case):
    outputs = []
    for value in (np.nan, 0):
        made = example(case, 40)
        for port in case.soft_inputs:
            made.inputs[port][5, ::3] = made.inputs[port][9] = value
        outputs.append(Rig(made.block, made.inputs).run().outputs())
    for with_nan, with_zero in zip(*outputs, strict=True):
        assert_array_equal(with_nan, with_zero)
    untouched = np.delete(outputs[0][case.output].reshape(40, -1), [5, 9], axis=0)
    assert_array_equal(untouched, np.delete(made.expected, [5, 9], axis=0))


@every_block(lambda case: case.erases_whole_symbols)
def test_nan_erases_its_symbols_and_leaves_other_frames_alone(case):
    made = example(case, 40)
    made.inputs[case.soft_inputs[0]][5, ::37] = np.nan
    for port in case.soft_inputs:
        made.inputs[port][9] = np.nan
    made.inputs[case.soft_inputs[0]][11, 8] = np.inf
    frames = frames_out(case, made)
    assert np.isfinite(frames).all()
    # A decoder fills in a few erasures; a detector passes them on as zeros.
    kept = np.ones(frames.shape, bool) if case.decides else frames != 0
    kept[[9, 11]] = False
    assert 0.9 < kept.mean() <= 38 / 40
    assert_allclose(frames[kept], made.expected[kept], atol=made.tolerance)


@every_block(lambda case: case.soft_inputs and not case.erases_whole_symbols)
def test_infinity_is_certainty(case):
    made = example(case, 40)
    first = made.inputs[case.soft_inputs[0]]
    first.view(np.float32)[5] *= np.inf
    frames = frames_out(case, made)
    assert_array_equal(frames[5], made.expected[5] * (1 if case.decides else np.inf))
    assert_array_equal(np.delete(frames, 5, axis=0), np.delete(made.expected, 5, axis=0))


@every_block()
def test_tags_arrive_once_on_their_own_frame(case):
    made = example(case, 300)
    marked = [0, 1, 150, 299]
    tags = []
    for port, values in enumerate(made.inputs):
        length = values.shape[1]
        tags.append([tag(frame * length, "shared", frame) for frame in marked])
        tags[-1] += [tag((frame + 1) * length - 1, f"port {port}", frame) for frame in marked]
    arrived = Rig(made.block, made.inputs, tags=tags).run().tags(case.output)
    keys = ["shared", *(f"port {port}" for port in case.path or range(len(made.inputs)))]
    placed = [(offset // made.expected.shape[1], key, value) for offset, key, value in arrived]
    assert sorted(placed) == sorted((frame, key, frame) for frame in marked for key in keys)


@every_block()
def test_length_tags_give_the_new_length(case):
    made = example(case, 3)
    tags = [length_tags([values.shape[1]] * 3) for values in made.inputs]
    arrived = Rig(made.block, made.inputs, tags=tags).run().tags(case.output)
    length, frames = made.expected.shape[1], 3 + case.closing_frames
    assert arrived == [(frame * length, "packet_len", length) for frame in range(frames)]


@pytest.mark.quick_every(3)
@every_block()
@pytest.mark.parametrize("items", [1, 5000])
def test_a_small_maxoutbuf_is_raised_to_what_a_frame_needs(case, items):
    made = example(case, 20, k=2000)
    made.block.set_max_output_buffer(items)
    assert_as_expected(frames_out(case, made), made)


@every_block(lambda case: case.rejects_truncated)
def test_a_truncated_word_is_a_failure(case):
    made = example(case, 3)
    made.inputs[0][1, made.inputs[0].shape[1] // 2 :] = 0
    made.expected = made.expected[[0, 2]]
    assert_as_expected(frames_out(case, made), made)
    assert made.block.faults()


@every_block(lambda case: case.spoil)
def test_a_fault_in_every_frame_is_said_once_and_counted(case, capfd):
    made = example(case, 300)
    Rig(made.block, case.spoil(made.inputs)).run()
    lines = capfd.readouterr().out.splitlines()
    assert 1 <= len(lines) == len(set(lines)) <= 2
    if hasattr(made.block, "faults"):
        assert max(made.block.faults().values()) == 300


@every_block()
def test_a_second_run_repeats_the_first(case):
    made = example(case, 5)
    rig = Rig(made.block, made.inputs).run()
    for source in rig.sources:
        source.rewind()
    first, second = np.split(rig.run().outputs()[case.output], 2)
    assert_array_equal(first, second)
