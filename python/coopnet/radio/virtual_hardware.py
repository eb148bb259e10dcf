# SPDX-License-Identifier: GPL-3.0-or-later
"""The flaws of a virtual device. docs/virtual-air.md says where each figure comes from."""

from dataclasses import dataclass

from .gains import GainRange, Share
from .schedule import RadioSettings

GAIN_RANGES = {"tx_gain": GainRange(0, 89.75, 0.25), "rx_gain": GainRange(0, 76, 0.25)}
REFERENCE_GAINS = {"tx_gain": Share(70), "rx_gain": Share(50)}
"""At these a link has its stated SNR. The driver holds the same values, and the ranges."""


@dataclass(frozen=True)
class Hardware:
    """A device's figures. None switches one off, and the defaults make it ideal."""

    phase_noise: float | None = None
    """Of each synthesiser, in degrees RMS."""
    phase_noise_bandwidth: float = 100e3
    """In Hz."""
    image: float | None = None
    """In dBc, both in sending and in receiving."""
    lo_leakage: float | None = None
    """In dB from a burst's mean power."""
    converter_bits: int | None = None
    saturation: float | None = None
    """The amplifier's greatest output, in dB over full scale at the reference gain."""
    settling_time: float | None = None
    """The seconds of each burst that are lost."""
    device_delay: int | None = None
    """The samples by which what it sends is later than what it receives."""
    gains_act: bool = False
    b200_limits: bool = False
    """Whether it refuses a master clock, or a PPS, that a B200 or a B200mini would."""
    master_clock_rate: float | None = None
    """In Hz. None is the sample rate."""

    @property
    def is_ideal(self) -> bool:
        """Whether no figure is switched on."""
        return self == Hardware(phase_noise_bandwidth=self.phase_noise_bandwidth)

    def arguments(self, radio: RadioSettings) -> dict[str, float]:
        """The driver's device arguments, for a node with the settings `radio`."""

        def amplitude(decibels: float | None, less: float = 0) -> float | None:
            return None if decibels is None else 10 ** ((decibels - less) / 20)

        rate = radio.sample_rate
        arguments = {
            "phase_noise": self.phase_noise,
            "phase_noise_bandwidth": self.phase_noise and self.phase_noise_bandwidth / rate,
            "image": amplitude(self.image),
            "lo_leakage": amplitude(self.lo_leakage, radio.backoff),
            "converter_bits": self.converter_bits,
            "saturation": amplitude(self.saturation),
            "settling_time": self.settling_time and self.settling_time * rate,
            "device_delay": self.device_delay,
            "gains_act": int(self.gains_act),
            "b200_limits": int(self.b200_limits),
            "master_clock_rate": self.master_clock_rate,
        }
        return {name: value for name, value in arguments.items() if value}


HARDWARE = {
    "ideal": Hardware(),
    "b200": Hardware(
        phase_noise=1,
        image=-35,
        lo_leakage=-50,
        converter_bits=12,
        saturation=6,
        settling_time=100e-6,
        device_delay=100,
        gains_act=True,
        b200_limits=True,
    ),
}
