# SPDX-License-Identifier: GPL-3.0-or-later
"""Every public object that only holds settings can go to a process pool."""

import copy
import inspect
import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from gnuradio import coopnet, gr
from gnuradio.coopnet import radio
from gnuradio.coopnet.schemes import all_schemes
from support import ROOT

marc, multi_source, pnc, ra_relay = (
    coopnet.marc,
    coopnet.multi_source,
    coopnet.pnc,
    coopnet.ra_relay,
)
TESTBEDS = [*sorted(ROOT.glob("examples/*/*.yaml")), ROOT / "tests/fixtures/air-1.yaml"]

COMPARED = coopnet.compare(
    [coopnet.relay.Relay(k=100, code="none")], [0, 30], fer=0.5, max_frames=4, workers=1
)


def words(code):
    return code.encode(np.eye(code.k, dtype=np.uint8)[::7]).tolist()


def slots(testbed):
    layouts = [slot.layout for slot in testbed.schedule.slots]
    return testbed.scheme, testbed.nodes, testbed.virtual_air, [each.samples for each in layouts]


def attributes(value):
    names = [name for name in dir(value) if not name.startswith("_")]
    return {name: each for name in names if not callable(each := getattr(value, name))}


# Each with what must be the same in its copy.
SETTINGS = [
    (coopnet.RaCode(50, 4, rate=0.4, seed=3), words),
    (coopnet.ConvCode(30, rate=3 / 4, inverted=[1]), words),
    (coopnet.RscCode(30, "13,15", "01"), words),
    (coopnet.BchCode(31, 16), words),
    (coopnet.ReedSolomon(15, 9, first_root=2), words),
    (coopnet.ReedSolomon(15, 9, first_root=2).binary, words),
    (coopnet.Modulation([1, 2j, -3, 4]), repr),
    (coopnet.Awgn(), type),
    (coopnet.Rayleigh(1e-3), attributes),
    (coopnet.Rician(3, 1e-3), attributes),
    (coopnet.Nakagami(3), attributes),
    (marc.Marc().code, repr),
    (multi_source.NetworkCode(5), repr),
    (pnc.Shape(2, 3, 7), attributes),
    (coopnet.Conditions(3, {"sd": 1}, "rayleigh", 9), repr),
    (coopnet.load_sweep(ROOT / "tests/fixtures/sweep-1.json"), coopnet.Sweep.report),
    (COMPARED, coopnet.Comparison.report),
    (COMPARED.baseline, repr),
    (coopnet.Field((1, 2), 5, 3), repr),
    (ra_relay.RaRelayPlanner(), repr),
    (radio.BurstLayout(500, 2, disjoint=True), attributes),
    (radio.BurstHeader(1, 2, 3, 0.5, 1, ready=True, has_payload=True), attributes),
    (radio.BurstLayout(500, 1, False, 2, compact=True, field_bits=70, varies=True), attributes),
    (radio.BurstHeader(version=2, complete=True, symbols=5, fields=2**200 + 1), attributes),
    (radio.KnownSender(radio.BurstLayout(9), False), type),
    *((kind(), repr) for kind in all_schemes().values()),
    *((coopnet.load_testbed(path), slots) for path in TESTBEDS),
]
NOT_SETTINGS = {coopnet.Node, radio.BurstModulator, radio.BurstDemodulator, radio.BurstReceiver}
NOT_SETTINGS |= {coopnet.Survey}
NOT_SETTINGS |= {coopnet.FecCode}  # gr-fec's objects have working memory


@pytest.mark.parametrize(("value", "view"), SETTINGS, ids=[type(v).__name__ for v, _ in SETTINGS])
def test_a_copy_is_the_same(value, view):
    for made in (pickle.loads(pickle.dumps(value)), copy.deepcopy(value)):
        assert (type(made), view(made)) == (type(value), view(value))


def test_every_public_class_is_tried_or_is_no_settings():
    modules = [coopnet, radio, coopnet.soft_nc, marc, multi_source, pnc, ra_relay]
    public = {getattr(module, name) for module in modules for name in module.__all__}
    left = [
        kind
        for kind in filter(inspect.isclass, public - NOT_SETTINGS)
        if not any(isinstance(value, kind) for value, _ in SETTINGS)
        and not (hasattr(kind, "to_basic_block") or issubclass(kind, gr.hier_block2))
    ]
    assert left == []


def test_a_new_process_can_use_them():
    testbed = coopnet.load_testbed(TESTBEDS[-1])
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert pool.submit(str, pnc.Shape(2)).result() == "K=2 Q=2 N=4"
        flows = pool.submit(coopnet.Testbed.flows_from, testbed, "sensor").result()
    assert [flow.k for flow in flows] == [200]
