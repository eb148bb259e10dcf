from itertools import pairwise

from gnuradio.coopnet.network import HeaderField, Port, Slot, Transmission
from gnuradio.coopnet.network.dependencies import Need
from gnuradio.coopnet.network.round import Round
from gnuradio.coopnet.radio import BurstHeader
from gnuradio.coopnet.radio.schedule import RadioSettings, Schedule
from gnuradio.coopnet.radio.slot_clock import SlotClock
from gnuradio.coopnet.radio.slots import TimedSlot
from hypothesis import given
from hypothesis import strategies as st


def chain(lengths=(4000, 4000), **settings):
    """Nodes a, b, c... in a row, each answering the one before; the last sends the beacon."""
    names = "abcdefgh"
    sent = [Transmission(names[i], n, {names[i + 1]: f"link {i}"}) for i, n in enumerate(lengths)]
    needs = {answer: {Need(*heard.listeners)} for heard, answer in pairwise(sent)}
    round = Round([Slot(each) for each in sent])
    return Schedule(names[len(lengths)], round, needs, RadioSettings(2.4e9, 1e6, **settings))


@given(st.lists(st.integers(1, 5000), min_size=1, max_size=5), st.floats(0, 0.05))
def test_slots_never_overlap_and_answers_get_their_turnaround(lengths, turnaround):
    schedule = chain(lengths, turnaround=turnaround)
    spans = sorted(
        (index * schedule.period + slot.offset, slot.layout.samples)
        for index in range(70)
        for slot in schedule.slots
    )
    assert min(b - a - length for (a, length), (b, _) in pairwise(spans)) >= 400
    assert schedule.period == sum(slot.layout.samples + 400 for slot in schedule.slots)
    for heard, answer in pairwise(schedule.slots[1:]):
        wait = answer.offset - heard.offset - heard.layout.samples
        assert turnaround * 1e6 <= wait < turnaround * 1e6 + schedule.period + 1


def follow(clock, schedule, rounds, slot=0, ppm=0, origin=10**6, first=0, **fields):
    """Lets a clock hear one slot in each of `rounds`. Returns the rounds that it begins."""
    begun = []
    for index in rounds:
        heard = schedule.slots[slot]
        start = round(origin + index * schedule.period * (1 + ppm * 1e-6)) + heard.offset
        header = BurstHeader(sequence=(first + index) % 4096, **fields)
        clock.hear(heard, header, start, start + 2000)
        begun += clock.due(start + schedule.period)
    return begun


def test_a_follower_tracks_drift_through_the_wrap_of_the_sequence():
    schedule = chain()
    begun = follow(SlotClock(schedule, "a"), schedule, range(0, 9000, 3), ppm=5, first=4000)
    for index, each in enumerate(begun):
        assert each.sequence == (4000 + index) % 4096
        assert abs(each.start - 10**6 - index * schedule.period * (1 + 5e-6)) < 2
    assert len(begun) >= 8998


def test_a_follower_stops_when_the_beacon_does_and_joins_its_successor():
    schedule = chain()
    clock = SlotClock(schedule, "a")
    follow(clock, schedule, range(5))
    assert len(clock.due(10**6 + 30 * schedule.period)) > 20
    assert clock.due(10**6 + 40 * schedule.period) == []
    assert follow(clock, schedule, range(3), origin=5 * 10**6)[0].start == 5 * 10**6


def test_timing_passes_through_one_node_but_cannot_go_in_circles():
    schedule = chain()
    clock = SlotClock(schedule, "a")
    assert follow(clock, schedule, range(5), slot=2, hops=2) == []
    assert follow(clock, schedule, range(5), slot=2, hops=1)[0].start == 10**6
    assert clock.hops == 2


def test_files_wait_for_the_roll_call_but_not_for_ever():
    schedule = chain(roll_call=1)
    leader, follower = SlotClock(schedule, "c"), SlotClock(schedule, "a")
    follow(leader, schedule, range(3), slot=1)
    assert not leader.ready
    follow(leader, schedule, range(3, 5), slot=2)
    assert leader.ready
    follow(follower, schedule, range(45))
    assert not follower.ready
    follow(follower, schedule, range(45, 60))
    assert follower.ready


def test_a_follower_that_knows_the_beacons_frequency_keeps_time_without_it():
    schedule, clock = chain([100_000]), SlotClock(chain([100_000]), "a")
    clock.hear(schedule.slots[0], BurstHeader(), 0, 0, offset=-5e-6 * 2400)
    last = clock.due(30 * schedule.period)[30]
    assert abs(last.start - 30 * schedule.period * (1 + 5e-6)) <= 1  # of 23 samples' drift


@given(st.integers(1, 3), st.integers(1, 3), st.floats(0, 0.05))
def test_what_lags_waits_for_all_that_it_is_made_from(first, second, turnaround):
    groups = [[f"a{i}" for i in range(first)], [f"b{i}" for i in range(second)]]
    slots = [
        Slot(
            [
                Transmission(
                    name, 300, {f"{n}.{name}{lag}": "link" for n in others}, band=i, lag=lag
                )
                for i, name in enumerate(own)
                for lag in (0, 1)
            ]
        )
        for own, others in (groups, groups[::-1])
    ]
    schedule = Schedule("a0", Round(slots), {}, RadioSettings(2.4e9, 1e6, turnaround=turnaround))
    _, a, b = schedule.slots
    a_late, b_late = (slot.offset + slot.lag * schedule.period for slot in (a, b))
    assert a_late >= b.offset + b.layout.samples + schedule.turnaround
    assert b_late >= a_late + a.layout.samples + schedule.turnaround


@given(st.integers(1, 5000), st.integers(1, 3), st.floats(0, 0.05))
def test_feedback_has_just_enough_conversations_to_be_back_in_time(symbols, delay, turnaround):
    data = Transmission("a", symbols, {"b": "ab"})
    answer = Transmission("b", 10, {"a": "ba"}, delay=delay)
    needs = {data: {Need(Port("a", "b"), delay)}, answer: {Need(Port("b", "a"))}}
    settings = RadioSettings(2.4e9, 1e6, turnaround=turnaround)
    schedule = Schedule("b", Round([Slot(data), Slot(answer)]), needs, settings)
    _, first, second = schedule.slots
    known = second.offset + second.layout.samples + schedule.turnaround
    step = delay * schedule.period
    assert 0 <= first.offset + schedule.conversations * step - known < step


@given(st.integers(0, 1), st.integers(-8, 7), st.integers(0, 2047))
def test_header_fields_fill_the_sixteen_bits_from_the_lowest(flag, halves, count):
    fields = [HeaderField("flag", 1), HeaderField("x", 4, True, 0.5), HeaderField("count", 11)]
    sent, values = Transmission("a", 0, {}, fields), {"flag": flag, "x": halves / 2, "count": count}
    slot = TimedSlot(Slot(sent), 1)
    side = slot.pack(0, {(sent, name): value for name, value in values.items()})
    assert -128 <= side < 128
    assert round(side * 256) % 2**16 == flag + 2 * (halves % 16) + 32 * count
    assert slot.unpack(sent, side) == values
