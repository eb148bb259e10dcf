"""The virtual air, through the real gr-uhd blocks, against what UHD's source says of a USRP."""

import numpy as np
import pytest
from support.nodes import run_offline

PRELUDE = """
import json, os, pmt, time
import numpy as np
from gnuradio import blocks, gr, uhd
from support.times import samples_of, time_of
from gnuradio.coopnet.radio.virtual_air import offer_driver

offer_driver()
graph, kept = gr.top_block(), []

def tag(offset, key, value):
    return gr.python_to_tag([offset, pmt.intern(key), value, pmt.PMT_F])

def device(node, arguments, bursts=(), channels=1, frequency=1e9):
    '''Receives from time 1 s on, and sends (time, samples) once all devices are receiving.'''
    address = f"type=soapy,driver=coopnet,air=test-{os.getpid()},node={node},channels={channels},"
    address += "latency=5000,speed=1," + arguments
    streams = uhd.stream_args(cpu_format="fc32", channels=list(range(channels)))
    source, sink = uhd.usrp_source(address, streams), uhd.usrp_sink(address, streams, "length")
    source.set_start_time(uhd.time_spec(1.0))
    heard, events = [blocks.vector_sink_c() for _ in range(channels)], blocks.message_debug()
    data, tags = np.zeros((channels, 0), np.complex64), []
    for at, samples in bursts:
        samples = np.atleast_2d(samples)
        tags.append(tag(data.shape[1], "length", pmt.from_long(samples.shape[1])))
        tags.append(tag(data.shape[1], "tx_time", time_of(10**6 + at, 1e6)))
        data = np.hstack([data, samples])
    for channel in range(channels):
        source.set_center_freq(frequency, channel)
        sink.set_center_freq(frequency, channel)
        graph.connect((source, channel), heard[channel])
        kept.append(gate(data[channel], tags if channel == 0 else [], heard[0]))
        graph.connect(kept[-1], (sink, channel))
    graph.msg_connect(sink, "async_msgs", events, "store")
    return heard, events

class gate(gr.sync_block):
    def __init__(self, data, tags, heard):
        super().__init__("gate", None, [np.complex64])
        self.data, self.tags, self.heard = data, tags, heard

    def work(self, _, outputs):
        if len(self.data) == 0 or not self.heard.nitems_read(0):
            time.sleep(0.01)
            return 0
        while self.tags:
            self.add_item_tag(0, self.tags.pop())
        count = min(len(self.data), len(outputs[0]))
        outputs[0][:count], self.data = self.data[:count], self.data[count:]
        return count

def run(heard, samples, events=None, count=0):
    '''gr-uhd looks for events only now and then, so this can wait for a count of them.'''
    graph.start()
    while heard[0].nitems_read(0) < samples or (count and events.num_messages() < count):
        assert not count or heard[0].nitems_read(0) < 10 * samples
        time.sleep(0.02)
    graph.stop()
    graph.wait()

def codes(events):
    messages = [pmt.cdr(events.get_message(i)) for i in range(events.num_messages())]
    return [str(pmt.car(pmt.dict_ref(m, pmt.intern("event_code"), pmt.PMT_NIL))) for m in messages]

def times(sink):
    return [(t.offset, samples_of(t.value, 1e6)) for t in sink.tags() if str(t.key) == "rx_time"]
"""


def on_air(script):
    return run_offline(PRELUDE + script)


def test_a_timed_burst_arrives_with_its_gain_delay_and_offset():
    start, gain, offset, noise, events, sockets = on_air("""
_, events = device(0, "quorum=2,ppm=2", [(600_000, np.full(20_000, 0.5))])
heard, _ = device(1, "quorum=2,ppm=-1,links=0:0:0:0:100:0.2:0")
run(heard, 700_000, events, 1)
y = np.array(heard[0].data())
first = int(np.argmax(np.abs(y) > 0.05))
tone = y[first + 50 : first + 19_000]
files = [os.path.realpath(f"/proc/self/fd/{number}") for number in os.listdir("/proc/self/fd")]
sockets = [name for name in files if "socket" in name]
turn = np.angle(np.sum(tone[100:] * tone[:-100].conj())) / 100 / 2 / np.pi * 1e6
print(json.dumps([first, np.abs(tone).mean(), turn, y[:500_000].std(), codes(events), sockets]))
""")
    assert start == pytest.approx(600_000 * (1 - 3e-6) + 100, abs=1.5)
    assert gain == pytest.approx(0.1, rel=0.01)
    assert offset == pytest.approx(3000, abs=2)
    assert noise == pytest.approx(0.001, rel=0.01)
    assert (events, sockets) == (["burst_ack"], [])


def test_late_packets_are_dropped_and_bursts_leave_in_order():
    sent, events = on_air("""
burst = np.full(1000, 0.5)
_, events = device(0, "quorum=2", [(at, burst) for at in (0, 600_000, 590_000, 610_000)])
heard, _ = device(1, "quorum=2,links=0:0:0:0:0:1:0")
run(heard, 700_000, events, 4)
loud = np.abs(heard[0].data()) > 0.25
print(json.dumps([np.flatnonzero(loud[1:] & ~loud[:-1]).tolist(), codes(events)]))
""")
    assert sent == pytest.approx([600_000, 610_000], abs=2)
    assert sorted(events) == ["burst_ack"] * 2 + ["time_error"] * 2


def test_a_device_is_deaf_while_it_sends():
    levels = on_air("""
device(0, "quorum=2", [(600_000, np.full(30_000, 0.5))])
heard, _ = device(1, "quorum=2,links=0:0:0:0:0:1:0", [(610_000, np.full(10_000, -0.5))])
run(heard, 700_000)
print(json.dumps(np.real(heard[0].data())[[605_000, 615_000, 625_000]].tolist()))
""")
    assert levels == pytest.approx([0.5, -0.015, 0.5], abs=0.005)


def test_channels_share_a_clock_and_keep_their_own_links():
    levels = on_air("""
burst = np.repeat([[0.4, 0], [0, 0.4]], 1000, axis=1)
device(0, "quorum=2", [(600_000, burst)], channels=2)
heard, _ = device(1, "quorum=2,links=0:0:0:0:0:1:0;0:1:0:0:0:0.5:0;0:1:1:0:0:-1:0", channels=2)
run(heard, 700_000)
print(json.dumps([np.real(each.data())[[600_500, 601_500]].tolist() for each in heard]))
""")
    np.testing.assert_allclose(levels, [[0.4, 0.2], [0, -0.4]], atol=0.005)


def test_another_frequency_is_not_heard():
    loudest = on_air("""
device(0, "quorum=2", [(600_000, np.full(1000, 0.5))], frequency=1.001e9)
heard, _ = device(1, "quorum=2,links=0:0:0:0:0:1:0")
run(heard, 700_000)
print(np.abs(heard[0].data()).max())
""")
    assert loudest < 0.01


def test_an_overflow_brings_a_new_rx_time_and_the_converter_clips():
    tags, loudest = on_air("""
heard, _ = device(0, "mishaps=drop:10000:14000:0;dc:30000:31000:5")
run(heard, 50_000)
print(json.dumps([times(heard[0]), np.real(heard[0].data()).max()]))
""")
    assert tags == [[0, 1_000_000], [10_000, 1_014_000]]
    assert loudest == 1
