# SPDX-License-Identifier: GPL-3.0-or-later
"""Feedback and silence: a round has a slot for each try, and between them one for the answer."""

from dataclasses import dataclass

import numpy as np
from gnuradio import coopnet
from gnuradio.coopnet.network import (
    Flow,
    HeaderField,
    Network,
    NodeFunction,
    Sent,
    Transmission,
    Wire,
    code_setting,
    modulation_setting,
    setting,
)

ACK = [HeaderField("ack", bits=1)]


@dataclass(frozen=True)
class StopAndWait(coopnet.Scheme):
    """A source that sends each frame again until the sink acknowledges it."""

    k: int = setting(2000, "Information bits per frame, with its CRC.")
    code: str = code_setting("ra")
    modulation: str = modulation_setting("bpsk")
    tries: int = setting(3, "The most that a frame is sent.")

    def network(self) -> Network:
        if not 1 <= self.tries <= 8:
            raise ValueError(f"tries must be from 1 to 8, not {self.tries}")
        code = coopnet.make_code(self.code, self.k)
        modulation = coopnet.Modulation.named(self.modulation)
        scramble = modulation.needs_scrambling

        def send(packets):
            return modulation.map(code.encode(packets), scramble)

        def decode(heard, rows=...):
            llr = modulation.demap(heard.symbols[rows], heard.gains[rows], code.n, scramble)
            return code.decode(llr)

        def acknowledge(packets):
            return Sent(header={"ack": coopnet.crc_holds(packets)})

        def send_again(packets, answer):
            unheard = answer.header["ack"] == 0  # a lost answer reads as 0 too
            return Sent(send(packets[unheard]) if unheard.any() else None, where=unheard)

        def decode_again(heard, packets):
            wrong = ~coopnet.crc_holds(packets)
            if wrong.any():
                packets[wrong] = decode(heard, wrong)
            return packets

        source, sink, slots, wires = [], [], [], []
        for i in range(self.tries):
            frame, ack, before, after = f"frame{i}", f"ack{i}", f"best{i}", f"best{i + 1}"
            if i == 0:
                source.append(NodeFunction(send, ["packets"], [frame]))
                sink.append(NodeFunction(decode, [frame], [after]))
            else:
                wires.append(Wire(f"sink.{before}", f"sink.{before}", self.k, np.uint8))
                sink.append(NodeFunction(acknowledge, [before], [ack]))
                slots.append(Transmission(f"sink.{ack}", 0, {f"source.{ack}": "ds"}, ACK))
                source.append(NodeFunction(send_again, ["packets", ack], [frame]))
                sink.append(NodeFunction(decode_again, [frame, before], [after]))
            symbols = modulation.symbols_for(code.n)
            slots.append(Transmission(f"source.{frame}", symbols, {f"sink.{frame}": "sd"}))
        flow = Flow("source", f"sink.best{self.tries}", self.k)
        return Network({"source": source, "sink": sink}, [flow], slots, wires)


SCHEME = StopAndWait
