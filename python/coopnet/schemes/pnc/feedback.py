# SPDX-License-Identifier: GPL-3.0-or-later
"""The aligning precoder on radios: from the relay's sounding to the destination's weights.

It is fed back as three taps per stream and antenna. That is compact, and it keeps the streams'
paths within the cyclic prefix, which weights that jumped between subcarriers would not.
"""

import zlib

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Bits
from ...codes.conv_code import ConvCode
from ...radio.slots import COLUMNS, FFT_SIZE, SUBCARRIERS
from .nodes import Shape

Gains = NDArray[np.complex128]

DELAYS = np.array([-1, 0, 1])
TAP_RESPONSES = np.exp(-2j * np.pi * np.outer(DELAYS, SUBCARRIERS) / FFT_SIZE)
REGULARISATION = 0.03
"""Of the mean channel power. It stops the fit from spending all its power on a weak direction."""
CRC_BYTES = 4


def control_code(shape: Shape) -> ConvCode:
    values = 2 * shape.sensors * shape.destination_antennas * len(DELAYS)
    return ConvCode(8 * (values + CRC_BYTES), (0o133, 0o171))


def without_arrival_offset(response: Gains) -> Gains:
    """Takes the mean delay out of one node's (subcarriers, ...) channels."""
    neighbours = (response[1:] * response[:-1].conj())[np.diff(SUBCARRIERS) == 1]
    slope = np.exp(-1j * np.angle(neighbours.sum()) * SUBCARRIERS)
    return np.asarray((response.T * slope).T)


def aligning_taps(sensors: Gains, destination: Gains) -> Gains:
    """The (K, N, taps) filter that best makes (subcarriers, Q, N) look like (subcarriers, Q, K)."""
    columns = np.einsum("fqn,tf->fqnt", destination, TAP_RESPONSES)
    model = columns.reshape(-1, destination.shape[2] * len(DELAYS))
    gram = model.conj().T @ model
    gram += REGULARISATION * np.trace(gram) / len(gram) * np.eye(len(gram))
    taps = np.linalg.solve(gram, model.conj().T @ sensors.reshape(len(model), -1))
    return np.asarray(taps.T.reshape(sensors.shape[2], destination.shape[2], len(DELAYS)))


class PrecoderDesigner:
    """At the relay. A node that one sounding misses keeps its last channels."""

    def __init__(self, shape: Shape) -> None:
        self._k, self._bits = shape.sensors, control_code(shape).k
        streams = shape.sensors + shape.destination_antennas
        self._known = np.zeros((COLUMNS, shape.relay_antennas, streams), complex)

    def __call__(self, sounding: NDArray[np.complex64]) -> Bits:
        """A control packet, or an empty one while the destination is unheard."""
        heard, k = np.nan_to_num(sounding).reshape(self._known.shape).astype(complex), self._k
        for node in [*(slice(j, j + 1) for j in range(k)), slice(k, None)]:
            if heard[..., node].any(axis=(0, 1)).all():
                self._known[..., node] = without_arrival_offset(heard[..., node])
        sensors, destination = self._known[..., :k].copy(), self._known[..., k:]
        if not destination.any():
            return np.zeros(self._bits, np.uint8)
        unheard = ~sensors.any(axis=(0, 1))
        sensors[..., unheard] = destination[..., :k][..., unheard]
        parts = np.ascontiguousarray(aligning_taps(sensors, destination)).view(float)
        data = np.rint(parts * 127 / np.abs(parts).max()).astype(np.int8).tobytes()
        return np.unpackbits(
            np.frombuffer(data + zlib.crc32(data).to_bytes(CRC_BYTES, "big"), np.uint8)
        )


def read_weights(shape: Shape, bits: Bits) -> NDArray[np.complex64]:
    """At the destination: (K, N, subcarriers), or nothing from a damaged packet.

    The busiest antenna gets unit power.
    """
    packet = np.packbits(bits).tobytes()
    data, crc = packet[:-CRC_BYTES], int.from_bytes(packet[-CRC_BYTES:], "big")
    if zlib.crc32(data) != crc or not any(data):
        return np.zeros(0, np.complex64)
    taps = np.frombuffer(data, np.int8).astype(float).view(complex)
    weights = taps.reshape(shape.sensors, shape.destination_antennas, -1) @ TAP_RESPONSES
    power = np.mean(np.abs(weights) ** 2, axis=2).sum(axis=0).max()
    return np.asarray(weights / np.sqrt(power), np.complex64)
