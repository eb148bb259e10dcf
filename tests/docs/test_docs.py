# SPDX-License-Identifier: GPL-3.0-or-later
"""The docs' code and commands run, and their links lead somewhere."""

import re
import shlex
import shutil
import subprocess
import sys

import click
import pytest
from gnuradio.coopnet.cli import coopnet as command_line
from support import ROOT
from support.nodes import OFFLINE

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
FIRST_PAGES = ("README.md", "tutorial.md", "adding-a-scheme.md")


def code_of(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page].read_text(), re.M | re.S)


def commands_of(page):
    lines = "".join(code_of(page, "sh")).replace("\\\n", " ").splitlines()
    return [line for line in lines if line.startswith(("coopnet ", "echo ", "cmp "))]


def runnable(command):
    """The others need a second terminal, a cluster, an idle machine or minutes.."""
    return not re.search(
        r"coopnet (node|bench)|--scheduler|--clock wall|coopnet figure (?!--list|.*--quick)",
        command,
    )


def pages(chosen):
    return [
        pytest.param(page, marks=[pytest.mark.slow] * (page not in FIRST_PAGES))
        for page in PAGES
        if chosen(page)
    ]


@pytest.fixture
def folder(tmp_path):
    shutil.copy(ROOT / "README.md", tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    return tmp_path


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("page", pages(lambda page: any(map(runnable, commands_of(page)))))
def test_the_commands_run(page, folder):
    for command in filter(runnable, commands_of(page)):
        if page not in FIRST_PAGES and command.startswith(("coopnet sweep", "coopnet compare")):
            command = command.partition("#")[0] + " --max-frames 20"
        subprocess.run([*OFFLINE, "bash", "-c", command], cwd=folder, check=True)


@pytest.mark.parametrize("page", [page for page in PAGES if commands_of(page)])
def test_every_command_parses(page):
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
