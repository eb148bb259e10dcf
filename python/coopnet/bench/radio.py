# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio receiver beside gr-digital's, and the load of a whole sink on a live stream."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, digital, gr
from numpy.typing import NDArray

from .._native import BurstHeader, BurstModulator, depacketiser, packetiser
from ..base.arrays import Bits
from ..base.streams import BIT, COMPLEX
from ..radio.receiver import radio_receiver
from ..radio.schedule import RadioSettings
from ..radio.transmitter import radio_transmitter
from ..schemes.ra_relay import RaRelay, sink
from ..testbed.testbed import schedule_of
from .timing import Comparison, Contender, Progress, race

BURSTS = 300
"""In a run of the flowgraph, which then takes far longer than its start."""
PAYLOAD_BYTES = 250
"""In a burst of the stock transmitter, which hangs on much longer ones."""
SNR_DB = 20
"""High enough for the stock receiver's detector and uncoded header."""
OFFSET = 0.002
PACKET_SECONDS = 2e-3
SINK_RATES = (1, 4, 8)
"""In MS/s. At the lowest, the threads sleep so much that they always start with cold caches."""
SCHEME = RaRelay()
SCHEDULE = schedule_of(SCHEME, RadioSettings(frequency=2.4e9, sample_rate=1e6))


def _through(source: Any, block: Any, collector: Any) -> NDArray[Any]:
    graph = gr.top_block()
    graph.connect(source, block, collector)
    graph.run()
    return np.array(collector.data())


def _impaired(clean: NDArray[Any], power: float, snr_db: float) -> NDArray[Any]:
    noise = np.random.default_rng(0).standard_normal(2 * len(clean)).view(complex) / np.sqrt(2)
    turned = clean * np.exp(2j * np.pi * OFFSET * np.arange(len(clean)))
    return np.asarray(turned + noise * np.sqrt(power / 10 ** (snr_db / 10)), np.complex64)


def _our_stream(words: list[Bits], gains: list[float], snr_db: float) -> NDArray[Any]:
    """Rounds in which the sensor and the relay each send one of their words."""
    rounds, modulator = len(words[0]), BurstModulator()
    clean = np.zeros(rounds * SCHEDULE.period + 2 * SCHEDULE.span, np.complex64)
    for index in range(rounds):
        payloads = [None, *(2.0 * each[index] - 1 for each in words)]
        for slot, payload, gain in zip(SCHEDULE.slots, payloads, [1, *gains], strict=True):
            header = BurstHeader(
                SCHEDULE.settings.network, slot.number, index, 5, min(slot.number, 1)
            )
            burst = gain * modulator.modulate(slot.layout, header, payload)
            clean[500 + index * SCHEDULE.period + slot.offset :][: len(burst)] = burst
    cell_energy = 10 ** (-SCHEDULE.settings.backoff / 10) / SCHEDULE.slots[0].layout.occupancy
    return _impaired(clean, cell_energy, snr_db)


def _contender(
    name: str, samples: NDArray[Any], receiver: Any, ports: list[int], count: Callable[[], int]
) -> Contender:
    source, graph = blocks.vector_source_c(samples.tolist()), gr.top_block()
    graph.connect(source, receiver)
    for port, size in enumerate(ports):
        graph.connect((receiver, port), blocks.null_sink(size))

    def work(_turn: int) -> tuple[int, int]:
        source.rewind()
        graph.run()
        return BURSTS, BURSTS - count()

    return Contender(name, work, len(samples) // BURSTS)


def _ours() -> Contender:
    words = np.random.default_rng(0).integers(0, 2, (BURSTS // 2, SCHEME.source_code.n), np.uint8)
    receiver = radio_receiver(SCHEDULE, "sink", passive=True)
    signature = receiver.output_signature()
    ports = [signature.sizeof_stream_item(port) for port in range(signature.max_streams())]
    return _contender(
        "coopnet radio_receiver",
        _our_stream([words, words], [1, 1], SNR_DB),
        receiver,
        ports,
        lambda: sum(each.frames for each in receiver.quality.values()),
    )


def _stock() -> Contender:
    data = np.random.default_rng(0).integers(0, 256, PAYLOAD_BYTES).tolist()
    length = gr.python_to_tag([0, pmt.intern("length"), pmt.from_long(len(data)), pmt.PMT_F])
    burst = _through(
        blocks.vector_source_b(data, tags=[length]),
        digital.ofdm_tx(packet_length_tag_key="length"),
        blocks.vector_sink_c(),
    )
    clean = np.pad(np.tile(np.pad(burst, (SCHEDULE.settings.guard, 0)), BURSTS), (0, 10_000))
    receiver = digital.ofdm_rx(packet_length_tag_key="length")
    samples = _impaired(clean, np.mean(np.abs(burst) ** 2), SNR_DB)
    return _contender(
        "digital.ofdm_rx",
        samples,
        receiver,
        [BIT],
        lambda: receiver.crc.nitems_written(0) // PAYLOAD_BYTES,
    )


def _sink_load(rounds: int, rate: float) -> tuple[float, int]:
    """The cores per MS/s that a sink takes when fed at `rate`, and the frames that it delivered."""
    code, relay_code = SCHEME.source_code, SCHEME.relay_code
    assert relay_code is not None
    data = np.random.default_rng(0).integers(
        0, 256, (rounds - 1) * packetiser(code.k).payload_bytes
    )
    packets = _through(
        blocks.vector_source_b(data.tolist()), packetiser(code.k), blocks.vector_sink_b()
    )
    words = code.encode(packets.reshape(rounds, -1))
    # The direct link at -5 dB and the relay's at 0, so that the decoder has work to do.
    samples = _our_stream([words, relay_code.encode(words[:, ::2])], [10 ** (-5 / 20), 1], 0)

    graph, pace = gr.top_block(), blocks.throttle(COMPLEX, rate)
    pace.set_max_noutput_items(round(PACKET_SECONDS * rate))
    receiver = radio_receiver(SCHEDULE, "sink", passive=True)
    node, unpacker = sink(code, relay_code), depacketiser(code.k)
    graph.connect(blocks.vector_source_c(samples.tolist()), pace, receiver)
    graph.connect(receiver, radio_transmitter(SCHEDULE, "sink"), blocks.null_sink(COMPLEX))
    for port in range(5):
        graph.connect((receiver, port + 1), (node, port))
    graph.connect(node, unpacker, blocks.null_sink(BIT))
    start = time.process_time()
    graph.run()
    return (time.process_time() - start) / len(samples) * 1e6, unpacker.status().delivered_frames


def compare(rounds: int, progress: Progress) -> Comparison:
    timings = race([_ours(), _stock()], rounds, progress)
    frames = 12 * rounds
    loads, delivered = zip(*(_sink_load(frames, rate * 1e6) for rate in SINK_RATES), strict=True)
    listed = ", ".join(
        f"{load:.2f} at {rate}" for rate, load in zip(SINK_RATES, loads, strict=True)
    )
    notes = [
        "Each receives its own waveform, in a flowgraph; FER is the share of bursts missed.",
        f"Cores per MS/s of a whole ra-relay sink, fed in real time: {listed} MS/s "
        f"({min(delivered)} of {frames} frames decoded).",
    ]
    title = f"OFDM reception: BPSK bursts at {SNR_DB} dB"
    figures = {"sink_cores": loads[0], "sink_fer": 1 - min(delivered) / frames} | {
        f"sink_cores_per_msps_at_{rate}": load for rate, load in zip(SINK_RATES, loads, strict=True)
    }
    return Comparison(title, "MS/s", timings, notes, figures)


BENCHMARKS = {"radio": compare}
