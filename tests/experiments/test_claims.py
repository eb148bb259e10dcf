# SPDX-License-Identifier: GPL-3.0-or-later
"""The gains and losses that the manual states, by the commands beside them."""

import re
import shlex

import pytest
from support.commands import coopnet_json
from support.manual import PAGES, readers_folder

pytestmark = pytest.mark.slow

CLAIM = re.compile(
    r"```sh\n(coopnet compare [^`]*)```\n\n\| contender \| Eb/N0.*\n.*\n((?:\|.*\n)+)"
)
CLAIMS = [
    pytest.param(page.name, command, table, id=f"{page.stem}-{number}")
    for page in PAGES.values()
    for number, (command, table) in enumerate(CLAIM.findall(page.read_text()))
]


def test_every_scheme_has_a_claim():
    pages = {each.id.rpartition("-")[0] for each in CLAIMS}
    assert pages >= {"ra-relay", "pnc", "soft-nc", "marc", "multi-source", "relay", "two-way"}


@pytest.mark.parametrize(("page", "command", "table"), CLAIMS)
def test_another_seed_agrees_with_the_manual(page, command, table, tmp_path):
    words = shlex.split(command.replace("\\\n", " "))[1:]
    folder = readers_folder(page, tmp_path)
    found = coopnet_json(*words, "--seed", 1, "--frame-errors", 20, cwd=folder)["contenders"]
    for row, contender in zip(table.replace("\u2212", "-").splitlines(), found, strict=True):
        stated_db, spread_db = map(float, row.split("|")[2].split("\u00b1"))
        low, high = contender["ebn0_db_interval"]
        assert low - spread_db - 0.1 < stated_db < (high or low + 9) + spread_db + 0.1, row
        uses = float(row.split("|")[4])
        assert contender["channel_uses_per_bit"] == pytest.approx(uses, rel=0.03), row
