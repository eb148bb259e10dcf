"""Drives sensor-net's nodes by hand, over an air that does whatever a test likes."""

import heapq
import itertools
from collections import defaultdict

import numpy as np
from gnuradio import coopnet
from gnuradio.coopnet.network import Arrival, Timing
from gnuradio.coopnet.packets.messages import Delivered, Packet
from gnuradio.coopnet.simulation.stepping import SteppedNetwork

SECOND = 1_000_000
DEAD = -100


def arrival_of(sender, burst, snr_db=30, rng=None, late=0):
    gain, count = np.float32(10 ** (snr_db / 20)), len(burst.symbols)
    symbols = (burst.symbols * gain).astype(np.complex64)
    if rng:
        symbols += rng.standard_normal(2 * count, np.float32).view(np.complex64) * 0.5**0.5
    payload = symbols, np.full(count, gain, np.complex64)
    return Arrival(sender, burst.start + late, count, burst.label, gain**2, lambda: payload)


class Ledger:
    """What each life of each node has sent to one other. It checks all that this gives out."""

    def __init__(self, payload_bytes, rng):
        self._payload_bytes, self._rng = payload_bytes, rng
        self._sent = defaultdict(list)
        self._places = defaultdict(lambda: {0})
        """For each life, where in its packets the receiver may be."""
        self.delivered, self.lost = set(), 0

    def put(self, name, outbox, now):
        packets = self._sent[name, outbox.epoch]
        size = self._rng.choice([self._payload_bytes, self._rng.integers(4, self._payload_bytes)])
        data = len(packets).to_bytes(4, "big") + self._rng.bytes(size - 4)
        packets.append(Packet(data, *map(bool, self._rng.integers(0, 2, 2))))
        outbox.put(packets[-1], now)
        return name, outbox.epoch, packets[-1]

    def restart_receiver(self, earliest):
        """It begins with each life between its `earliest` and where its last life had got to."""
        for key in self._sent:
            self._places[key] = set(range(earliest.get(key, 0), max(self._places[key]) + 1))

    def take(self, outcome):
        key = outcome.sender, outcome.epoch
        if isinstance(outcome, Delivered):
            number = int.from_bytes(outcome.packet.data[:4], "big")
            assert number in self._places[key], "out of order, or twice"
            assert outcome.packet == self._sent[key][number]
            self.delivered.add((*key, outcome.packet))
            self._places[key] = {number + 1}
        else:
            self.lost += outcome.packets
            places = (place + outcome.packets for place in self._places[key])
            self._places[key] = {place for place in places if place <= len(self._sent[key])}
            assert self._places[key], "more were lost than sent"


class UnrulyAir:
    """`fate(sender, listener)` gives an (Es/N0, samples late) for each copy of a burst."""

    def __init__(self, scheme, rng):
        self._makers, self._rng = scheme.network().nodes, rng
        self.names, self.nodes, self.now = list(self._makers), {}, 0
        self._events, self._order = [], itertools.count()
        self.fate = lambda sender, listener: [(30, 0)]
        for name in self.names:
            self.restart(name)

    def restart(self, name):
        self.nodes[name] = self._makers[name](
            Timing(), np.random.default_rng(self._rng.integers(2**62))
        )

    def advance(self):
        name = min(self.nodes, key=lambda each: self.nodes[each].due)
        time, heard = max(self.nodes[name].due, self.now), []
        if self._events and self._events[0][0] <= time:
            time, _, name, arrival = heapq.heappop(self._events)
            heard = [arrival]
        self.now = max(self.now, int(time))
        for burst in self.nodes[name].step(heard, self.now):
            for listener in (each for each in self.names if each != name):
                for snr_db, late in self.fate(name, listener):
                    copy = arrival_of(self.names.index(name), burst, snr_db, self._rng, late)
                    event = burst.end + late, next(self._order), listener, copy
                    heapq.heappush(self._events, event)


class Field(SteppedNetwork):
    """The project's simulation, with sensors that send as many packets as they are told."""

    def __init__(self, sensors=2, snr_db=15, links=None, seed=0, channel="awgn", **settings):
        network = coopnet.sensor_net.SensorNet(sensors, **settings).network()
        super().__init__(network, coopnet.Conditions(snr_db, links or {}, channel, seed))
        self._payload_bytes, self._rng = network.payload_bytes, np.random.default_rng(seed)
        self.sent, self.got = defaultdict(list), defaultdict(list)
        self.until(lambda: all(node.joined for node in self.nodes.values()))

    def send(self, name, count, size=None):
        left, size = count, self._payload_bytes if size is None else size

        def feed(now):
            nonlocal left
            outbox = self.nodes[name].outboxes["sink"]
            while left and outbox.room:
                self.sent[name].append(Packet(self._rng.bytes(size)))
                outbox.put(self.sent[name][-1], now)
                left -= 1

        self.before_step[name] = feed

    def until(self, condition, seconds=60):
        """Gives the rounds that it took."""
        rounds, deadline = self.rounds, self.seconds + seconds
        while not condition():
            assert self.seconds < deadline, "it never came to pass"
            self.advance()
            if sink := self.nodes.get("sink"):
                for outcome in sink.outcomes:
                    self.got[outcome.sender].append(outcome)
                sink.outcomes.clear()
        return self.rounds - rounds

    def wait(self, seconds):
        end = self.seconds + seconds
        self.until(lambda: self.seconds >= end, seconds + 1)

    def receive(self, name, count):
        return self.until(lambda: len(self.got[name]) >= count)

    def packets(self, name):
        return [outcome.packet for outcome in self.got[name]]

    def status(self, name):
        return self.nodes["sink"].status()["sensors"][name]
