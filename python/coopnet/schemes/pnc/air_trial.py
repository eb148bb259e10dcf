# SPDX-License-Identifier: GPL-3.0-or-later
"""The shared slot through the radio's waveform, clock and receiver, in one process.

It is the virtual air's experiment without the USRP blocks and the return slots: fast enough for
error-rate curves, and open to faults that the virtual air cannot dose. The radios run at 1 MS/s.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._native import BurstHeader, BurstLayout, BurstModulator, BurstReceiver, KnownSender
from ...codes.ra_code import RaCode
from ...modulation.pairs import acnc_decode, detect_pairs
from ...network.round import Round, unweighted
from ...radio.schedule import RadioSettings, Schedule
from ...radio.slot_clock import SlotClock
from ...radio.slots import COLUMNS
from .feedback import Gains, PrecoderDesigner, read_weights
from .nodes import Shape

Samples = NDArray[np.complex64]

RADIO = RadioSettings(frequency=2.4e9, sample_rate=1e6)
BEACON = Schedule("relay", Round([]), {}, RADIO)
LEAD = 400
"""Silent samples before a burst."""
ROUNDS_PER_PLACEMENT = 16
"""After these, the nodes get new oscillators and distances."""


def _turned(samples: Samples, offset: float) -> Samples:
    angles = (2 * np.pi * (offset * np.arange(samples.shape[-1]) % 1)).astype(np.float32)
    return np.asarray(samples * (np.cos(angles) + np.complex64(1j) * np.sin(angles)))


@dataclass(frozen=True)
class AirTrial:
    """Every link has flat Rayleigh fading, anew for each burst. Times are in samples."""

    shape: Shape
    snr_db: float
    align: bool = False
    frequency_error: float = 0
    """In Hz: what the destination adds to the frequency that it takes from the beacon."""
    lateness: float = 0
    """Of the destination, beyond what its distance and its estimate of the beacon's time cause."""
    correlation: float = 1
    """Between the fades when they are sounded, and when the precoder is used."""

    def count(self, code: RaCode, errors: int, max_frames: int, seed: int = 0) -> tuple[int, int]:
        """The XORs that the relay got wrong, and those sent, until either limit."""
        draws, wrong, sent = np.random.default_rng(seed), 0, 0
        slot = BurstLayout(code.n, 2 * self.shape.sensors)
        while wrong < errors and sent < max_frames:
            placement = _Placement(self, slot, draws)
            bits = draws.integers(
                0, 2, (ROUNDS_PER_PLACEMENT, 2, self.shape.sensors, code.k), np.uint8
            )
            words = code.encode(bits.reshape(-1, code.k)).reshape(len(bits), -1, code.n)
            logs = [placement.round((2.0 * each - 1).astype(np.complex64)) for each in words]
            xors = (bits[:, 0] ^ bits[:, 1]).reshape(-1, code.k)
            wrong += int((acnc_decode(code, np.concatenate(logs)) != xors).any(axis=1).sum())
            sent += len(xors)
        return wrong, sent


class _Sender:
    """A node that takes its timing and frequency from the beacon."""

    def __init__(self, antennas: int, draws: np.random.Generator) -> None:
        self.antennas = antennas
        self.offset = draws.uniform(-1, 1) * RADIO.max_offset
        """The relay's carrier, as it hears it."""
        self.delay = draws.uniform(0, 3)
        self.clock = SlotClock(BEACON, "")
        self.start: int | None = None
        self._receiver = BurstReceiver(0, {}, RADIO.max_offset, 0, antennas)

    def listen(self, samples: Samples) -> None:
        self._receiver.restart(-LEAD)
        for burst in self._receiver.receive(_turned(samples, self.offset)):
            heard = burst.reception
            self.clock.hear(BEACON.slots[0], heard.header, burst.start, 0, heard.offset)
            self.start = burst.start


