"""The same nodes, through gr-uhd and the virtual air."""

import pytest
from support.commands import coopnet_json
from support.nodes import OFFLINE

pytestmark = pytest.mark.slow
SOURCES = ("source1", "source2", "source3")


@pytest.mark.quick_every(2)
@pytest.mark.parametrize(
    "options", [[], ["--outer=convolutional", "--link=sd=5"]], ids=["uncoded", "coded"]
)
def test_four_files_of_different_lengths_arrive(options, tmp_path, rng):
    sent = [rng.bytes(size) for size in (1200, 0, 114, 501)]
    for number, data in enumerate(sent, 1):
        (tmp_path / str(number)).write_bytes(data)
    files = [*(f"--input={tmp_path / name}" for name in "1234"), f"--output={tmp_path}"]
    command = "run", "multi-source", "--sources=4", "--radio=virtual"
    coopnet_json(*command, *files, *options, prefix=OFFLINE)
    assert [(tmp_path / f"source{n}-destination.bin").read_bytes() for n in "1234"] == sent


def deliver(lab, rng, sources, sd_db):
    """Runs these of three sources on flat links, until each one's file has arrived."""
    flat = {"paths": [{"delay": "0 us"}]}
    lab.describe(
        {"links": {"sd": flat | {"snr": sd_db}, "peer": flat | {"snr": 25}}, "nodes": {}},
        scheme="multi-source",
        nodes={name: {"device": "virtual"} for name in (*SOURCES, "destination")},
        roll_call="1 s" if len(sources) < 3 else "30 s",
    )
    sent = {name: rng.bytes(3000) for name in sources}
    for name, data in sent.items():
        (lab.folder / name).write_bytes(data)
        lab.start(name, "--input", lab.folder / name)
    destination = lab.start("destination", "--output", lab.folder)
    destination.summary(status=int(len(sources) < len(SOURCES)))
    assert {name: (lab.folder / f"{name}-destination.bin").read_bytes() for name in sent} == sent


def test_the_parities_reach_the_destination_in_step(lab, rng):
    # The own axes alone would lose about a fifth of the packets at this SNR.
    deliver(lab, rng, SOURCES, 11)


@pytest.mark.parametrize("silent", ["source1", "source3"])
def test_a_silent_source_harms_no_other(silent, lab, rng):
    deliver(lab, rng, [name for name in SOURCES if name != silent], 13)
