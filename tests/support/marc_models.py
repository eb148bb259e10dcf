# SPDX-License-Identifier: GPL-3.0-or-later
"""The codes of `marc`, written plainly from docs/marc.md."""

from functools import cache

import numpy as np

from .models import draws, shuffled


@cache
def products(poly):
    """The field's multiplication table, by shifting and adding."""
    size = 1 << poly.bit_length() - 1
    table, shifted = np.zeros((size, size), int), np.arange(size)
    for bit in range(poly.bit_length() - 1):
        table ^= np.outer(shifted, np.arange(size) >> bit & 1)
        shifted = np.where(2 * shifted < size, 2 * shifted, 2 * shifted ^ poly)
    return table


def rs_encode(data, n, poly, first_root=1, root_step=1):
    """(words, k) symbols, followed by their remainder modulo the generator."""
    times, k, powers = products(poly), data.shape[1], [1]
    while len(powers) < len(times) - 1:
        powers.append(times[powers[-1], 2])
    generator = np.array([1])
    for j in range(n - k):
        root = powers[root_step * (first_root + j) % len(powers)]
        generator = np.append(generator, 0) ^ np.append(0, times[root, generator])
    rest = np.pad(data.astype(int), ((0, 0), (0, n - k)))
    for place in range(k):
        rest[:, place : place + n - k + 1] ^= times[rest[:, place, None], generator]
    return np.hstack([data, rest[:, k:]]).astype(np.uint8)


def rs_encode_bits(bits, n, poly):
    width = poly.bit_length() - 1
    shifts = np.arange(width)[::-1]
    words = rs_encode(bits.reshape(len(bits), -1, width) @ (1 << shifts), n, poly)
    return (words[..., None] >> shifts & 1).reshape(len(bits), -1).astype(np.uint8)


def cyclic_encode(bits, generator):
    """`generator` is a binary polynomial, written as a number."""
    taps, k = np.uint8([int(digit) for digit in f"{generator:b}"]), bits.shape[1]
    rest = np.pad(bits, ((0, 0), (0, len(taps) - 1)))
    for place in range(k):
        rest[:, place : place + len(taps)] ^= rest[:, place, None] * taps
    return np.hstack([bits, rest[:, k:]])


def rsc_steps(bits, generators, terminated=False):
    """The input and the parity of every step, each as (frames, steps)."""
    forward, feedback = generators
    memory = feedback.bit_length() - 1
    odd = np.array([value.bit_count() % 2 for value in range(2 << memory)], np.uint8)
    state, inputs, parities = np.zeros(len(bits), int), [], []
    for step in range(bits.shape[1] + memory * terminated):
        fed_back = odd[state & feedback]
        inputs.append(bits[:, step] if step < bits.shape[1] else fed_back)
        register = (inputs[-1] ^ fed_back).astype(int) << memory | state
        parities.append(odd[register & forward])
        state = register >> 1
    return np.array(inputs).T, np.array(parities).T


def rsc_encode(bits, generators, puncturing="1", terminated=False):
    both = np.stack(rsc_steps(bits, generators, terminated), axis=2)
    sent = [[True, puncturing[step % len(puncturing)] == "1"] for step in range(both.shape[1])]
    return np.ascontiguousarray(both[:, np.array(sent)])


def symbol_places(words, n, user, interleaver="spread", seed=0):
    """Where each symbol of each word is sent."""
    numbers = draws(seed, user - 1)
    if interleaver == "random":
        return shuffled(range(words * n), numbers)
    packets, offsets = shuffled(range(words), numbers), shuffled(range(words), numbers)
    return [
        packets[(word + offsets[symbol % words]) % words] * n + symbol
        for word in range(words)
        for symbol in range(n)
    ]


def user_frames(bits, user, **interleaving):
    """(frames, 44 words) bits under RS(15,11), as sent."""
    frames, words = len(bits), bits.shape[1] // 44
    symbols = rs_encode_bits(bits.reshape(-1, 44), 15, 0x13).reshape(frames, -1, 4)
    sent = np.empty_like(symbols)
    sent[:, symbol_places(words, 15, user, **interleaving)] = symbols
    return sent.reshape(frames, -1)


def relay_frames(first, second, encode_columns=lambda bits: rsc_steps(bits, (5, 7))[1][:, 1::2]):
    """From what the two users sent. `encode_columns` gives (columns, parity rows)."""
    frames = len(first)
    rows = np.stack([each.reshape(frames, -1, 60) for each in (first, second)], axis=2)
    columns = rows.reshape(frames, -1, 60).transpose(0, 2, 1).reshape(frames * 60, -1)
    return encode_columns(columns).reshape(frames, 60, -1).transpose(0, 2, 1).reshape(frames, -1)
