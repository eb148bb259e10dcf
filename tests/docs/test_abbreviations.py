# SPDX-License-Identifier: GPL-3.0-or-later
"""Each page spells out an abbreviation where it first uses it."""

import re

import pytest
from support.manual import PAGES

GLOSSARY = PAGES["glossary.md"].read_text().partition("## Abbreviations")[2]
MEANINGS = dict(re.findall(r"^\| (\w+) \| (.*) \|$", GLOSSARY, re.M))
NAMES = """
    AMD ARM AVX AVX2 CPU DC EPYC EURASIP GNU GPL GUI HTTP ID IEEE II III IT IV JSON MATLAB MB MS
    README RTL RX SBX SCHEME SDR SHAKE128 SIGCOMM SIGTERM SSE2 TAP TUN TUNTAP TX UBX UTF VI VII YAML
    CC FADING HOST NAME QT
""".split()
"""Of products, units and placeholders, and the words of computing at large."""


def prose(page):
    """Without code, headings and the targets of links."""
    text = re.sub(r"(?ms)^```.*?^```|^#.*?$|`.*?`|!\[.*?\)|\]\(.*?\)", " ", PAGES[page].read_text())
    return " ".join(text.split())


def plain(text):
    return re.sub(r"[\W_]+", " ", text.lower())


@pytest.mark.parametrize("page", [page for page in PAGES if page != "glossary.md"])
def test_an_abbreviation_is_spelled_out_at_its_first_use(page):
    text = prose(page)
    firsts = {short: re.search(rf"\b{short}s?\b", text) for short in MEANINGS}
    unspelled = [
        short
        for short, first in firsts.items()
        if first and plain(MEANINGS[short]) not in plain(text[: first.end() + 60])
    ]
    unknown = set(re.findall(r"\b([A-Z]{2,}[0-9]*)s?\b", text)) - {*MEANINGS, *NAMES}
    assert (unspelled, unknown) == ([], set())