class _Placement:
    def __init__(self, trial: AirTrial, slot: BurstLayout, draws: np.random.Generator) -> None:
        self._trial, self._draws, self._modulator = trial, draws, BurstModulator()
        shape = self._shape = trial.shape
        self._senders = [
            _Sender(n, draws) for n in [1] * shape.sensors + [shape.destination_antennas]
        ]
        self._layouts = {1: slot, 2: BurstLayout(0, shape.sensors + shape.destination_antennas)}
        known = {number: KnownSender(layout) for number, layout in self._layouts.items()}
        self._relay = BurstReceiver(0, known, 0, 0, shape.relay_antennas)
        self._designer = PrecoderDesigner(shape)
        self._weights = unweighted(shape.sensors, shape.destination_antennas)
        self._beacon = self._modulator.modulate(BEACON.slots[0].layout, BurstHeader())
        for _ in range(3):  # as during the roll call
            self._send_beacon()

    def _fades(self, rows: int, columns: int) -> Gains:
        return self._draws.normal(0, math.sqrt(0.5), (rows, 2 * columns)).view(np.complex128)

    def _received(self, sent: Samples, delays: list[float], fades: Gains) -> Samples:
        from scipy import fft  # slow to import

        length = fft.next_fast_len(sent.shape[1] + LEAD + 700)
        turns = np.outer(np.add(delays, LEAD), fft.fftfreq(length)) % 1
        angles = (-2 * np.pi * turns).astype(np.float32)
        spectra = fft.fft(sent, length) * (np.cos(angles) + np.complex64(1j) * np.sin(angles))
        cell_energy = 10 ** (-RADIO.backoff / 10) / BurstLayout.occupancy
        scale = math.sqrt(2 * 10 ** (self._trial.snr_db / 10) / cell_energy)
        noise = self._draws.standard_normal((len(fades), 2 * length), np.float32).view(np.complex64)
        return np.asarray(
            fft.ifft(np.einsum("qs,sf->qf", (scale * fades).astype(np.complex64), spectra)) + noise
        )

    def _send_beacon(self) -> None:
        for sender in self._senders:
            sender.listen(
                self._received(self._beacon[None], [sender.delay], self._fades(sender.antennas, 1))
            )

    def _slot(
        self, number: int, payloads: Samples, weights: Samples, fades: Gains
    ) -> tuple[Samples, Samples]:
        """The relay's symbols and its states: the responses, for a sounding."""
        layout, k, q = self._layouts[number], self._shape.sensors, self._shape.relay_antennas
        sent = np.zeros((fades.shape[1], layout.samples), np.complex64)
        delays = []
        for first, sender in enumerate(self._senders):
            faulty = first == k
            delays += [
                (sender.start or 0) + sender.delay + faulty * self._trial.lateness
            ] * sender.antennas
            if sender.start is None:
                continue
            error = faulty * self._trial.frequency_error / RADIO.sample_rate
            beams = weights if faulty else unweighted(1, 1)
            for stream, antenna in np.argwhere(beams.any(axis=2)):
                contents = (
                    layout,
                    BurstHeader(sender=number),
                    payloads[first + stream],
                    first + stream,
                )
                residual = sender.clock.offset - sender.offset + error
                sent[first + antenna] += self._modulator.modulate(
                    *contents, residual, 0, beams[stream, antenna]
                )
        self._relay.restart(-LEAD)
        self._relay.expect(number, 0)
        length = layout.symbols or COLUMNS
        symbols, states = (
            np.zeros((q, length), np.complex64),
            np.zeros((length, q, layout.streams), np.complex64),
        )
        for burst in self._relay.receive(self._received(sent, delays, fades)):
            for stream, heard in enumerate(burst.streams if len(burst.streams) > 1 else []):
                if heard and layout.symbols:
                    symbols = heard.symbols.reshape(q, -1)
                if heard:
                    states[..., stream] = (
                        (heard.gains if layout.symbols else heard.response).reshape(q, -1).T
                    )
        return symbols, states

    def round(self, words: Samples) -> NDArray[np.float32]:
        """Each pair's log-likelihoods, from the sensors' words and then the destination's."""
        shape, correlation = self._shape, self._trial.correlation
        n = shape.destination_antennas
        self._send_beacon()
        fades = self._fades(shape.relay_antennas, shape.sensors + n)
        if self._trial.align:
            nothing = np.zeros((shape.sensors + n, 0), np.complex64)
            _, sounding = self._slot(2, nothing, unweighted(n, n), fades)
            if (weights := read_weights(shape, self._designer(sounding))).size:
                self._weights = weights
            fades = correlation * fades + math.sqrt(1 - correlation**2) * self._fades(*fades.shape)
        return detect_pairs(*self._slot(1, words, self._weights, fades), "ml")
