"""Plain restatements of docs/formats.md and of the textbook, to take expected values from."""

import hashlib
import itertools
import math
import zlib

import numpy as np
from scipy.special import logsumexp

DATA, END, IDLE = range(3)
MASK = 2**32 - 1


def threefry(key, counter):
    keys = [key & MASK, key >> 32]
    keys.append(keys[0] ^ keys[1] ^ 0x1BD11BDA)
    x0, x1 = (counter + keys[0]) & MASK, ((counter >> 32) + keys[1]) & MASK
    for index in range(20):
        turn = (13, 15, 26, 6, 17, 29, 16, 24)[index % 8]
        x0 = (x0 + x1) & MASK
        x1 = ((x1 << turn | x1 >> 32 - turn) & MASK) ^ x0
        if index % 4 == 3:
            group = index // 4 + 1
            x0 = (x0 + keys[group % 3]) & MASK
            x1 = (x1 + keys[(group + 1) % 3] + group) & MASK
    return x1 << 32 | x0


def draws(seed, stream):
    return (threefry(seed, stream << 32 | index) for index in itertools.count())


def shuffled(values, numbers):
    values = list(values)
    for last in range(len(values) - 1, 0, -1):
        other = next(numbers) % (last + 1)
        values[last], values[other] = values[other], values[last]
    return values


def clashes(bits, step, k, repeat):
    reach = min(math.isqrt(k // (8 * (repeat - 1))), 256 // repeat**2)

    def neighbours(centre):
        return set(bits[max(0, centre - reach) : centre + reach + 1]) - {bits[step]}

    copies = [other for other, bit in enumerate(bits) if bit == bits[step] and other != step]
    return any(abs(copy - step) < k // 8 or neighbours(copy) & neighbours(step) for copy in copies)


def interleaver(k, repeat, seed, spread):
    numbers = draws(seed, 0)
    bits = shuffled((step // repeat for step in range(k * repeat)), numbers)
    for step in range(len(bits) if spread else 0):
        for _ in range(64 if clashes(bits, step, k, repeat) else 0):
            other = next(numbers) % len(bits)
            bits[step], bits[other] = bits[other], bits[step]
            if not clashes(bits, step, k, repeat) and not clashes(bits, other, k, repeat):
                break
            bits[step], bits[other] = bits[other], bits[step]
    return bits


def even_ranking(k, repeat):
    def reversed_order(count):
        return sorted(range(count), key=lambda value: f"{value:032b}"[::-1])

    return [
        k * repeat - 1 - group * repeat - phase
        for phase in reversed_order(repeat)
        for group in reversed_order(k)
    ]


def ra_encode(code, bits):
    sums = np.cumsum(bits[..., code.step_bits], axis=-1)[..., code.sent_steps] % 2
    return np.concatenate([bits, sums] if code.systematic else [sums], axis=-1).astype(np.uint8)


def all_messages(k):
    return np.array(list(itertools.product([0, 1], repeat=k)), dtype=np.uint8)


def marginals(messages, log_weights):
    """Each bit's exact posterior LLR, from every message's log likelihood."""
    return np.array(
        [logsumexp(log_weights[bit == 1]) - logsumexp(log_weights[bit == 0]) for bit in messages.T]
    )


def bpsk_llr(words, snr_db, rng):
    mean = 4 * 10 ** (snr_db / 10)
    noise = rng.standard_normal(words.shape, dtype=np.float32)
    return (mean * (2.0 * words - 1) + math.sqrt(2 * mean) * noise).astype(np.float32)


def packet(k, kind, sequence, payload=b"", version=1, length=None, file=0):
    length = len(payload) if length is None else length
    header = version << 52 | kind << 50 | length << 32 | file << 24 | sequence % 2**24
    body = header.to_bytes(7, "big") + bytes(payload).ljust(k // 8 - 11, b"\0")
    whole = body + zlib.crc32(body).to_bytes(4, "big")
    return np.pad(np.unpackbits(np.frombuffer(whole, np.uint8)), (0, k % 8))


def pnc_mask(k, number, sender):
    digest = hashlib.shake_128(f"pnc {sender} {number}".encode()).digest(k)
    return np.unpackbits(np.frombuffer(digest, np.uint8))[:k]


def data_packets(k, frames, rng):
    return np.array([packet(k, DATA, i, rng.bytes(k // 8 - 11)) for i in range(frames)])


def conv_encode(bits, generators, terminated=True, pattern=None):
    length = max(generators).bit_length()
    steps = bits.shape[-1] + terminated * (length - 1)
    padded = np.pad(bits, [(0, 0)] * (bits.ndim - 1) + [(length - 1, length - 1)])
    outputs = [
        sum(padded[..., place : place + steps] for place in range(length) if generator >> place & 1)
        % 2
        for generator in generators
    ]
    rows = pattern.split("/") if pattern else ["1"] * len(generators)
    sent = np.transpose([np.resize([c == "1" for c in row], steps) for row in rows])
    return np.stack(outputs, axis=-1)[..., sent].astype(np.uint8)


def soft_nc_mask(k, end):
    digest = hashlib.shake_128(f"soft-nc {end}".encode()).digest(k // 8 + 1)
    return np.unpackbits(np.frombuffer(digest, np.uint8))[:k]
