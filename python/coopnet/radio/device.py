# SPDX-License-Identifier: GPL-3.0-or-later
"""Opening a USRP, and checking that it did as it was asked: UHD mostly clips without a word."""

import time
from dataclasses import dataclass
from typing import Any

from ..base.values import unknown_name
from .schedule import RadioSettings
from .transmitter import LENGTH_TAG

CLOCKS = ("internal", "external", "gpsdo")
SECONDS_TO_LOCK = 5


@dataclass(frozen=True)
class DeviceSettings:
    device: str
    """UHD's device arguments."""
    tx_gain: float = 0.0
    rx_gain: float = 0.0
    tx_antenna: str = "TX/RX"
    rx_antenna: str = "TX/RX"
    channel: int = 0
    """Of the first antenna. Any others follow it."""
    timing_advance: int = 0
    """Samples by which it sends early in a shared slot."""
    lo_offset: float = 0.0
    clock: str = "internal"
    """Where the 10 MHz reference and the PPS come from."""


def open_usrp(device: DeviceSettings, radio: RadioSettings, antennas: int = 1) -> tuple[Any, Any]:
    """The source and the sink of one device."""
    from gnuradio import uhd  # slow to import, and only a node needs it

    channels = list(range(device.channel, device.channel + antennas))
    streams = uhd.stream_args(cpu_format="fc32", channels=channels)
    try:
        source = uhd.usrp_source(device.device, streams)
        sink = uhd.usrp_sink(device.device, streams, LENGTH_TAG)
        if device.clock != "internal":
            _share_clock(source, device.clock)
        tuning = uhd.tune_request(radio.frequency, device.lo_offset)
        for index in range(antennas):
            _configure(source, index, "rx", radio, tuning, device.rx_gain, device.rx_antenna)
            _configure(sink, index, "tx", radio, tuning, device.tx_gain, device.tx_antenna)
        if device.clock != "internal":  # last, because a change of rate can upset the time
            source.set_time_unknown_pps(uhd.time_spec(0))
    except (RuntimeError, LookupError) as error:
        reason = str(error).strip().splitlines()[0].removesuffix(" ----->")
        raise ValueError(f"UHD cannot use the device: {reason}") from None
    return source, sink


def _share_clock(source: Any, clock: str) -> None:
    source.set_clock_source(clock, 0)
    source.set_time_source(clock, 0)
    deadline = time.monotonic() + SECONDS_TO_LOCK
    while not source.get_mboard_sensor("ref_locked", 0).to_bool():
        if time.monotonic() > deadline:
            raise ValueError(f"the device does not lock to its {clock} 10 MHz reference")
        time.sleep(0.1)


def _configure(
    block: Any, index: int, side: str, radio: RadioSettings, tuning: Any, gain: float, antenna: str
) -> None:
    block.set_samp_rate(radio.sample_rate)
    # Any error here is a drift that the carrier offset does not reveal.
    if abs(block.get_samp_rate() / radio.sample_rate - 1) > 1e-7:
        raise ValueError(
            f"the device cannot do a sample_rate of {radio.sample_rate:.10g}; "
            f"the nearest is {block.get_samp_rate():.10g}"
        )

    block.set_center_freq(tuning, index)
    if abs(block.get_center_freq(index) - radio.frequency) > 100:
        raise ValueError(
            f"the device cannot tune to {radio.frequency / 1e6:.10g} MHz; "
            f"the nearest is {block.get_center_freq(index) / 1e6:.10g} MHz"
        )

    gains = block.get_gain_range(index)
    if not gains.start() <= gain <= gains.stop():
        raise ValueError(
            f"{side}_gain must be from {gains.start():g} to {gains.stop():g} dB on this device, "
            f"not {gain:g}"
        )
    block.set_gain(gain, index)

    antennas = {name.lower(): name for name in block.get_antennas(index)}
    if antenna.lower() not in antennas:
        raise unknown_name(f"{side}_antenna", antenna, antennas.values())
    block.set_antenna(antennas[antenna.lower()], index)
