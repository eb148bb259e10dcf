# SPDX-License-Identifier: GPL-3.0-or-later
"""`help()` explains every public name, and its examples run."""

import doctest
import inspect
import re

import pytest
from compatibility.interface import arguments
from gnuradio import coopnet, gr

MAIN = """
    run sweep compare Conditions Code RaCode ConvCode RscCode ReedSolomon Modulation ChannelModel
    Scheme soft_xor crc_holds function_block link encoder ra_decoder error_meter load_testbed
    simulated_network network.Network theory.bpsk_capacity theory.relay_outage
""".split()


def public(name, value):
    """Every function, class, method and property below a name."""
    if inspect.ismodule(value):
        for inner in value.__all__:
            yield from public(f"{name}.{inner}", getattr(value, inner))
    elif callable(value):
        yield name, value
    if inspect.isclass(value):
        ours = [base for base in value.__mro__ if "coopnet" in base.__module__]
        for member in sorted({m for base in ours for m in vars(base) if not m.startswith("_")}):
            found = getattr(value, member)
            if inspect.isroutine(found) or isinstance(found, property):
                yield f"{name}.{member}", found


PUBLIC = dict(public("coopnet", coopnet))


def text_of(value):
    """Without the signature that a binding puts first. A class does not inherit its text."""
    text = (
        inspect.cleandoc(value.__doc__ or "") if inspect.isclass(value) else inspect.getdoc(value)
    )
    return re.sub(r"\A\w+\(.*\n*", "", text or "")


def arguments_of(value):
    if inspect.isclass(value):
        if issubclass(value, tuple):
            return value._fields
        names = arguments(value.__init__)
        return [] if names == ["args", "kwargs"] else names
    return arguments(value) if callable(value) else []


def gives_something(function):
    try:
        return inspect.signature(function).return_annotation not in (None, "None")
    except (TypeError, ValueError):
        return not function.__doc__.partition("\n")[0].endswith("-> None")


def gaps(value):
    text, names = text_of(value), arguments_of(value)
    if not text:
        yield "no docstring"
    listed = "".join(re.findall(r"^(?:Args|Attributes):\n((?: .*\n?)+)", text, re.M))
    explained = re.findall(r"^    \**(\w+(?:, \w+)*): \S", listed, re.M)
    if missing := set(names) - set(", ".join(explained).split(", ")):
        yield f"Args lacks {sorted(missing)}"
    if not inspect.isclass(value):
        if names and gives_something(value) and "\nReturns:\n" not in text:
            yield "no Returns"
    elif issubclass(value, gr.hier_block2 | coopnet._native.frame_block) and not re.search(
        r"^(In|Out)puts?:", text, re.M
    ):
        yield "no Inputs or Outputs"


def test_help_explains_every_argument_and_result():
    found = [f"{name}: {gap}" for name, value in PUBLIC.items() for gap in gaps(value)]
    assert not found, "\n".join(found)


def has_example(name):
    return ">>>" in text_of(PUBLIC[name])


def test_the_main_names_have_examples():
    assert [name for name in MAIN if not has_example(f"coopnet.{name}")] == []


@pytest.mark.parametrize("name", {text_of(PUBLIC[n]): n for n in PUBLIC if has_example(n)}.values())
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(text_of(PUBLIC[name]), {}, name, None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0
