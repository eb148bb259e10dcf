# SPDX-License-Identifier: GPL-3.0-or-later
"""The manual's pages, and what they tell a reader to type."""

import re
import shutil

from support import ROOT

PAGES = {path.name: path for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])}
del PAGES["MANIFEST.md"]  # for GNU Radio's index of modules


def code_of(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page].read_text(), re.M | re.S)


def commands_of(page):
    lines = "".join(code_of(page, "sh")).replace("\\\n", " ").splitlines()
    return [line for line in lines if line.startswith(("coopnet ", "echo ", "cmp "))]


def readers_folder(page, folder):
    """With the files that the page says to save: code whose first line is `# NAME.py`."""
    shutil.copy(ROOT / "README.md", folder)
    (folder / "examples").symlink_to(ROOT / "examples")
    for code in code_of(page, "python"):
        if name := re.match(r"# (\w+\.py)\n", code):
            (folder / name[1]).write_text(code)
    return folder
