import pytest
from gnuradio.coopnet.experiments.sweep.grid import parse_grid, parse_list


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("-1:-0.7:0.1", [-1, -0.9, -0.8, -0.7]),
        ("0:1:0.4", [0, 0.4, 0.8]),
        ("3:1:-1", [3, 2, 1]),
        ("2:2:1", [2]),
        (" 5dB, \u22123 , 0:1:1,5", [5, -3, 0, 1]),
    ],
)
def test_what_users_write(text, points):
    assert parse_grid("snr", text) == points


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0:5", "START:STOP:STEP"),
        ("0:5:0", "never gets from 0 to 5"),
        ("5:0:1", "never gets from 5 to 0"),
        ("0:0.5:10", "the order is START:STOP:STEP"),
        ("0:10:1e-300", "more than 1000 points"),
        ("1,,2", "must be a number"),
        ("nan", "must be a number"),
        ("1e9", "from -100 to 100 dB"),
    ],
)
def test_what_cannot_be_meant(text, message):
    with pytest.raises(ValueError, match=message):
        parse_grid("snr", text)


def test_a_settings_list_is_not_bound_like_an_snr():
    assert parse_list("k", "1000:3000:1000,1/2") == [1000, 2000, 3000, "1/2"]
    with pytest.raises(ValueError, match="never gets"):
        parse_list("k", "0:inf:1")
