# SPDX-License-Identifier: GPL-3.0-or-later
from gnuradio.coopnet.cli.network_table import network_lines


def test_a_sinks_table_has_each_route_and_link():
    relayed = {"in_touch": True, "links_db": {"sensor2": 18.04}, "relay": "sensor2", "rate": 0.8}
    relayed |= {"modulation": "64qam", "goodput": 512_300, "goodput_down": 0, "delay": 0.25}
    sensors = {"sensor1": relayed, "sensor2": {"in_touch": False, "links_db": {"sink": -3}}}
    assert network_lines({"sensors": sensors}) == [
        "sensor   route         modulation  rate  kb/s up  kb/s down  delay",
        "sensor1  via sensor2   64qam       0.80  512.3    0.0        250 ms",
        "sensor2  out of touch  -           -     0.0      0.0        -",
        "dB at    sink  1  2",
        "sensor1  -     -  18.0",
        "sensor2  -3.0  -  -",
    ]
    assert network_lines({"rounds": 3}) == []
