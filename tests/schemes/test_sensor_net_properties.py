"""sensor-net's state machines under any pattern of lost, repeated and late bursts, and restarts."""

import itertools

import numpy as np
import pytest
from gnuradio.coopnet.network import Burst, Packet, Timing
from gnuradio.coopnet.schemes.sensor_net import SensorNet, control, fields, messages
from hypothesis import given
from hypothesis import strategies as st
from support.sensor_net import DEAD, SECOND, Ledger, UnrulyAir, arrival_of

ABSURD = "absurd header"


class Trial:
    """A flow is a sender and a receiver."""

    def __init__(self, seed, **settings):
        self.rng = rng = np.random.default_rng(seed)
        scheme = SensorNet(int(rng.integers(1, 5)), k=int(rng.choice([128, 203, 400])), **settings)
        self.air, network = UnrulyAir(scheme, rng), scheme.network()
        self.ledgers = {name: Ledger(network.payload_bytes, rng) for name in self.air.names}
        self.sensors = self.air.names[1:]
        self.flows = [(flow.sender.node, flow.receiver.node) for flow in network.flows]
        self.offered, self.is_urgent = [], seed % 3 == 1

    @property
    def delivered(self):
        return set().union(*(each.delivered for each in self.ledgers.values()))

    def outbox(self, flow):
        return self.air.nodes[flow[0]].outboxes[flow[1]]

    def any_flow(self):
        return self.flows[self.rng.integers(len(self.flows))]

    def offer(self, flow, count):
        outbox = self.outbox(flow)
        outbox.is_urgent = self.is_urgent
        for _ in range(min(count, outbox.room)):
            self.offered.append(self.ledgers[flow[1]].put(flow[0], outbox, self.air.now))

    def run(self, seconds, until=lambda: False, load=0.0):
        end = self.air.now + seconds * SECOND
        while self.air.now < end and not until():
            if self.rng.random() < load:
                self.offer(self.any_flow(), int(self.rng.geometric(0.15)))
            self.air.advance()
            for name, node in self.air.nodes.items():
                for outcome in node.outcomes:
                    self.ledgers[name].take(outcome)
                node.outcomes.clear()
        assert not any(node.faults for node in self.air.nodes.values())

    def spoil(self, lateness):
        """Each direction of each link gets a strength and habits of its own."""
        rng, pairs = self.rng, itertools.permutations(self.air.names, 2)
        links = {pair: rng.choice([DEAD, -4, 3, 12, 25]) for pair in pairs}
        lost, repeated, late = rng.choice([0, 0.1, 0.5], 3)

        def fate(sender, listener):
            snr_db = links[sender, listener]
            copies = (snr_db > DEAD and rng.random() >= lost) * (1 + (rng.random() < repeated))
            delays = rng.integers(0, lateness * SECOND + 1, copies) * (rng.random(copies) < late)
            return [(snr_db + rng.normal(0, 2), int(delay)) for delay in delays]

        self.air.fate = fate

    def restart(self, name, lateness):
        """A late burst may show an older acknowledgement than its sender has by now."""
        inward = {flow[0]: self.outbox(flow) for flow in self.flows if flow[1] == name}
        known = {(sender, each.epoch): each.accounted for sender, each in inward.items()}
        # The sink's always may: it makes a beacon two turnarounds ahead.
        self.ledgers[name].restart_receiver({} if lateness or name != "sink" else known)
        self.air.restart(name)

    def mend(self):
        """One sensor may stay out of the sink's reach."""
        hidden = self.sensors[0] if len(self.sensors) > 1 and self.rng.random() < 0.5 else None
        self.air.fate = lambda *ends: [] if set(ends) == {hidden, "sink"} else [(15, 0)]

    def drain(self):
        def drained():
            return all(self.outbox(flow).drained for flow in self.flows)

        self.run(15, drained)
        assert drained(), "deadlock"

    def assert_it_recovers(self):
        self.mend()
        self.drain()
        self.run(1)  # for the last late bursts
        self.offered.clear()
        for flow in self.flows:
            self.offer(flow, 3)
        self.drain()
        assert self.offered


