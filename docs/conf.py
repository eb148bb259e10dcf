# SPDX-License-Identifier: GPL-3.0-or-later
"""Sphinx's settings for `scripts/docs`. The README is the home page, and lists the others."""

import re
import shutil
import sys
from pathlib import Path
from typing import Any

from gnuradio import coopnet

sys.path.append(str(Path(__file__).parent))
import generated

project, release = "gr-coopnet", coopnet.__version__
root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "docs/*.md"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 4
smartquotes = False
default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar, napoleon_attr_annotations = True, False
toc_object_entries_show_parents = "hide"
html_theme, html_title = "furo", f"{project} {release}"
html_static_path, html_css_files = ["static"], ["manual.css"]
html_copy_source = html_show_copyright = False


def _contents(readme: str) -> str:
    """The side bar, from the README's table of the manual's parts."""
    parts = re.findall(r"^\| ([^|]+) \| (\[.*) \|$", readme.partition("## The manual")[2], re.M)
    trees = []
    for part, links in parts:
        pages = "\n".join(re.findall(r"\((\S+)\.md\)", links))
        trees.append(f"```{{toctree}}\n:hidden:\n:caption: {part}\n\n{pages}\n```\n")
    return "\n".join(trees)


def _complete(_app: Any, page: str, source: list[str]) -> None:
    if page == root_doc:
        source[0] += "\n" + _contents(source[0])
    else:
        source[0] = generated.completed(page.removeprefix("docs/"), source[0])


def _without_types(*event: Any) -> tuple[str, None] | None:
    """A binding's signature comes from its docstring, which has the types of C++."""
    _, what, _, value, _, signature, _ = event
    if what == "class" and (
        bound := re.match(r"__init__(\(.*\)) ->", value.__init__.__doc__ or "")
    ):
        signature = bound[1]
    if signature is None:
        return None
    arguments = re.findall(r"(\w+): [^=]*?(?: = (.*?))?(?=, \w+: |\)$)", signature)
    names = [f"{name}={value}" if value else name for name, value in arguments if name != "self"]
    return (f"({', '.join(names)})", None) if arguments else None


def _add_index(app: Any, failure: Exception | None) -> None:
    if not failure:
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app: Any) -> None:
    app.connect("source-read", _complete)
    app.connect("autodoc-process-signature", _without_types)
    app.connect("build-finished", _add_index)
