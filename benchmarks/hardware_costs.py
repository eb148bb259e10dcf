# SPDX-License-Identifier: GPL-3.0-or-later
"""What each flaw of `hardware: b200` costs, through gr-uhd and the virtual air.

Bursts cross the usual three paths between two radios with the flaw, 3 ppm apart. For each
modulation and code rate it finds the working point: the Es/N0 at which ideal radios lose a tenth
of the frames. A cost is the extra Es/N0 at which the flawed radios' soft values hold as much
information as the ideal ones' do there. The last column checks that by counting frames.

Run it as `unshare -n python3 benchmarks/hardware_costs.py`; UHD must not reach a network.
"""

import itertools
import os
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pmt
from gnuradio import blocks, coopnet, gr, uhd
from gnuradio.coopnet.radio import BurstHeader, BurstModulator, BurstReceiver, KnownSender
from gnuradio.coopnet.radio.device import Device, DeviceSettings
from gnuradio.coopnet.radio.schedule import RadioSettings
from gnuradio.coopnet.radio.virtual_air import AirLink, AirNode, VirtualAir, offer_driver
from gnuradio.coopnet.radio.virtual_hardware import HARDWARE, REFERENCE_GAINS, Hardware
from gnuradio.coopnet.testbed.testbed import schedule_of
from numpy.typing import NDArray

SYMBOLS, BURSTS, PAD = 4000, 120, 100
STEP_DB = 0.25
RADIO = RadioSettings(2.4e9, 1e6)
CASES = [("bpsk", 0.5), ("qpsk", 0.75), ("16qam", 0.75), ("64qam", 0.75), ("64qam", 0.9)]
B200 = HARDWARE["b200"]
FLAWS = {
    name: replace(Hardware(), **{name: getattr(B200, name)})
    for name in ("phase_noise", "image", "lo_leakage", "converter_bits", "saturation")
} | {"settling, delay": Hardware(settling_time=100e-6, device_delay=100), "all": B200}
airs = itertools.count()


class Trial:
    def __init__(self, modulation: str, rate: float) -> None:
        self.modulation = coopnet.Modulation.named(modulation)
        k = round(SYMBOLS * self.modulation.bits_per_symbol * rate)
        self.code = coopnet.RaCode(k, rate=rate)
        scheme = coopnet.relay.Relay("direct", k=k, rate=rate, modulation=modulation)
        self.schedule = schedule_of(scheme, RADIO)
        self.layout = self.schedule.slots[1].layout
        self.bits = np.random.default_rng(0).integers(0, 2, (BURSTS, k), np.uint8)
        self.words = self.code.encode(self.bits)

    def _bursts(self) -> blocks.vector_source_c:
        modulator, network = BurstModulator(), self.schedule.settings.network
        bursts = [
            np.pad(modulator.modulate(self.layout, BurstHeader(network, 1, n), payload), (PAD, 32))
            for n, payload in enumerate(self.modulation.map(self.words))
        ]
        tags = []
        for n, burst in enumerate(bursts):
            seconds, samples = divmod(20_000 + n * self.schedule.period, 10**6)
            at = pmt.make_tuple(pmt.from_uint64(1 + seconds), pmt.from_double(samples / 1e6))
            for key, value in (("packet_len", pmt.from_long(len(burst))), ("tx_time", at)):
                tags.append(gr.python_to_tag([n * len(burst), pmt.intern(key), value, pmt.PMT_F]))
        return blocks.vector_source_c(np.concatenate(bursts), False, 1, tags)

    def llrs(self, hardware: Hardware, snr_db: float) -> NDArray[np.float32]:
        air = VirtualAir(
            {"sd": AirLink(snr_db)},
            {"source": AirNode(1.5), "sink": AirNode(-1.5)},
            speed=0,
            start_together=True,
            hardware=hardware,
        )
        name, devices = f"costs-{os.getpid()}-{next(airs)}", []
        for node in ("source", "sink"):
            address = air.arguments(name, node, self.schedule)
            settings = DeviceSettings(address, *REFERENCE_GAINS.values())
            devices.append(Device.open(settings))
            devices[-1].set_up(settings, RADIO)
            devices[-1].source.set_start_time(uhd.time_spec(1.0))
        graph, heard = gr.top_block(), blocks.vector_sink_c()
        graph.connect(self._bursts(), devices[0].sink)
        graph.connect(devices[0].source, blocks.null_sink(gr.sizeof_gr_complex))
        count = 30_000 + BURSTS * self.schedule.period
        graph.connect(devices[1].source, heard)
        graph.start()
        while heard.nitems_read(0) < count:
            time.sleep(0.01)
        graph.stop()
        graph.wait()

        known, network = {1: KnownSender(self.layout)}, self.schedule.settings.network
        receiver = BurstReceiver(network, known, RADIO.max_offset, 2400)
        llrs = np.zeros(self.words.shape, np.float32)
        for burst in receiver.receive(heard.data()):
            got = burst.reception
            llrs[got.header.sequence] = self.modulation.demap(got.symbols, got.gains, self.code.n)
        return llrs

    def information(self, hardware: Hardware, snr_db: float) -> float:
        """Per coded bit, for a decoder that takes the soft values as they are."""
        agreeing = self.llrs(hardware, snr_db) * (2.0 * self.words - 1)
        return float(1 - np.logaddexp(0, -agreeing).mean() / np.log(2))

    def delivered(self, hardware: Hardware, snr_db: float) -> float:
        return float(
            (self.code.decode(self.llrs(hardware, snr_db)) == self.bits).all(axis=1).mean()
        )


def snr_for(measure: Callable[[float], float], wanted: float, snr_db: float, step: float) -> float:
    """Where a measure that grows with the SNR reaches `wanted`, searched from `snr_db`."""
    value = measure(snr_db)
    step = step if value < wanted else -step
    while ((following := measure(snr_db + step)) < wanted) == (value < wanted):
        snr_db, value = snr_db + step, following
    return snr_db + step * (wanted - value) / (following - value)


def costs(trial: Trial) -> list[float]:
    ideal = HARDWARE["ideal"]

    def working_point(hardware: Hardware, start: float, step: float) -> float:
        return snr_for(lambda snr_db: trial.delivered(hardware, snr_db), 0.9, start, step)

    bits = trial.code.k / SYMBOLS
    point = working_point(ideal, working_point(ideal, 3 + 10 * np.log10(2**bits - 1), 1), STEP_DB)
    wanted = trial.information(ideal, point)
    each = [
        snr_for(lambda snr_db, flaw=flaw: trial.information(flaw, snr_db), wanted, point, 1) - point
        for flaw in FLAWS.values()
    ]
    return [point, *each, working_point(B200, point + each[-1], STEP_DB) - point]


if __name__ == "__main__":
    offer_driver()
    print("modulation, rate | working point", *FLAWS, "all, by frames", sep=" | ")
    for modulation, rate in CASES:
        figures = (f"{figure:.2f}" for figure in costs(Trial(modulation, rate)))
        print(f"{modulation}, {rate}", *figures, sep=" | ", flush=True)
