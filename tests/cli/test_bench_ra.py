"""The RA and ACNC benchmarks do the work that they time. No test here looks at a speed."""

import pytest
from gnuradio.coopnet.bench import all_benchmarks


def timings(name):
    return all_benchmarks()[name](1, lambda done, total: None).timings


@pytest.mark.quick_every(2)
@pytest.mark.parametrize("name", ["ra-flowgraph", "ra-flowgraph-early-stop", "acnc-flowgraph"])
def test_a_block_makes_the_same_errors_as_numpy(name):
    numpy, block = timings(name)
    assert block.frame_errors * numpy.frames == numpy.frame_errors * block.frames
    assert block.frame_errors < block.frames / 20


def test_early_stopping_is_timed_where_a_frame_in_a_hundred_fails():
    for timing in timings("ra-early-stop"):
        assert 0.003 < timing.frame_errors / timing.frames < 0.03


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ra-single", "ra-lengths", "acnc-lengths"])
def test_most_frames_of_the_usual_length_decode(name):
    ours = timings(name)[0]
    assert ours.frame_errors < ours.frames / 2
