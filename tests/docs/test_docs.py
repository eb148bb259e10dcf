# SPDX-License-Identifier: GPL-3.0-or-later
"""The docs' code and commands run, and their links lead somewhere."""

import re
import shlex
import subprocess
import sys

import click
import pytest
from gnuradio.coopnet.cli import coopnet as command_line
from gnuradio.coopnet.schemes import all_schemes
from PIL import Image
from support import ROOT
from support.commands import coopnet
from support.manual import PAGES, code_of, commands_of, readers_folder
from support.nodes import OFFLINE

FIRST_PAGES = ("README.md", "tutorial.md", "adding-a-scheme.md")


def runnable(command):
    """The others need a second terminal, a cluster, an idle machine or minutes."""
    return not re.search(
        r"coopnet (node|bench)|--scheduler|--clock wall|coopnet figure (?!--list|.*--quick)",
        command,
    )


def pages(chosen):
    return [
        pytest.param(page, marks=[pytest.mark.slow] * (page != "tutorial.md"))
        for page in PAGES
        if chosen(page)
    ]


@pytest.fixture
def folder(page, tmp_path):
    return readers_folder(page, tmp_path)


@pytest.mark.parametrize("page", pages(lambda page: any(map(runnable, commands_of(page)))))
def test_the_commands_run(page, folder):
    for command in filter(runnable, commands_of(page)):
        if page not in FIRST_PAGES and command.startswith(("coopnet sweep", "coopnet compare")):
            command = command.partition("#")[0] + " --max-frames 20"
        subprocess.run([*OFFLINE, "bash", "-c", command], cwd=folder, check=True)


@pytest.mark.parametrize("page", [page for page in PAGES if commands_of(page)])
def test_every_command_parses(page, folder, monkeypatch):
    monkeypatch.chdir(folder)
    for words in (shlex.split(command, comments=True) for command in commands_of(page)):
        command = command_line if words.pop(0) == "coopnet" else None
        while isinstance(command, click.Group):
            command = command.get_command(None, words.pop(0))
        assert command is None or command.make_context("coopnet", words)


@pytest.mark.parametrize("page", pages(lambda page: code_of(page, "python")))
def test_the_python_runs(page, folder):
    script = "\n".join(code_of(page, "python"))
    subprocess.run([*OFFLINE, sys.executable, "-c", script], cwd=folder, check=True)


def test_links_lead_to_files_and_headings():
    for page in PAGES.values():
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            path = page.parent / target if target else page
            assert path.exists(), f"{page.name}: {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text().lower(), re.M)
                known = [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
                assert anchor in known, f"{page.name}: {target}#{anchor}"


def test_the_block_reference_is_up_to_date():
    made = subprocess.check_output([sys.executable, ROOT / "scripts/block-reference"], text=True)
    assert made == PAGES["blocks.md"].read_text(), "run scripts/block-reference >docs/blocks.md"


def test_every_page_and_picture_is_reached():
    text = "".join(page.read_text() for page in PAGES.values())
    manual = PAGES["README.md"].read_text().partition("## The manual")[2]
    assert [page for page in PAGES if f"{page})" not in manual] == ["README.md"]
    assert [each for each in ROOT.glob("docs/images/*") if f"/{each.name})" not in text] == []


@pytest.mark.quick_every(4)
@pytest.mark.parametrize("scheme", all_schemes())
def test_a_scheme_opens_with_the_diagram_of_its_network(scheme):
    page = f"{scheme}.md"
    assert f"(images/{scheme}-network.png)" in PAGES[page].read_text().split("\n\n")[1]
    command = commands_of(page)[0]
    described = coopnet(*shlex.split(command.partition("--plot")[0])[1:]).stdout
    with Image.open(ROOT / f"docs/images/{scheme}-network.png") as drawn:
        assert drawn.text["Description"] == described.strip(), f"in docs/images, run {command}"
