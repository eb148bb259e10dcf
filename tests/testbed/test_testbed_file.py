import codecs
import re

import pytest
from gnuradio import coopnet
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

CLEAN = """\
scheme: ra-relay
settings:
  fraction: 0.25
frequency: 2450000000
sample_rate: 1000000
turnaround: 0.02
nodes:
  sensor: {device: virtual, tx_gain: 10.5}
  relay: {device: virtual}
  sink: {device: "type=b200,serial=12E4"}
virtual_air:
  links:
    sd: {snr: -4, delay: 0.000002}
"""
BLOCKS = """\
version: 1
scheme: ra-relay
settings:
  k: 200  # bits
  fraction: 0.25
sample_rate: 1 MS/s
frequency: 2.45 GHz

# UHD's arguments are such as "type=b200".
nodes:
  sensor:
    device: "type=b200,serial=1"
    tx_gain: 20
    rx_antenna: 'RX2'
  relay: {device: virtual, tx_gain: 20}
  sink:
    device: virtual
virtual_air:
  links:
    sr:
      snr: 10 dB
    sd:
      snr: -4 dB
      paths:
        - delay: 0 us
          power: 0 dB
        - {delay: 2 us}
    rd: {snr: 3, paths: [{delay: 0 us}]}
turnaround: 20 ms
"""


@pytest.fixture
def load(tmp_path):
    def load(contents):
        data = contents if isinstance(contents, bytes) else contents.encode()
        (tmp_path / "t.yaml").write_bytes(data)
        testbed = coopnet.load_testbed(tmp_path / "t.yaml")
        return testbed.scheme, testbed.schedule.settings, testbed.nodes, testbed.virtual_air

    return load


def test_generators_may_be_a_list(load):
    text = "{scheme: soft-nc, frequency: 1G, sample_rate: 1M, settings: {generators: [133, 171]},"
    text += "nodes: {a: &v {device: virtual}, b: *v, relay: *v}}"
    assert load(text)[0].code.generators == (0o133, 0o171)


def test_the_values_are_read(load):
    scheme, radio, nodes, air = load(CLEAN)
    assert (scheme.fraction, radio.frequency, radio.turnaround) == (0.25, 2.45e9, 0.02)
    assert (nodes["sensor"].tx_gain, nodes["sink"].device) == (10.5, "type=b200,serial=12E4")
    assert (air.links["sd"].snr_db, air.links["sd"].delay) == (-4, 2)


@pytest.mark.parametrize(
    "contents",
    [
        codecs.BOM_UTF8 + CLEAN.encode(),
        CLEAN.encode("utf-16"),
        f"```yaml\n{CLEAN}```\n",
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("0.000002", "2 \u00b5s").encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n  ", "\n\u00a0\u00a0"),
        CLEAN.replace("2450000000", "2.45e9").replace("1000000\n", "1 MS/s\n"),
        CLEAN.replace("2450000000", "2,45 GHz").replace("0.25", "0,25"),
        CLEAN.replace("2450000000", "2450M").replace("0.02", "20ms").replace("0.25", "1/4"),
        CLEAN.replace("sample_rate", "Sample-Rate").replace("ra-relay", "RA-Relay"),
        CLEAN.replace("-4", "\u22124 dB").replace("virtual}", "Virtual}"),
        CLEAN.replace("sensor: {", "sensor: &a {").replace(
            "{device: virtual}", "{<<: *a, tx_gain: 0}"
        ),
    ],
    ids=lambda _: "",
)
def test_a_file_as_people_save_it_reads_the_same(contents, load):
    assert load(contents) == load(CLEAN)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("frequency: 2450000000\n", "", "lacks 'frequency': choose one that you may transmit on"),
        ("2450000000", "", "line 4: frequency needs one value"),
        ("2450000000", "2.45", "line 4: frequency must be from 1 MHz to 100 GHz, not 2.45"),
        ("2450000000", "2,450 MHz", "line 4: frequency: the comma"),
        ("2450000000", "2.45 GB", "line 4: frequency must be a quantity such as 100 GHz"),
        ("0.02", "20", "line 6: turnaround must be from 0 ms to 1000 ms, not 20"),
        ("1000000\n", "100k\n", "need a sample_rate of 204167 or more"),
        (
            "turnaround",
            "turnarond",
            "line 6: there is no key 'turnarond'; did you mean 'turnaround'?",
        ),
        ("fraction", "fracton", "line 3: there is no key 'fracton'; did you mean 'fraction'?"),
        ("fraction: 0.25", "rate: 0.2", "line 2: rate 0.2 is below 1/4"),
        ("  relay: {device: virtual}\n", "", "line 7: nodes lacks 'relay'"),
        ("  relay:", "  sensor:", "line 9: sensor is given twice"),
        ("{device: virtual}", "{device: }", "line 9: device needs one value"),
        ("{device: virtual}", "{device: b200}", "line 9: device must be 'virtual' or UHD's"),
        ("sd:", "ds:", "line 13: there is no link 'ds'"),
        ("  fraction", "\tfraction", "line 3: found character '\\t'"),
        (
            "scheme",
            "version: 2\nnovelty: 1\nscheme",
            "line 1: this release reads testbed files up to",
        ),
        ("0.02", "[" * 5000, "nested more than 16 deep"),
        ("0.02", "0" * 70_000, "larger than 65,536 bytes"),
        ("ra-relay", "!!python/object/apply:os.getpid []", "line 1: scheme needs one value"),
        (CLEAN, "", "is empty"),
        (CLEAN, "\x01\x02\x03", "not a text file"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_named_with_its_line(old, new, message, load):
    with pytest.raises(ValueError, match=re.escape(message)):
        load(CLEAN.replace(old, new))


@settings(max_examples=100, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, len(CLEAN)), st.integers(0, 12), st.text("{}[]:-,&*<!e.09 \nx'", max_size=5))
def test_any_damage_gives_a_testbed_or_a_message(load, start, length, inserted):
    try:
        outcome = load(CLEAN[:start] + inserted + CLEAN[start + length :])[0].name
    except ValueError as error:
        outcome = str(error)
    assert outcome == "ra-relay" or "t.yaml" in outcome


