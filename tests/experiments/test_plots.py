# SPDX-License-Identifier: GPL-3.0-or-later
import pytest
from gnuradio.coopnet.experiments.plotting.plots import draw
from gnuradio.coopnet.experiments.sweep.results import show_value
from gnuradio.coopnet.network.charts import Panel, Series


@pytest.mark.parametrize(("bound", "drawn"), [(1e-4, True), (1e-2, False)])
def test_a_bound_is_drawn_only_below_what_was_measured(bound, drawn, tmp_path):
    curve = Series("curve", [0, 1], [1e-3, 0], [(5e-4, 2e-3), (0, bound)])
    draw([Panel("x", "y", [curve], log_y=True)], tmp_path / "plot.svg")
    assert ("bound, no errors" in (tmp_path / "plot.svg").read_text()) == drawn


def test_a_label_has_the_fraction_where_decimals_would_not_end():
    assert list(map(show_value, [1 / 3, 0.5, 0.333, 2 / 7])) == ["1/3", "0.5", "0.333", "2/7"]
