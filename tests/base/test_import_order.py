# SPDX-License-Identifier: GPL-3.0-or-later
"""Each package uses only those above it in the table of docs/architecture.md."""

import ast
import re

from support import ROOT

PACKAGE = ROOT / "python/coopnet"
TABLE = (ROOT / "docs/architecture.md").read_text().partition("\n## Conventions")[0]
ORDER = [
    name for row in re.findall(r"^\| (`.*?) \|", TABLE, re.M) for name in re.findall(r"`(\w+)", row)
]


def imported_by(path):
    """The packages of ours, and the schemes' folders, as tuples."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            start = path.relative_to(PACKAGE).parts[: -node.level]
            for alias in node.names:
                yield (*start, *(node.module or "").split("."), alias.name)
        elif isinstance(node, ast.Import | ast.ImportFrom):
            assert "coopnet" not in ast.unparse(node), path


def uses():
    for path in PACKAGE.glob("*/**/*.py"):
        for target in imported_by(path):
            if (target := tuple(filter(None, target)))[0][0] != "_":
                yield path.relative_to(PACKAGE).parts, target


def test_the_table_lists_every_package_and_no_module_is_loose():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(ORDER)
    assert [path.name for path in PACKAGE.glob("*.py")] == ["__init__.py"]


def test_imports_only_go_up_the_table():
    assert ORDER[-1] == "released"
    assert [(a, b) for a, b in uses() if ORDER.index(b[0]) > ORDER.index(a[0])] == []


def test_no_scheme_uses_another():
    schemes = {path.parent.name for path in PACKAGE.glob("schemes/*/__init__.py")}
    among = {(a[1], b[1]) for a, b in uses() if a[0] == b[0] == "schemes" and b[1] in schemes}
    assert among == {(name, name) for name in schemes}


def test_the_other_trees_use_the_same_names():
    for folder in (ROOT / "lib", ROOT / "grc", PACKAGE / "bindings"):
        assert {path.name for path in folder.iterdir() if path.is_dir()} <= set(ORDER)
