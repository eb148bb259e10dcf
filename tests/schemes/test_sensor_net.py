"""What sensor-net does, in simulation."""

import zlib

import numpy as np
import pytest
from gnuradio import coopnet
from gnuradio.coopnet.network import Timing
from gnuradio.coopnet.packets.messages import Delivered, Lost, Packet
from gnuradio.coopnet.schemes.sensor_net import SensorNet, fields, frames, messages, rates
from gnuradio.coopnet.schemes.sensor_net.assembly import Assembly
from gnuradio.coopnet.schemes.sensor_net.rules import Rules
from numpy.testing import assert_allclose, assert_array_equal
from support import models
from support.sensor_net import DEAD, Field

HIDDEN = {"sensor1-sink": DEAD}


def throughput(scheme, snr_db, packets=2000, **conditions):
    conditions = coopnet.Conditions(**conditions)
    (point,) = coopnet.sweep(scheme, snr_db, conditions, packets, packets, workers=1)
    return point


def fixed(modulation, rate):
    return coopnet.ra_relay.RaRelay(
        repeat=4, rate=rate, puncturing="periodic", fraction=0, modulation=modulation
    )


@pytest.mark.parametrize("k", [200, 1000])
@pytest.mark.parametrize("rate", [4 / 5, 1 / 2, 1 / 5])
def test_the_start_of_a_word_is_the_evenly_punctured_code(k, rate, rng):
    data, reference = rng.bytes(k // 8 - 9), coopnet.RaCode(k, 4, rate=rate)
    body = (0xC000 + len(data)).to_bytes(2, "big") + data + bytes(3)
    frame = body + zlib.crc32(bytes([5, 0, 0, 7, 1, 2]) + body).to_bytes(4, "big")
    word = reference.encode(np.unpackbits(np.frombuffer(frame, np.uint8)))
    code = frames.FrameCode(k)
    sent = code.encode([Packet(data)], [frames.key_of(5, 7, 0x10102)], 0, reference.n)
    places = code._order[: reference.n]
    assert_array_equal(np.sort(places), [*range(k), *(k + reference.sent_steps)])
    assert_array_equal((sent[0] ^ code._flips[: reference.n])[places.argsort()], word)


def test_a_message_has_the_bits_of_the_format():
    entry = messages.Entry(2, 0, 0, 1, messages.Acknowledgement(0xABCDEF, 0x1234), None)
    beacon = messages.Beacon(0x0102, 1, messages.Contention(300, 2), (entry,))
    bits = f"{0x0102:016b} 1 1 0{556:b} 011  010 011 0 1 1 1 {0xABCDEF1234:040b} 0  1 1 1"
    digits = bits.replace(" ", "")
    assert fields.packed(beacon) == np.packbits(list(map(int, digits))).tobytes()


def test_the_information_in_a_bit_is_the_capacity():
    for snr_db in (-10, -3, 4):
        wrong = coopnet.theory.capacity.bpsk_error_rate(snr_db)
        expected = coopnet.theory.bpsk_capacity(snr_db), coopnet.theory.bsc_capacity(wrong)
        assert_allclose(rates.quality(0, snr_db), expected, atol=0.006)


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    ("snr_db", "modulation", "rates_tried"),
    [
        (20, "64qam", (0.9, 0.92, 0.94)),
        (15, "64qam", (0.69, 0.7, 0.71)),
        (10, "16qam", (0.7, 0.71, 0.72)),
        (5, "qpsk", (0.78, 0.79, 0.8)),
        (0, "qpsk", (0.39, 0.4, 0.41)),
        (-5, "bpsk", (0.255, 0.265, 0.275)),
    ],
)
def test_it_nears_the_best_fixed_rate_which_pays_for_no_header(snr_db, modulation, rates_tried):
    best = max(throughput(fixed(modulation, rate), snr_db, 200).throughput for rate in rates_tried)
    ours = throughput(SensorNet(1), snr_db)
    assert ours.frame_errors == 0
    assert 0.85 * best < ours.throughput < np.log2(1 + 10 ** (snr_db / 10))


@pytest.mark.parametrize("snr_db", [-4, 0])
def test_it_has_half_of_the_bpsk_capacity_with_all_control_counted(snr_db):
    assert (
        throughput(SensorNet(1), snr_db, 300).throughput > coopnet.theory.bpsk_capacity(snr_db) / 2
    )


@pytest.mark.slow
@pytest.mark.parametrize("fading", [{"doppler": 2e-7}, {}])
@pytest.mark.parametrize("snr_db", [10, 0])
def test_in_slow_fading_it_beats_any_fixed_rate_even_of_an_ideal_code(snr_db, fading):
    bits = np.linspace(0.01, 6, 600)
    ideal = (bits * np.exp(-(2**bits - 1) / 10 ** (snr_db / 10))).max()
    ours = throughput(SensorNet(1), snr_db, 6000, channel="rayleigh", **fading)
    assert (ours.frame_errors, ours.throughput > ideal) == (0, True)