def test_a_relay_that_is_switched_off_may_keep_its_device(load):
    assert load(CLEAN.replace("0.25", "0"))[0].relay_code is None


# What is typed over what, and the cause that the message must give.
SLIPS = {
    "no space": (r"(?<=\w): (?=[\w'\"-])", ":", "space after the colon"),
    "no colon": (r"(?<=\w):(?=\s)", "", "colon is missing"),
    "equals": (r"(?<=\w): (?=\S)", " = ", "not '='"),
    "tight equals": (r"(?<=\w): (?=\S)", "=", "not '='"),
    "double quote": (r"(?<=\w): (?=\w)", ': "', 'the quote " is not closed'),
    "single quote": (r"(?<=\w): (?=\w)", ": '", "the quote ' is not closed"),
    "no end quote": (r"(?<=\w)[\"']$", "", "is not closed"),
    "no end bracket": (r"[}\]]", "", "is not closed"),
    "open bracket": (r"(?<=\w): (?=\w)", ": [", "bracket [ is not closed"),
    "no comma": (r",(?= )", "", "comma is missing"),
    "one space more": (r"^(?= *[\w-])", " ", "indent"),
    "one space less": (r"^ ", "", "indent"),
    "one level more": (r"^(?= *[\w-])", "  ", "indent"),
    "one level less": (r"^  ", "", "indent"),
}


def slipped(text, kind):
    """Each text with one slip of this kind, and the slip's line."""
    pattern, typed, _ = SLIPS[kind]
    for match in re.finditer(pattern, text, re.M):
        line = text.count("\n", 0, match.start()) + 1
        yield text[: match.start()] + typed + text[match.end() :], line


def check_slip(load, text, line, kind):
    try:
        outcome = load(text)
    except ValueError as error:
        outcome = str(error)
    if isinstance(outcome, str):
        # Where moving either of two lines would mend the file, both are named.
        assert re.search(
            rf"t.yaml, line {line}:|or else that of line {line} |\(line {line}\)", outcome
        ), text
        assert SLIPS[kind][2] in outcome, text
    else:
        assert outcome == load(BLOCKS), text


@pytest.mark.parametrize("kind", SLIPS)
def test_a_slip_is_reported_on_its_line_with_its_cause(kind, load, rng):
    cases = list(slipped(BLOCKS, kind))
    for index in rng.permutation(len(cases))[:3]:
        check_slip(load, *cases[index], kind)


@pytest.mark.slow
@pytest.mark.parametrize("kind", SLIPS)
def test_every_slip_is_reported_on_its_line_with_its_cause(kind, load):
    for text, line in slipped(BLOCKS, kind):
        check_slip(load, text, line, kind)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("frequency: 2450000000", "frequency:2.45 GHz", "line 4: put a space after the colon"),
        ("scheme: ", "scheme:", "line 1: put a space after the colon of 'scheme'"),
        ("fraction: ", "fraction:", "line 3: put a space after the colon of 'fraction'"),
        ("sd: {", "sd:{", "line 13: put a space after the colon of 'sd'"),
        ("{device: virtual}", "{device:virtual}", "line 9: put a space after the colon"),
        ("2450000000", '"2.45 GHz', 'line 4: the quote " is not closed'),
        ('12E4"}', "12E4}", 'line 10: the quote " is not closed'),
        ("{device: virtual}", "\n    device: 'type=b200\n    tx_gain: 5'", "line 10: the quote '"),
        ("{device: virtual}", "device: virtual}", "line 9: the bracket } has no { before it"),
        ('"type=b200,serial=12E4"', "type=b200,serial=1", "quote a value that holds a comma"),
        (
            "virtual_air:",
            "  turnaround: 0\nvirtual_air:",
            "line 11: turnaround is indented too far",
        ),
        ("  sink", "sink", "if it belongs under nodes (line 7), indent it further"),
    ],
    ids=lambda value: value[:20],
)
def test_a_slip_is_explained(old, new, message, load):
    with pytest.raises(ValueError, match=re.escape(message)):
        load(CLEAN.replace(old, new))


def test_a_value_may_take_several_lines(load):
    text = CLEAN.replace("{device: virtual}", '\n    device:\n      "type=b200,\n      serial=1"')
    text = text.replace(", tx_gain", ",\n  tx_gain")
    assert load(text)[2]["relay"].device == "type=b200, serial=1"
