"""Our codes in gr-fec's stock blocks."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, coopnet, fec, gr
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from support import models
from support.block_cases import signs
from support.flowgraphs import Rig, length_tags, through, wait_until

CODE = coopnet.RaCode(2000, rate=1 / 2)
CONVOLUTIONAL = {
    "plain": lambda k: coopnet.ConvCode(k),
    "K=9, rate 1/3": lambda k: coopnet.ConvCode(k, "557,663,711"),
    "truncated": lambda k: coopnet.ConvCode(k, termination="truncated"),
    "rate 3/4": lambda k: coopnet.ConvCode(k, rate=3 / 4),
    "rate 7/8": lambda k: coopnet.ConvCode(k, rate=7 / 8),
    "inverted": lambda k: coopnet.ConvCode.from_gr_fec(k, [79, -109]),
    "recursive": lambda k: coopnet.RscCode(k, termination="terminated"),
}
every_convolutional_code = pytest.mark.parametrize(
    "make", CONVOLUTIONAL.values(), ids=CONVOLUTIONAL
)


@pytest.fixture
def frames(rng):
    bits = rng.integers(0, 2, (7, CODE.k), dtype=np.uint8)
    words = models.ra_encode(CODE, bits)
    return bits, words, models.bpsk_llr(words, 1, rng)


def packets_of(rng, lengths):
    return [rng.integers(0, 2, length, dtype=np.uint8) for length in lengths]


def tagged(coder, packets):
    """What leaves a tagged block, as packets."""
    if isinstance(coder, fec.generic_encoder):
        block = fec.tagged_encoder(coder, 1, 1, "packet_len")
    else:
        block = fec.tagged_decoder(coder, 4, 1, "packet_len")
    rig = Rig(block, [np.concatenate(packets)], tags=[length_tags(map(len, packets))]).run()
    return [rig.outputs()[0][start : start + length] for start, _, length in rig.tags()]


def messages(coder, packets, packed=False, refused=False, **options):
    """What leaves a message block."""
    if isinstance(coder, fec.generic_encoder):
        block = fec.async_encoder(coder, packed, False, False, **options)
    else:
        block = fec.async_decoder(coder, packed, False, **options)
    graph, store = gr.top_block(), blocks.message_debug()
    graph.msg_connect(block, "out", store, "store")
    for packet in packets:
        block.to_basic_block()._post(pmt.intern("in"), pmt.cons(pmt.PMT_NIL, pmt.to_pmt(packet)))
    graph.start()
    try:
        wait_until(lambda: block.to_basic_block().nmsgs(pmt.intern("in")) == 0)
        wait_until(lambda: store.num_messages() == (0 if refused else len(packets)))
    finally:
        graph.stop()
        graph.wait()
    return [pmt.to_python(pmt.cdr(store.get_message(i))) for i in range(store.num_messages())]


def assert_packets(found, expected):
    assert [list(packet) for packet in found if len(packet)] == [list(each) for each in expected]


def soft(words):
    return [8 * signs(word) for word in words]


every_carrier = pytest.mark.parametrize("carry", [tagged, messages])


def test_in_the_streaming_blocks(frames):
    bits, words, llr = frames
    assert_array_equal(through(fec.encoder(CODE.fec_encoder(), 1, 1), bits)[0], words.ravel())
    assert_array_equal(through(fec.decoder(CODE.fec_decoder(), 4, 1), llr)[0], bits.ravel())


def test_in_the_extended_blocks(frames):
    bits, words, llr = frames
    encoder = fec.extended_encoder(CODE.fec_encoder(), threading=None, puncpat="11")
    decoder = fec.extended_decoder(CODE.fec_decoder(), threading=None, puncpat="11")
    assert_array_equal(through(encoder, bits)[0], words.ravel())
    assert_array_equal(through(decoder, llr)[0], bits.ravel())


@pytest.mark.parametrize("code", [coopnet.ConvCode(200), coopnet.RaCode(300)], ids=str)
def test_the_extended_blocks_puncture(code, rng):
    bits = rng.integers(0, 2, (6, code.k), dtype=np.uint8)
    (sent,) = through(fec.extended_encoder(code.fec_encoder(), None, "110111"), bits)
    assert_array_equal(sent, code.encode(bits).reshape(-1, 6)[:, [0, 1, 3, 4, 5]].ravel())
    decoder = fec.extended_decoder(code.fec_decoder(soft_bytes=True), None, puncpat="110111")
    assert_array_equal(through(decoder, models.bpsk_llr(sent[None], 3, rng))[0], bits.ravel())


@every_carrier
def test_a_packet_is_any_number_of_whole_frames(carry, frames):
    bits, words, llr = ([each[0], each[1:3].ravel(), each[3]] for each in frames)
    assert_packets(carry(CODE.fec_encoder(), bits), words)
    assert_packets(carry(CODE.fec_decoder(), llr), bits)


@every_carrier
@every_convolutional_code
def test_a_convolutional_code_takes_every_length_up_to_k(carry, make, rng):
    packets = packets_of(rng, [*rng.permutation(75) + 1, 150, 7])
    words = carry(make(75).fec_encoder(), packets)
    assert_packets(words[:75], [make(len(each)).encode(each) for each in packets[:75]])
    assert_packets(carry(make(75).fec_decoder(), soft(words)), packets)


@every_carrier
def test_gr_fecs_own_short_packets_are_ours(carry, rng):
    packets = packets_of(rng, [400, 161, 3, 320])
    theirs = fec.cc_encoder_make(400, 7, 2, [109, -79], 0, fec.CC_TERMINATED)
    ours = coopnet.ConvCode.from_gr_fec(400, [109, -79])
    assert_packets(carry(ours.fec_decoder(), soft(carry(theirs, packets))), packets)


@every_carrier
@pytest.mark.parametrize(
    ("code", "bits", "values"),
    [
        (coopnet.RaCode(200, rate=1 / 2), [199, 201, 100, 1, 399], [399, 401, 402, 1, 200, 799]),
        (coopnet.ConvCode(200), [201, 399], [407, 409, 410, 8, 1, 101, 815]),
        (coopnet.ReedSolomon(15, 11).binary, [43, 45], [59, 61]),
    ],
    ids=["RA", "convolutional", "RS"],
)
def test_any_other_length_is_dropped_and_reported_once(carry, code, bits, values, rng, capfd):
    first, last = packets_of(rng, [code.k] * 2)
    encoder, decoder = code.fec_encoder(), code.fec_decoder()
    words = [code.encode(first), code.encode(last)]
    assert_packets(carry(encoder, [first, *packets_of(rng, bits), last]), words)
    heard = soft([words[0], *packets_of(rng, values), words[1]])
    assert_packets(carry(decoder, heard), [first, last])
    assert encoder.faults() == {"wrong length": len(bits)}
    assert decoder.faults() == {"wrong length": len(values)}
    said = capfd.readouterr().out
    assert said.count("dropped a packet") == 2
    assert f"of {values[0]} soft values: the code takes whole frames of {code.k} bits" in said


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(("words", "mtu"), [(20, 1500), (1, 100)])
def test_a_message_over_the_mtu_is_refused(packed, words, mtu, capfd):
    code = coopnet.ConvCode(2000)
    llr = np.ones(words * code.n, np.float32)
    assert messages(code.fec_decoder(), [llr], packed, refused=True, mtu=mtu) == []
    assert "larger than max frame size" in "".join(capfd.readouterr())


def through_packed_blocks(code, data, **options):
    packed = messages(code.fec_encoder(pad=True), data, packed=True, **options)
    words = [np.unpackbits(each) for each in packed]
    return words, messages(code.fec_decoder(pad=True), soft(words), packed=True)


@every_convolutional_code
def test_padding_keeps_the_last_bits_of_packed_output(make, rng):
    data = [rng.integers(0, 256, size, dtype=np.uint8) for size in (50, 20, 49, 100, 43)]
    words, decoded = through_packed_blocks(make(400), data)
    whole = make(400).encode(np.unpackbits(data[0]))
    assert_array_equal(words[0], np.pad(whole, (0, -len(whole) % 8)))
    assert_packets(decoded, data)


def test_only_packed_output_without_padding_is_told_to_pad(rng, capfd):
    code, data = coopnet.ConvCode(400, "133,171"), [rng.integers(0, 256, 50, dtype=np.uint8)]
    bits = np.unpackbits(data[0])
    cut, padded, unpacked, in_tags, streaming = (code.fec_encoder(pad=i == 1) for i in range(5))
    messages(cut, data, packed=True)
    messages(padded, data, packed=True)
    messages(unpacked, [bits])
    tagged(in_tags, [bits])
    Rig(fec.encoder(streaming, 1, 1), [bits]).run()
    assert cut.faults() == {"cut word": 1}
    assert "last 4 of a packet's 812 bits" in capfd.readouterr().out
    assert not any(each.faults() for each in (padded, unpacked, in_tags, streaming))


def test_a_packed_packet_as_long_as_the_mtu_has_room_for_its_tail(rng):
    data = [rng.integers(0, 256, 16, dtype=np.uint8)]
    assert_packets(through_packed_blocks(coopnet.ConvCode(4000, "133,171"), data, mtu=16)[1], data)


def test_a_packed_message_of_a_wrong_length_never_repeats_the_one_before(rng):
    (bits,), decoder = packets_of(rng, [CODE.k]), CODE.fec_decoder()
    (llr,) = soft([CODE.encode(bits)])
    first, second = messages(decoder, [llr, llr[:-160]], packed=True)
    assert_array_equal(first, np.packbits(bits))
    assert (second.any(), decoder.faults()) == (False, {"wrong length": 1})


@settings(max_examples=25)
@given(
    st.sampled_from(list(CONVOLUTIONAL.values())),
    st.integers(1, 300),
    st.lists(st.integers(1, 700), min_size=1, max_size=8),
    st.booleans(),
    st.sampled_from([tagged, messages]),
)
def test_a_packet_arrives_whole_or_is_reported(make, k, lengths, pad, carry):
    packets = packets_of(np.random.default_rng(k), [k, *lengths])
    encoder = make(k).fec_encoder(pad=pad)
    words = [word for word in carry(encoder, packets) if len(word)]
    arrived = [list(each) for each in carry(make(k).fec_decoder(pad=pad), soft(words))]
    assert len(arrived) + encoder.faults().get("wrong length", 0) == len(packets)
    assert all(each in [list(packet) for packet in packets] for each in arrived)


def test_asked_directly_the_objects_give_plain_answers():
    assert not CODE.fec_encoder().set_frame_size(CODE.k + 1)
    assert (CODE.fec_encoder().rate(), CODE.fec_decoder().rate()) == (2, 0.5)
    code = coopnet.ConvCode(400)
    encoder, decoder = code.fec_encoder(), code.fec_decoder()
    assert (encoder.rate(), decoder.rate(), decoder.rate()) == (808 / 400, 400 / 808, 400 / 808)
    assert (encoder.set_frame_size(160), decoder.set_frame_size(160)) == (True, True)
    assert (encoder.get_input_size(), encoder.get_output_size()) == (160, 328)
    assert (decoder.get_input_size(), decoder.get_output_size()) == (328, 160)
