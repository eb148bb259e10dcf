# SPDX-License-Identifier: GPL-3.0-or-later
"""What feedback costs a sweep: frames per second on one link, each way in turn, several times."""

import statistics
import time
from dataclasses import dataclass

from gnuradio import coopnet
from gnuradio.coopnet.network import Flow, HeaderField, Network, Sent, Transmission

FRAMES = 16_000
TURNS = 5
SNRS_DB = (-1.5, 3)
"""One at which about 5 % of the frames are sent again, and one at which none is."""
StopAndWait = coopnet.load(coopnet.example_file("own-work/stop_and_wait.py"))


@dataclass(frozen=True)
class Loop(coopnet.Scheme):
    """The same link, whose source cannot send until the last round's answer has come."""

    def network(self) -> Network:
        code, bpsk = coopnet.make_code("ra", 2000), coopnet.Modulation.named("bpsk")

        def source(packets, sink):
            return bpsk.map(code.encode(packets))

        def sink(source):
            packets = code.decode(bpsk.demap(source.symbols, source.gains))
            return {"packets": packets, "symbols": Sent(header={"ack": coopnet.crc_holds(packets)})}

        slots = [
            Transmission("source", code.n, {"sink": "sd"}),
            Transmission("sink", 0, {"source": "ds"}, [HeaderField("ack", 1)], delay=1),
        ]
        return Network({"source": source, "sink": sink}, [Flow("source", "sink", code.k)], slots)


def speed(scheme: coopnet.Scheme, snr_db: float) -> float:
    start = time.perf_counter()
    coopnet.sweep(scheme, snr_db, frame_errors=FRAMES, max_frames=FRAMES)
    return FRAMES / (time.perf_counter() - start)


def main() -> None:
    schemes = {
        "no feedback": StopAndWait(tries=1),
        "no feedback, in C++ blocks": coopnet.ra_relay.RaRelay(fraction=0),
        "stop-and-wait, 2 tries": StopAndWait(tries=2),
        "stop-and-wait, 3 tries": StopAndWait(tries=3),
        "a loop over the rounds": Loop(),
    }
    for snr_db in SNRS_DB:
        turns = [[speed(each, snr_db) for each in schemes.values()] for _ in range(TURNS)]
        for column, name in enumerate(schemes):
            rate = statistics.median(turn[column] for turn in turns)
            ratio = statistics.median(turn[column] / turn[0] for turn in turns)
            print(f"{snr_db:4} dB  {name:27} {rate:7,.0f} frames/s  {ratio:.2f}")


if __name__ == "__main__":
    main()
