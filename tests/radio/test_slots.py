from itertools import pairwise

import pytest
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
    names = "abcdefghijk"
    sent = [Transmission(names[i], n, {names[i + 1]: f"link {i}"}) for i, n in enumerate(lengths)]
    needs = {answer: {Need(*heard.listeners)} for heard, answer in pairwise(sent)}
    round = Round([Slot(each) for each in sent])
    return Schedule(names[len(lengths)], round, needs, RadioSettings(2.4e9, 1e6, **settings))


FORMATS = st.sampled_from(
    [{}, {"air_format": 2}, {"air_format": 2, "burst": "compact", "beacon_every": 4}]
)


def starts(schedule, rounds, first=0):
    """Of each round's bursts, by slot."""
    return [
        {
            slot: schedule.distance(first, index) + schedule.offset_of(slot, first + index)
            for slot in schedule.slots
            if schedule.is_sent(slot, first + index)
        }
        for index in range(rounds)
    ]


@given(st.lists(st.integers(1, 5000), min_size=1, max_size=5), st.floats(0, 0.01), FORMATS)
def test_slots_fill_the_air_and_answers_get_their_turnaround(lengths, turnaround, format):
    schedule = chain(lengths, turnaround=turnaround, **format)
    rounds = starts(schedule, 200, first=4000)
    spans = sorted((start, slot.layout.samples) for each in rounds for slot, start in each.items())
    gaps = [b - a - length for (a, length), (b, _) in pairwise(spans)]
    assert min(gaps) == gaps[len(gaps) // 2] == max(gaps[len(gaps) // 3 : -len(gaps) // 3]) == 400
    for index, each in enumerate(rounds):
        last = schedule.slots[-1]
        assert each[last] + last.layout.samples <= schedule.distance(4000, index) + schedule.span
        for heard, answer in pairwise(schedule.slots[1:]):
            wait = each[answer] - each[heard] - heard.layout.samples
            assert turnaround * 1e6 <= wait
            assert schedule.beacon_every > 1 or wait < turnaround * 1e6 + schedule.period + 1


@pytest.mark.parametrize(
    ("symbols", "format", "every"), [(100, 2, 16), (5334, 2, 8), (60_000, 2, 1), (100, 1, 1)]
)
def test_beacons_are_spaced_to_take_a_twenty_fifth_of_the_air(symbols, format, every):
    assert chain([symbols], air_format=format).beacon_every == every


@pytest.mark.parametrize("settings", [{"burst": "compact"}, {"beacon_every": 2}])
def test_version_1_has_nothing_new(settings):
    with pytest.raises(ValueError, match="needs air_format 2"):
        chain(**settings)


def follow(clock, schedule, rounds, slot=0, ppm=0, origin=10**6, first=0, **fields):
    """Lets a clock hear one slot in each of `rounds`. Returns the rounds that it begins."""
    begun = []
    for index in rounds:
        heard = schedule.slots[slot]
        start = round(origin + schedule.distance(first, index) * (1 + ppm * 1e-6))
        start += schedule.offset_of(heard, first + index)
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


@given(st.integers(0, 2), st.integers(0, 4095))
def test_any_burst_gives_the_rounds_between_spaced_beacons(slot, first):
    schedule = chain(air_format=2, beacon_every=8)
    first -= first % 8 * (slot == 0)
    clock = SlotClock(schedule, "a")
    begun = follow(clock, schedule, [0], slot, first=first)
    begun += clock.due(10**6 + 40 * schedule.period)
    steps = {b.sequence % 8: b.start - a.start for a, b in pairwise(begun)}
    assert begun[0] == (first, 10**6)
    assert steps == dict.fromkeys(range(8), 2 * 8320) | {0: 2 * 8320 + 2272}


def test_timing_follows_a_chain_of_eight_relays_and_the_roll_call_comes_back_along_it():
    schedule = chain([500] * 9, air_format=2)
    clocks = {name: SlotClock(schedule, name) for name in "abcdefghij"}
    assert [clocks[name].awaited for name in "jiba"] == [{"i"}, {"h"}, set(), set()]

    def tell(listener, sender):
        own = clocks[sender]
        slot = next(each.number for each in schedule.slots if each.senders == [sender])
        fields = {"hops": own.hops, "ready": own.ready, "complete": not own.awaited}
        return follow(clocks[listener], schedule, [0], slot, **fields)

    outwards = list(pairwise("jihgfedcba"))
    assert {tell(far, near)[0].start for near, far in outwards} == {10**6}
    assert clocks["a"].hops == 9
    tell("j", "i")
    assert not clocks["j"].ready
    for near, far in outwards[::-1]:
        tell(near, far)
    for near, far in outwards:
        tell(far, near)
    assert clocks["a"].ready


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
    side, _ = slot.pack(0, {(sent, name): value for name, value in values.items()})
    assert -128 <= side < 128
    assert round(side * 256) % 2**16 == flag + 2 * (halves % 16) + 32 * count
    assert slot.unpack(sent, BurstHeader(side=side)) == values


@given(st.lists(st.integers(1, 24), min_size=1, max_size=10), st.randoms())
def test_version_2_has_room_for_many_fields_and_needs_none_for_the_length(widths, random):
    fields = [HeaderField(f"f{i}", bits, signed=i % 2 == 1) for i, bits in enumerate(widths)]
    sent = Transmission("a", 900, {}, [HeaderField("length", 24), *fields])
    values = {field.name: random.choice(field.counts) for field in fields} | {"length": 77}
    slot = TimedSlot(Slot(sent), 1, version=2)
    named = {(sent, name): value for name, value in values.items()}
    _, packed = slot.pack(0, named)
    assert packed < 2 ** sum(widths)
    assert packed % 2 ** widths[0] == values["f0"]
    header = BurstHeader(fields=packed, symbols=slot.symbols_of(sent, named))
    assert slot.unpack(sent, header) == values


@pytest.mark.parametrize(("version", "count", "room"), [(1, 1, 16), (2, 11, 256)])
def test_fields_that_do_not_fit_are_refused(version, count, room):
    sent = Transmission("a", 0, {}, [HeaderField(f"f{i}", 24) for i in range(count)])
    with pytest.raises(ValueError, match=f"share {room} bits; these take {24 * count}"):
        TimedSlot(Slot(sent), 1, version)