def test_poor_estimates_of_the_channel_cost_throughput_and_no_packet():
    exact, rough = (throughput(SensorNet(1), 8, 400, pilots=pilots) for pilots in (None, 1))
    assert (rough.frame_errors, rough.throughput < 0.95 * exact.throughput) == (0, True)


def test_a_sensor_that_never_hears_the_sink_is_found_and_served_through_a_relay():
    field = Field(3, links=HIDDEN | {"sensor1-sensor2": DEAD})
    field.send("sensor1", 200)
    field.receive("sensor1", 200)
    field.until(lambda: field.nodes["sensor1"].outboxes["sink"].drained)
    assert field.packets("sensor1") == field.sent["sensor1"]
    assert {each.relay for each in field.got["sensor1"]} == {"sensor3"}


def test_without_relaying_it_is_lost_and_the_others_are_not():
    links = coopnet.Conditions(15, HIDDEN)
    hidden, other = coopnet.run(SensorNet(relay=False), __file__, conditions=links)
    assert (hidden.frames_lost, hidden.bytes_delivered, other.intact) == (hidden.frames, 0, True)


def test_a_relay_runs_no_ra_decoder(monkeypatch):
    field, decoders = Field(links=HIDDEN), set()
    decode, step = coopnet.RaCode._decode, field._step

    def stepped(name, heard):
        monkeypatch.setattr(coopnet.RaCode, "_decode", lambda *a: decoders.add(name) or decode(*a))
        step(name, heard)

    field._step = stepped
    field.send("sensor1", 30)
    field.receive("sensor1", 30)
    assert decoders == {"sink"}


def test_the_best_relay_is_chosen_and_only_where_it_is_cheaper():
    links = {"sensor1-sink": -3, "sensor1-sensor2": 4, "sensor3-sensor1": 20, "sensor2-sink": 12}
    field = Field(3, 18, links)
    for name in ("sensor1", "sensor2"):
        field.send(name, 300)
    for name in ("sensor1", "sensor2"):
        field.receive(name, 300)
    helpers = [{each.relay for each in field.got[name][30:]} for name in ("sensor1", "sensor2")]
    assert helpers == [{"sensor3"}, {None}]


@pytest.mark.parametrize(("relay_db", "orders"), [(25, True), (-2, False)])
def test_after_a_fade_it_asks_for_whichever_is_cheaper(relay_db, orders):
    field = Field(2, 13, {"sensor1-sensor2": relay_db, "sensor2-sink": 25})
    field.send("sensor1", 600)
    field.receive("sensor1", 100)
    assert field.status("sensor1")["relay"] is None
    field.set_snr_db("sensor1", "sink", 3)
    field.receive("sensor1", 600)
    assert field.packets("sensor1") == field.sent["sensor1"]
    assert (field.status("sensor1")["orders"] > 20) == orders


@pytest.mark.parametrize("pieces", [[0], [1], [0, 1], [1, 0]])
def test_a_frame_is_decoded_from_all_that_has_come(pieces, rng):
    rules = Rules(1, frames.Frames(2000), True, None, 50, Timing())
    assembly, packet = Assembly(rules, 1, 2, 9, 0), Packet(rng.bytes(244))
    for start in np.multiply(pieces, 3000):
        bits = rules.frames.code(0).encode([packet], [frames.key_of(2, 9, 0)], start, 3000)
        llr = models.bpsk_llr(bits, -2.5, rng).astype(np.float32)  # 0.53 of a bit in each
        assembly.add(messages.Piece((0,), 0, start, 3000), llr)
    assert [each.packet for each in assembly.release(0)] == [packet] * (len(pieces) == 2)


@pytest.mark.quick_every(6)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("snr_db", [15, 4])
def test_a_file_outlives_its_direct_link_and_then_its_relay(snr_db, seed):
    field = Field(4, snr_db, seed=seed)
    field.send("sensor1", 2000)
    field.receive("sensor1", 200)

    def rounds_to_recover():
        sent = len(field.sent["sensor1"])
        return field.receive("sensor1", sent + 1)

    field.set_snr_db("sensor1", "sink", DEAD)
    assert rounds_to_recover() < 50
    field.stop(field.got["sensor1"][-1].relay)
    assert rounds_to_recover() < 50
    field.receive("sensor1", 2000)
    assert field.packets("sensor1") == field.sent["sensor1"]


def test_a_relay_that_was_never_heard_is_found_in_time():
    field = Field(3, links={"sensor1-sensor3": DEAD} | HIDDEN)
    field.send("sensor1", 2000)
    field.receive("sensor1", 100)
    field.set_snr_db("sensor1", "sensor3", 15)
    field.stop("sensor2")
    assert field.receive("sensor1", len(field.sent["sensor1"]) + 1) < 50


def test_an_idle_sensor_is_almost_silent():
    field = Field(4)
    field.wait(1)
    before = dict(field.energy)
    field.wait(5)
    on_air = [(field.energy[name] - before[name]) * 1.5 / 5e6 for name in list(before)[1:]]
    assert 0 < min(on_air) <= max(on_air) < 0.005