DIRECTIONS = ("up", "both", "down", "both")
SEEDS = [*range(6), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(6, 160))]


@pytest.mark.parametrize("seed", SEEDS)
def test_without_restarts_every_packet_arrives_once_and_in_order(seed):
    trial = Trial(seed, direction=DIRECTIONS[seed % 4])
    for _ in range(3):
        trial.spoil(trial.rng.choice([0, 0.02, 0.5]))
        trial.run(trial.rng.uniform(0.3, 1.5), load=0.1)
    trial.mend()
    trial.drain()
    assert trial.delivered == set(trial.offered)
    assert not any(each.lost for each in trial.ledgers.values())


@pytest.mark.parametrize("seed", SEEDS)
def test_restarts_and_deadlines_never_bring_a_wrong_packet_or_a_deadlock(seed):
    deadline, lateness = [None, 0.4][seed % 2], [0, 0.5][seed // 2 % 2]
    trial = Trial(1000 + seed, deadline=deadline, direction=DIRECTIONS[(seed + seed // 4) % 4])
    for _ in range(5):
        trial.spoil(lateness)
        trial.run(trial.rng.uniform(0.1, 1), load=0.1)
        trial.restart(trial.rng.choice(trial.air.names), lateness)
    trial.assert_it_recovers()
    assert deadline or trial.delivered >= set(trial.offered)


@pytest.mark.slow
@pytest.mark.parametrize("direction", ["up", "down"])
def test_numbers_wrap_many_times_under_late_bursts(direction):
    trial = Trial(3, direction=direction)
    trial.air.fate = lambda *_: [(25, 0)] + [(25, int(trial.rng.integers(SECOND)))] * int(
        trial.rng.random() < 0.1
    )
    while len(trial.offered) < 140_000:
        trial.offer(trial.flows[0], 5000)
        trial.run(0.005)
    trial.drain()
    assert len(trial.delivered) == len(trial.offered)


def joined_pair():
    air = UnrulyAir(SensorNet(2, k=200), np.random.default_rng(0))
    while not all(node.joined for node in air.nodes.values()):
        air.advance()
    return air


REPORT = messages.Report(0, 0, 5, 0, 0, 2, 0, 0, 0, None, 0, 0, 1)
PIECE = messages.Piece((0, 1), 0, 0, 50)
GRANT = messages.Grant(200, 50, 0, 0, 1, 300)
BEACON = messages.Beacon(0, 0, None)


PARCEL = messages.Parcel(1, 5, 0, 0, 2, 1, 0, 0, (PIECE,))
FEEDBACK = messages.Feedback(5, 0, 0, 0, 1)


def shipping(**changes):
    return BEACON._replace(parcels=(PARCEL._replace(**changes),))


def granting(**changes):
    return BEACON._replace(entries=(messages.Entry(1, 0, 0, 0, None, GRANT._replace(**changes)),))


@pytest.mark.parametrize(
    ("sender", "message"),
    [
        (3, REPORT),
        (1, REPORT._replace(relay=9)),
        (1, REPORT._replace(relay=1)),
        (1, REPORT._replace(forward=1)),
        (1, REPORT._replace(in_flight=5000)),
        (1, REPORT._replace(expired=40_000)),
        (1, REPORT._replace(neighbours=(messages.Neighbour(77, 0),))),
        (1, REPORT._replace(pieces=(PIECE._replace(size=7),))),
        (1, REPORT._replace(pieces=(PIECE._replace(symbols=0),))),
        (1, REPORT._replace(pieces=(PIECE._replace(symbols=5000),))),
        (1, REPORT._replace(pieces=(PIECE._replace(numbers=(900,)),))),
        (1, REPORT._replace(feedback=FEEDBACK._replace(span=10**6))),
        (1, REPORT._replace(feedback=FEEDBACK._replace(wants=(messages.Want((0,), 9, 0, 0),)))),
        (0, shipping(sensor=0)),
        (0, shipping(relay=1)),
        (0, shipping(in_flight=1)),
        (0, shipping(reliabilities=(3, 3))),
        (0, shipping(pieces=(PIECE._replace(symbols=51),))),
        (0, granting(offset=10**7)),
        (0, granting(rows=10**5)),
        (0, granting(repeats=(PIECE._replace(size=9),))),
        (0, BEACON._replace(contention=messages.Contention(200, 0))),
        (0, BEACON._replace(echoes=(messages.Echo(30, 200, 0),))),
    ],
)
def test_a_sound_crc_with_absurd_fields_is_dropped_and_counted(sender, message):
    air = joined_pair()
    node = air.nodes["sink" if sender else "sensor1"]
    burst = control.burst_of(sender, message, air.now, 0, False, np.ones(100, np.complex64))
    node.step([arrival_of(sender, burst)], air.now)
    assert (node.faults, node.outcomes) == ({ABSURD: 1}, [])


@pytest.mark.parametrize("label", [0, 255, 0x7FF, 0x800, 0xFFF])
@pytest.mark.parametrize("name", ["sink", "sensor2"])
def test_so_is_a_label_that_does_not_fit_its_burst(name, label):
    node = SensorNet().network().nodes[name](Timing(), np.random.default_rng(0))
    node.step([arrival_of(1, Burst(0, np.ones(20, np.complex64), label))], 0)
    assert node.faults[ABSURD] == (name == "sink" or label >= 0x800)


def test_a_message_does_not_pass_for_another_senders():
    burst = control.burst_of(1, REPORT, 0, 0, False)
    assert [control.read(arrival_of(sender, burst)) for sender in (1, 2)] == [REPORT, None]


def test_no_damage_to_a_message_under_a_sound_crc_can_crash_a_node(monkeypatch, rng):
    def damaged(message):
        bits = np.unpackbits(np.frombuffer(fields.packed(message), np.uint8))
        bits[rng.integers(len(bits), size=rng.choice(3, p=[0.7, 0.2, 0.1]))] ^= 1
        return np.packbits(bits).tobytes()

    monkeypatch.setattr(control, "packed", damaged)
    monkeypatch.setattr("gnuradio.coopnet.schemes.sensor_net.relaying.packed", damaged)
    absurd = 0
    for seed in range(4):
        trial = Trial(seed, direction="both")
        trial.mend()
        while trial.air.now < 3 * SECOND:
            trial.offer(trial.any_flow(), 2)
            trial.air.advance()
        absurd += sum(node.faults[ABSURD] for node in trial.air.nodes.values())
    assert absurd > 10


@given(st.binary(max_size=40), st.sampled_from([messages.Beacon, messages.Report, messages.Record]))
def test_any_bytes_are_a_message_that_packs_to_the_same_or_absurd(data, kind):
    try:
        message, _ = fields.unpacked(kind, data)
    except fields.Absurd:
        return
    assert fields.unpacked(kind, fields.packed(message) + b"rest") == (message, b"rest")


@given(st.sets(st.integers(65_400, 65_700), min_size=1), st.integers(0, 2**20))
def test_numbers_survive_the_wrap(numbers, count):
    piece = messages.Piece(tuple(sorted(numbers)), 1, count, count)
    read, _ = fields.unpacked(messages.Piece, fields.packed(piece))
    assert (read.unwrapped(65_536), read[1:]) == (sorted(numbers), piece[1:])


@pytest.mark.parametrize("is_urgent", [False, True])
def test_a_sink_whose_steps_come_late_is_always_due_later(is_urgent, rng):
    air = joined_pair()
    air.nodes["sensor1"].outboxes["sink"].put(Packet(b"work"), air.now)
    sink = air.nodes["sink"]
    sink.outboxes["sensor1"].is_urgent = is_urgent
    for _ in range(300):
        sink.outboxes["sensor1"].put(Packet(b"a"), air.now) if sink.outboxes[
            "sensor1"
        ].room else None
        air.now = max(air.now, int(sink.due)) + int(rng.integers(30_000))
        sink.step([], air.now)
        assert sink.due > air.now
        air.advance()
