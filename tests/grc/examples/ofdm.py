# SPDX-License-Identifier: GPL-3.0-or-later
import subprocess
import sys

# Also counts the packets that would have been lost without the code.
RUN = """
import numpy as np
from gnuradio import blocks
from stock_ofdm import stock_ofdm

graph = stock_ofdm(source="in", result="out")
sent, heard = blocks.vector_sink_b(), blocks.vector_sink_f()
graph.connect(graph.encoder, sent)
graph.connect(graph.without_crc, heard)
graph.run()
wrong = np.not_equal(sent.data(), np.greater(heard.data(), 0)).reshape(-1, graph.code.n)
print(wrong.any(axis=1).mean())
"""


def stock_ofdm(program, rng):
    sent, received, data = program.with_name("in"), program.with_name("out"), rng.bytes(10_001)
    sent.write_bytes(data)
    damaged = subprocess.check_output([sys.executable, "-c", RUN], cwd=program.parent)
    assert float(damaged) > 0.05
    assert received.read_bytes() == data


CHECKS = {"ofdm/stock_ofdm.grc": stock_ofdm}
