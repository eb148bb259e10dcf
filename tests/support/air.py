"""The burst of docs/air-format.md and a radio channel, written again in plain NumPy."""

import binascii
import itertools
import math
from functools import cache

import numpy as np
from gnuradio.coopnet._native import BurstHeader, BurstModulator, BurstReceiver, KnownSender
from scipy import fft, signal

from .models import threefry

RATE, CARRIER = 1e6, 2.4e9
SUBCARRIERS = np.r_[-54:0, 1:55]
CELL_ENERGY = 10**-1.2 * 128 / 108
"""Es of a burst at the default back-off, where N0 is the noise power per sample."""
THREE_PATHS = ((0, 1), (1.3, 0.6j), (3, -0.4))


def coded(word):
    """A text of whole bytes' bits, with its CRC, under the convolutional code."""
    word += f"{binascii.crc_hqx(int(word, 2).to_bytes(len(word) // 8, 'big'), 0xFFFF):016b}"
    taps = [[int(tap) for tap in f"{generator:07b}"] for generator in (0o133, 0o171)]
    return np.ravel([np.convolve(list(map(int, word)), each) % 2 for each in taps], order="F")


def header_bits(network, sender, sequence, side, hops, ready, finished, has_payload):
    return coded(
        f"{1:03b}{network:06b}{sender:06b}{sequence:012b}{round(side * 256) % 2**16:016b}"
        f"{hops:02b}{ready:b}{finished:b}{has_payload:b}"
    )


def second_header_bits(network, sender, sequence, hops, ready, finished, complete, rest):
    """Version 2's header and its extension. `rest` is the text of the length's and fields' bits."""
    word = (
        f"{2:03b}{network:06b}{sender:06b}{sequence:012b}{hops:04b}"
        f"{ready:b}{finished:b}1{complete:b}{rest}"
    )
    word = word.ljust(max(48, -(-len(word) // 8) * 8), "0")
    return coded(word[:48]), coded(word[48:]) if word[48:] else np.zeros(0)


def interleaved(values):
    placed, count = np.array(values), len(values)
    if count:
        stride = next(s for s in itertools.count(37) if math.gcd(s, count) == 1)
        placed[np.arange(count) * stride % count] = values
    return placed


def burst(coded_header, payload, extension=(), compact=False, room=0):
    """A lone stream's samples, in a slot with `room` for more symbols."""
    training, header_rows = (2, 2) if compact else (4, 9)
    extension_rows = -(-len(extension) * header_rows // 140)
    if compact:
        coded_header, extension = interleaved(coded_header), interleaved(extension)
    head = training + header_rows + extension_rows
    data = [
        *np.resize(2 * coded_header - 1, header_rows * 96),
        *np.resize(2 * np.array(extension) - 1, extension_rows * 96),
        *payload,
    ]
    rows = training + -(-len(data) // 96)
    data = iter([*data, *[0] * room])
    bins = np.zeros((rows, 128), complex)
    for row in range(rows):
        step = row if row < head else row - head + 13
        for column, subcarrier in enumerate(SUBCARRIERS):
            known = row < training or (column + 4 * step) % 9 == 0
            turn = 1j ** (threefry(int(compact and row >= 2), 108 * row + column) % 4)
            bins[row, subcarrier] = turn * (1 if known else next(data, 1))
    bodies = np.fft.ifft(bins) * 128 * np.sqrt(10**-1.2 / 108)
    return np.hstack([bodies[:, -16:], bodies]).ravel()


@cache
def response(paths, length):
    """The paths' frequency response, at unit mean power over the subcarriers."""

    def at(frequencies):
        return sum(gain * np.exp(-2j * np.pi * frequencies * delay) for delay, gain in paths)

    scale = np.sqrt(np.mean(np.abs(at(SUBCARRIERS / 128)) ** 2))
    return (at(fft.fftfreq(length)) / scale).astype(np.complex64)


def propagate(samples, ppm=0, delay=300, paths=((0, 1),), phase=0):
    """Sent with a clock `ppm` fast. The result has silence at both ends."""
    length = fft.next_fast_len(len(samples) + int(delay) + 400)
    turns = fft.fftfreq(length).astype(np.float32) * np.float32(2 * np.pi)
    spectrum = fft.fft(samples, length) * response(paths, length) * unit(-turns * np.float32(delay))
    slip = np.float32(ppm * 1e-6) * np.arange(length, dtype=np.float32)
    if abs(slip[-1]) < 0.1:  # two terms of the Taylor series are good to -50 dB
        moved = fft.ifft(spectrum) + slip * fft.ifft(1j * turns * spectrum)
    else:
        fine = signal.resample(fft.ifft(spectrum), 32 * length)
        moved = np.interp(32 * np.arange(length) * (1 + ppm * 1e-6), np.arange(len(fine)), fine)
    cycles = ppm * 1e-6 * CARRIER / RATE * np.arange(length) % 1
    return (moved * unit((2 * np.pi * cycles + phase).astype(np.float32))).astype(np.complex64)


def unit(angles):
    return np.cos(angles) + np.complex64(1j) * np.sin(angles)


def noise(count, snr_db, rng):
    parts = rng.standard_normal(2 * count, dtype=np.float32)
    return parts.view(np.complex64) * np.float32(np.sqrt(CELL_ENERGY / 10 ** (snr_db / 10) / 2))


def receiver(layout):
    return BurstReceiver(0, {0: KnownSender(layout)}, 5e-6 * CARRIER / RATE, CARRIER / RATE)


def over_the_air(layout, payloads, snr_db, rng, paths=((0, 1),), ppm=None):
    """What became of each payload: its reception, or None. Offsets and timing are random."""
    modulator, listener = BurstModulator(), receiver(layout)
    receptions = [None] * len(payloads)
    for index, payload in enumerate(payloads):
        sent = modulator.modulate(layout, BurstHeader(sequence=index % 4096), payload)
        error = rng.uniform(-5, 5) if ppm is None else ppm
        arrived = propagate(sent, error, rng.uniform(100, 400), paths, rng.uniform(0, 7))
        for found in listener.receive(arrived + noise(len(arrived), snr_db, rng)):
            back = (index - found.reception.header.sequence) % 4096
            assert back <= 1
            receptions[index - back] = found.reception
    for found in listener.receive(noise(3000, snr_db, rng)):
        receptions[-1] = found.reception
    return receptions


def llr_of(reception, count):
    if reception is None:
        return np.zeros(count, np.float32)
    return 4 * (reception.symbols * reception.gains.conj()).real
