# SPDX-License-Identifier: GPL-3.0-or-later
"""A node's radio, and checks that it did as it was asked: UHD mostly clips without a word."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from ..base.values import unknown_name
from .gains import Gain, GainRange
from .schedule import RadioSettings
from .transmitter import LENGTH_TAG

CLOCKS = ("internal", "external", "gpsdo")
SECONDS_TO_LOCK = 5
SECONDS_TO_DRAIN = 0.15
"""gr-uhd asks for samples from 0.1 s ahead, so some may come after a prompt stop."""
UNTIMED_DRIVERS = {
    "hackrf": "a HackRF cannot send at a given time, which slots need",
    "plutosdr": "a Pluto cannot send at a given time, which slots need",
    "rtlsdr": "an RTL-SDR can only receive",
}


@dataclass(frozen=True)
class DeviceSettings:
    device: str
    """UHD's device arguments."""
    tx_gain: Gain = 0.0
    """In dB, like `rx_gain`, or a share of the device's range."""
    rx_gain: Gain = 0.0
    tx_antenna: str = "TX/RX"
    rx_antenna: str = "TX/RX"
    channel: int = 0
    """Of the first antenna. Any others follow it."""
    timing_advance: int = 0
    """Samples by which it sends early in a shared slot."""
    lo_offset: float = 0.0
    clock: str = "internal"
    """Where the 10 MHz reference comes from."""
    settling: float | None = None
    """Seconds for which zeros lead each burst. None suits the device."""

    def require_timed_sending(self) -> None:
        """Refuses a device that is known not to send on time, without opening it."""
        for argument in self.device.lower().split(","):
            key, _, value = (part.strip(" '\"") for part in argument.partition("="))
            if key in ("driver", "type", "remote:driver") and value in UNTIMED_DRIVERS:
                raise ValueError(f"this node sends, and {UNTIMED_DRIVERS[value]}")


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (RuntimeError, LookupError) as error:
        reason = str(error).strip().partition("\n")[0].removesuffix(" ----->")
        raise ValueError(f"UHD cannot use the device: {reason}") from None


class Device:
    """All that a node asks of its radio. Only this class knows UHD's calls.

    Args:
        source: Its USRP Source, whose samples bear rx_time tags.
        sink: Its USRP Sink, which takes timed bursts. None for a node that only listens.
        antennas: The channels of each.
    """

    def __init__(self, source: Any, sink: Any, antennas: int = 1) -> None:
        self.source, self.sink, self._antennas = source, sink, antennas
        self._sides = {"rx": source} | ({} if sink is None else {"tx": sink})

    @classmethod
    def open(cls, settings: DeviceSettings, antennas: int = 1, sends: bool = True) -> "Device":
        """Opens that many `antennas` of the device in `settings`, and a sink too if it `sends`."""
        if sends:
            settings.require_timed_sending()
        # Our reports say more than UHD's start-up lines and its letters O, U and L.
        os.environ.setdefault("UHD_LOG_CONSOLE_LEVEL", "warning")
        os.environ.setdefault("UHD_LOG_FASTPATH_DISABLE", "1")
        from gnuradio import uhd  # slow to import, and only a node needs it

        channels = list(range(settings.channel, settings.channel + antennas))
        streams = uhd.stream_args(cpu_format="fc32", channels=channels)
        with _explained():
            source = uhd.usrp_source(settings.device, streams)
            sink = uhd.usrp_sink(settings.device, streams, LENGTH_TAG) if sends else None
        return cls(source, sink, antennas)

    def gain_range(self, side: str, antenna: int = 0) -> GainRange:
        """Of one `antenna`, on the `side` "tx" or "rx". It may depend on the frequency."""
        with _explained():
            gains = self._sides[side].get_gain_range(antenna)
            return GainRange(gains.start(), gains.stop(), gains.step())

    def set_gain(self, side: str, gain: Gain) -> None:
        """Gives every antenna that `gain` on the `side` "tx" or "rx", even while it runs."""
        for antenna in range(self._antennas):
            decibels = self.gain_range(side, antenna).decibels(gain, f"{side}_gain")
            with _explained():
                self._sides[side].set_gain(decibels, antenna)

    def expect_late_bursts(self) -> None:
        """Keeps them out of the log. The sink's messages still report them."""
        if self.sink is not None:
            self.sink.set_log_level("critical")

    def set_up(self, settings: DeviceSettings, radio: RadioSettings) -> None:
        """Applies the node's `settings` and the testbed's `radio`, before the flowgraph starts.

        A ValueError names whatever the device cannot do.
        """
        chosen = {
            "rx": (settings.rx_gain, settings.rx_antenna),
            "tx": (settings.tx_gain, settings.tx_antenna),
        }
        with _explained():
            if settings.clock != "internal":
                self._lock_to(settings.clock)
            for side, block in self._sides.items():
                gain, port = chosen[side]
                _set_rate(block, radio.sample_rate)
                for antenna in range(self._antennas):
                    _tune(block, antenna, radio.frequency, settings.lo_offset)
                    _choose_port(block, antenna, f"{side}_antenna", port)
                self.set_gain(side, gain)
            self._try_streams()

    def _lock_to(self, clock: str) -> None:
        # Not the time source too: slots follow the beacon, and many benches have no PPS.
        self.source.set_clock_source(clock, 0)
        deadline = time.monotonic() + SECONDS_TO_LOCK
        while not self.source.get_mboard_sensor("ref_locked", 0).to_bool():
            if time.monotonic() > deadline:
                raise ValueError(f"the device does not lock to its {clock} 10 MHz reference")
            time.sleep(0.1)

    def _try_streams(self) -> None:
        """A block makes its stream in its first start(), where an exception hangs a flowgraph."""
        for block in self._sides.values():
            block.start()
            block.stop()
        time.sleep(SECONDS_TO_DRAIN)
        self.source.stop()  # which discards them


def _set_rate(block: Any, sample_rate: float) -> None:
    block.set_samp_rate(sample_rate)
    # Any error here is a drift that the carrier offset does not reveal.
    if abs(block.get_samp_rate() / sample_rate - 1) > 1e-7:
        raise ValueError(
            f"the device cannot do a sample_rate of {sample_rate:.10g}; "
            f"the nearest is {block.get_samp_rate():.10g}"
        )


def _tune(block: Any, antenna: int, frequency: float, lo_offset: float) -> None:
    from gnuradio import uhd

    block.set_center_freq(uhd.tune_request(frequency, lo_offset), antenna)
    if abs(block.get_center_freq(antenna) - frequency) > 100:
        raise ValueError(
            f"the device cannot tune to {frequency / 1e6:.10g} MHz; "
            f"the nearest is {block.get_center_freq(antenna) / 1e6:.10g} MHz"
        )


def _choose_port(block: Any, antenna: int, key: str, port: str) -> None:
    ports = {name.lower(): name for name in block.get_antennas(antenna)}
    if port.lower() not in ports:
        raise unknown_name(key, port, ports.values())
    block.set_antenna(ports[port.lower()], antenna)


def open_usrp(device: DeviceSettings, radio: RadioSettings, antennas: int = 1) -> tuple[Any, Any]:
    """The source and the sink of that many `antennas` of a `device`, set up for `radio`."""
    opened = Device.open(device, antennas)
    opened.set_up(device, radio)
    return opened.source, opened.sink
