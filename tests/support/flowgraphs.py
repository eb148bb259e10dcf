"""Runs one block inside a real flowgraph."""

import time

import numpy as np
import pmt
from gnuradio import blocks, gr

SOURCES = {"u": blocks.vector_source_b, "f": blocks.vector_source_f, "c": blocks.vector_source_c}
SINKS = {1: (blocks.vector_sink_b, "u1"), 4: (blocks.vector_sink_f, "f4")}
SINKS[8] = (blocks.vector_sink_c, "c8")


def tag(offset, key, value):
    return gr.python_to_tag([offset, pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F])


def length_tags(lengths, key="packet_len"):
    """For packets of these lengths, one after another."""
    lengths = [int(length) for length in lengths]
    return [tag(sum(lengths[:i]), key, length) for i, length in enumerate(lengths)]


class held_open(gr.basic_block):
    """Sends its data, then keeps running without sending more."""

    def __init__(self, data):
        super().__init__("held_open", None, [data.dtype.type])
        self.data = data

    def general_work(self, _, outputs):
        count = min(len(self.data), len(outputs[0]))
        if count == 0:  # `data` is left alone, since the test may be setting it
            time.sleep(0.005)
        else:
            outputs[0][:count], self.data = self.data[:count], self.data[count:]
        return count


class Rig:
    def __init__(self, block, inputs, outputs=None, tags=(), keep_running=False):
        self.graph = gr.top_block()
        self.block = block
        self.sources, self.sinks = [], []
        for port, values in enumerate(inputs):
            data = np.ravel(values)
            if keep_running:
                self.sources.append(held_open(data))
            else:
                own_tags = tags[port] if port < len(tags) else []
                self.sources.append(SOURCES[data.dtype.kind](data.tolist(), False, 1, own_tags))
            self.graph.connect(self.sources[-1], (block, port))
        signature = block.output_signature()
        for port in range(signature.max_streams() if outputs is None else outputs):
            make, dtype = SINKS[signature.sizeof_stream_item(port)]
            self.sinks.append((make(), dtype))
            self.graph.connect((block, port), self.sinks[-1][0])

    def run(self, **options):
        self.graph.run(**options)
        return self

    def outputs(self):
        return [np.array(sink.data(), dtype) for sink, dtype in self.sinks]

    def tags(self, port=0):
        found = self.sinks[port][0].tags()
        return sorted((t.offset, str(t.key), pmt.to_python(t.value)) for t in found)


def through(block, *inputs, outputs=None):
    return Rig(block, inputs, outputs).run().outputs()


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.005)