@pytest.mark.parametrize("snr_db", [-4, 15])
def test_a_reading_goes_in_a_short_frame_at_the_next_contention_slot(snr_db):
    field = Field(1, snr_db)
    field.wait(0.3)
    before = field.energy["sensor1"]
    field.send("sensor1", 1, size=20)
    assert field.receive("sensor1", 1) <= 3
    full_frame = 2000 / np.log2(1 + 10 ** (snr_db / 10))
    assert field.energy["sensor1"] - before - 13 * 108 < full_frame


def test_readings_collide_and_all_arrive():
    field = Field(12, 10)
    field.wait(0.3)
    before = sum(list(field.energy.values())[1:])
    for name in list(field.nodes)[1:]:
        field.send(name, 1, size=20)
    field.until(lambda: sum(map(len, field.got.values())) == 12, seconds=2)
    assert sum(list(field.energy.values())[1:]) - before > 20 * 13 * 108


def test_busy_sensors_get_equal_air_time_whatever_their_links():
    field = Field(3, 20, {"sensor1-sink": 3, "sensor2-sink": 10}, relay=False)
    for name in list(field.nodes)[1:]:
        field.send(name, 10**6)
    field.wait(1)
    before = dict(field.energy)
    field.wait(5)
    spent = [field.energy[name] - before[name] for name in list(before)[1:]]
    assert max(spent) < 1.15 * min(spent)
    assert sum(spent) * 1.5 / 5e6 > 0.85  # the turnaround does not idle the air


def test_a_queue_is_bounded_and_pushes_back():
    field = Field(1)
    field.set_snr_db("sensor1", "sink", DEAD)
    field.wait(0.1)  # for the slots that it has heard of
    field.send("sensor1", 10**6)
    field.wait(2)
    outbox = field.nodes["sensor1"].outboxes["sink"]
    assert (outbox.room, len(field.sent["sensor1"])) == (0, 16)
    with pytest.raises(ValueError, match="the queue is full"):
        outbox.put(Packet(b""), field.now)


@pytest.mark.parametrize("deadline", [None, 0.5])
def test_an_outage_loses_packets_only_with_a_deadline_and_says_so(deadline):
    field = Field(1, deadline=deadline)
    field.send("sensor1", 1000)
    field.receive("sensor1", 100)
    field.set_snr_db("sensor1", "sink", DEAD)
    field.wait(2)
    field.set_snr_db("sensor1", "sink", 15)
    outbox = field.nodes["sensor1"].outboxes["sink"]
    field.until(lambda: len(field.sent["sensor1"]) == 1000 and outbox.drained)
    got = []
    for each in field.got["sensor1"]:
        got += [each.packet] if isinstance(each, Delivered) else [None] * each.packets
    assert all(ours in (None, sent) for ours, sent in zip(got, field.sent["sensor1"], strict=True))
    assert any(isinstance(each, Lost) for each in field.got["sensor1"]) == bool(deadline)


def test_nodes_come_and_go_without_stopping_the_others():
    field = Field(3)
    field.stop("sensor3")
    field.send("sensor1", 4000)
    field.send("sensor2", 4000)
    field.receive("sensor2", 200)
    field.restart("sensor2")
    field.restart("sensor3")
    field.send("sensor3", 50)
    field.receive("sensor3", 50)
    field.stop("sensor2")
    field.receive("sensor1", 4000)
    assert field.packets("sensor1") == field.sent["sensor1"]
    assert len({each.epoch for each in field.got["sensor2"]}) == 2


def test_a_restarted_sink_gets_again_only_what_was_not_acknowledged():
    field = Field(links=HIDDEN)
    field.send("sensor1", 600)
    field.receive("sensor1", 200)
    acknowledged = field.nodes["sensor1"].outboxes["sink"].accounted
    had = len(field.got.pop("sensor1"))
    field.restart("sink")
    field.until(lambda: field.packets("sensor1")[-1:] == field.sent["sensor1"][599:600] != [])
    again = field.packets("sensor1")
    assert acknowledged <= 600 - len(again) <= had
    assert again == field.sent["sensor1"][-len(again) :]


@pytest.mark.quick_every(4)
@pytest.mark.parametrize(("k", "snr_db"), [(96, 5), (32_000, -6), (32_000, 25), (333, 30)])
def test_any_length_of_frame_works_directly_and_through_a_relay(k, snr_db, tmp_path, rng):
    (tmp_path / "in").write_bytes(rng.bytes(20_000 if k > 100 else 3000))
    conditions = coopnet.Conditions(max(snr_db, 5), HIDDEN | {"sensor2-sink": snr_db})
    assert all(
        each.intact for each in coopnet.run(SensorNet(k=k), tmp_path / "in", None, conditions)
    )


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"sensors": 0}, "sensors must be from 1 to 16"),
        ({"sensors": 17}, "sensors must be from 1 to 16"),
        ({"k": 95}, "k must be from 96 to 32000"),
        ({"deadline": 0}, "deadline must be above 0"),
        ({"coherence": 0}, "coherence must be from 1"),
    ],
)
def test_nonsense_is_refused(settings, cause):
    with pytest.raises(ValueError, match=cause):
        SensorNet(**settings)
