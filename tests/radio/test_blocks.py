"""The radio's blocks in flowgraphs with no radio, and the faults that any block can have."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio.coopnet.network import HeaderField, Port, Slot, Transmission
from gnuradio.coopnet.network.dependencies import Need
from gnuradio.coopnet.network.round import Round
from gnuradio.coopnet.radio import BurstHeader, BurstModulator
from gnuradio.coopnet.radio.pacer import radio_pacer
from gnuradio.coopnet.radio.radio_block import TICK
from gnuradio.coopnet.radio.receiver import radio_receiver
from gnuradio.coopnet.radio.schedule import RadioSettings, Schedule
from gnuradio.coopnet.radio.transmitter import radio_transmitter
from numpy.testing import assert_array_equal
from support import air
from support.flowgraphs import held_open, wait_until
from support.times import samples_of, time_of

UTC = 1_800_000_000 * 10**6


def two_nodes(symbols=500):
    sent = Transmission("a", symbols, {"b": "ab"}, [HeaderField("side", signed=True, step=1 / 256)])
    needs = {sent: {Need(Port("a", "packets"))}}
    return Schedule("b", Round([Slot(sent)]), needs, RadioSettings(2.4e9, 1e6))


def stream(schedule, slot, payloads, rng, **fields):
    """One slot of each round, as another node hears it."""
    samples = air.noise((len(payloads) + 2) * schedule.period + 8000, 20, rng)
    slot = schedule.slots[slot]
    for index, payload in enumerate(payloads):
        header = BurstHeader(sender=slot.number, sequence=index, side=index, **fields)
        burst = BurstModulator().modulate(slot.layout, header, payload)
        samples[100 + index * schedule.period + slot.offset :][: len(burst)] += burst
    return samples


def rx_time(offset, time):
    return gr.python_to_tag([offset, pmt.intern("rx_time"), time_of(time, 1e6), pmt.PMT_F])


class Listening:
    def __init__(self, schedule, source):
        self.graph, self.receiver = gr.top_block(), radio_receiver(schedule, "b", passive=True)
        self._length, self.source = schedule.slots[1].layout.symbols, source
        self.sinks = [blocks.vector_sink_c(), blocks.vector_sink_c(), blocks.vector_sink_f()]
        self.graph.connect(source, self.receiver, blocks.null_sink(32))
        for port, sink in enumerate(self.sinks, start=1):
            self.graph.connect((self.receiver, port), sink)

    def signs(self):
        symbols, gains = (np.array(sink.data()) for sink in self.sinks[:2])
        return np.sign((symbols * gains.conj()).real).reshape(-1, self._length)


def listen(schedule, samples, tags=()):
    rig = Listening(schedule, blocks.vector_source_c(samples.tolist(), tags=list(tags)))
    rig.graph.run()
    return rig


@pytest.mark.parametrize("symbols", [8, 500, 200_000])
def test_every_round_gives_a_frame_and_a_lost_burst_an_erasure(symbols, rng):
    schedule, payloads = two_nodes(symbols), rng.choice([-1, 1], (3, symbols))
    samples = stream(schedule, 1, payloads, rng)
    samples[schedule.period : 2 * schedule.period] = np.nan
    rig = listen(schedule, samples)
    assert_array_equal(rig.signs()[:3], payloads * [[1], [0], [1]])
    assert not rig.signs()[3:].any()
    assert rig.sinks[2].data()[:3] == [0, 0, 2]


def test_maxoutbuf_does_not_stall_the_receiver(rng):
    schedule, payloads = two_nodes(20_000), rng.choice([-1, 1], (3, 20_000))
    rig = Listening(schedule, blocks.vector_source_c(stream(schedule, 1, payloads, rng).tolist()))
    rig.receiver.set_max_output_buffer(100)
    rig.graph.run()
    assert_array_equal(rig.signs()[:3], payloads)


def test_a_frame_comes_out_before_the_next_burst(rng):
    schedule, payloads = two_nodes(), rng.choice([-1, 1], (1, 500))
    rig = Listening(
        schedule, held_open(stream(schedule, 1, payloads, rng)[: schedule.period + 4000])
    )
    rig.graph.start()
    try:
        wait_until(lambda: min(len(sink.data()) for sink in rig.sinks[:2]) >= 500)
    finally:
        rig.graph.stop()
        rig.graph.wait()
    assert_array_equal(rig.signs()[:1], payloads)


@pytest.mark.parametrize("rounds_lost", [2, 20, 60])
def test_an_overflow_loses_only_the_rounds_that_it_covers(rounds_lost, rng):
    schedule, payloads = two_nodes(), rng.choice([-1, 1], (70, 500))
    first, end = 3 * schedule.period + 500, (3 + rounds_lost) * schedule.period + 500
    samples = np.delete(stream(schedule, 1, payloads, rng), slice(first, end))
    rig = listen(schedule, samples, [rx_time(0, UTC), rx_time(first, UTC + end)])
    heard = rig.signs()[rig.signs().any(axis=1)]
    assert_array_equal(heard, np.delete(payloads, slice(3, 3 + rounds_lost), axis=0))
    assert rig.receiver.faults() == {"overflow": 1}


@pytest.mark.parametrize("leap", [-(10**9), 10**14])
def test_a_leap_of_the_radios_clock_is_survived(leap, rng):
    schedule, payloads = two_nodes(), rng.choice([-1, 1], (8, 500))
    at = 4 * schedule.period + 500
    rig = listen(
        schedule, stream(schedule, 1, payloads, rng), [rx_time(0, UTC), rx_time(at, UTC + leap)]
    )
    assert_array_equal(rig.signs()[rig.signs().any(axis=1)][-4:], payloads[4:])


@pytest.mark.parametrize(
    ("field", "fault"), [("network", "other network"), ("version", "other version")]
)
def test_strangers_are_mentioned_once_and_counted(field, fault, rng, capfd):
    schedule = two_nodes()
    rig = listen(schedule, stream(schedule, 1, np.ones((30, 500)), rng, **{field: 2}))
    assert (rig.receiver.faults(), rig.signs().size) == ({fault: 30}, 0)
    assert len(capfd.readouterr().out.splitlines()) == 1


def test_one_strange_header_may_be_chance(rng):
    schedule = two_nodes()
    assert not listen(
        schedule, stream(schedule, 1, np.ones((1, 500)), rng, network=2)
    ).receiver.faults()


def test_an_exception_ends_the_graph(rng):
    broken = gr.python_to_tag([10, pmt.intern("rx_time"), pmt.intern("noon"), pmt.PMT_F])
    source = blocks.vector_source_c([0] * 100, True, tags=[broken])
    rig = Listening(two_nodes(), source)
    rig.graph.run()
    assert rig.receiver.faults() == {"stopped": 1}


@pytest.mark.parametrize("symbols", [8, 200_000])
def test_the_transmitter_times_each_frame_from_the_beacon(symbols, rng):
    schedule, payloads = two_nodes(symbols), rng.choice([-1, 1], (12, symbols))
    beacons = stream(schedule, 0, [None] * 6, rng, ready=True)
    graph, out = gr.top_block(), blocks.vector_sink_c()
    source, transmitter = held_open(beacons), radio_transmitter(schedule, "a")
    graph.connect(source, radio_receiver(schedule, "a"), transmitter, out)
    frames = held_open(payloads.astype(np.complex64).ravel())
    sides = held_open(np.arange(12, dtype=np.float32) - 1.5)
    graph.connect(frames, (transmitter, 1))
    graph.connect(sides, (transmitter, 2))
    graph.start()
    try:
        wait_until(lambda: len(out.tags()) >= 2 * 4)
    finally:
        graph.stop()
        graph.wait()

    times = {t.offset: samples_of(t.value, 1e6) for t in out.tags() if str(t.key) == "tx_time"}
    lengths = {t.offset: pmt.to_long(t.value) for t in out.tags() if str(t.key) == "packet_len"}
    assert list(lengths) == list(times) == list(np.cumsum([0, *lengths.values()])[:-1])
    for time in times.values():
        assert abs((time + 32 - schedule.slots[1].offset) % schedule.period - 100) <= 1
    heard = air.BurstReceiver(0, {1: air.KnownSender(schedule.slots[1].layout)}, 0).receive(
        out.data()
    )
    sent = [each.reception for each in heard if each.reception.header.has_payload]
    rounds = [each.header.sequence for each in sent]
    assert len(rounds) >= 2
    assert [each.header.side + 1.5 for each in sent] == rounds
    assert_array_equal([np.sign(air.llr_of(each, 0)) for each in sent], payloads[rounds])


def test_the_pacer_gives_one_packet_a_round_and_holds_the_file_until_it_can_go(rng):
    ticks = np.zeros(6, TICK)
    ticks["start"], ticks["ready"] = np.arange(6) * 10**5, [0, 1, 1, 1, 1, 1]
    ticks["earliest"] = 150_000
    packets = rng.integers(0, 2, (2, 100), dtype=np.uint8)
    graph, pacer, out = gr.top_block(), radio_pacer(two_nodes(), "a", 100), blocks.vector_sink_b()
    source, clock = (
        blocks.vector_source_b(packets.ravel().tolist()),
        held_open(np.zeros(0, np.uint8)),
    )
    graph.connect(clock, blocks.stream_to_vector(1, TICK.itemsize), pacer, out)
    graph.connect(source, (pacer, 1))
    graph.start()
    try:
        wait_until(lambda: source.nitems_written(0) == 200)
        clock.data = ticks.view(np.uint8)
        wait_until(lambda: len(out.data()) == 600)
    finally:
        graph.stop()
        graph.wait()
    assert_array_equal(np.reshape(out.data(), (6, 100)), np.pad(packets, [(2, 2), (0, 0)]))
