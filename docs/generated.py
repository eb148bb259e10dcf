# SPDX-License-Identifier: GPL-3.0-or-later
"""The parts of the manual that come from the program: its commands, settings and Python names."""

import inspect
import re
from collections.abc import Iterable, Iterator
from types import ModuleType
from typing import Any, cast

import click
from gnuradio import coopnet, gr
from gnuradio.coopnet.cli import coopnet as command_line
from gnuradio.coopnet.cli.options import condition_options, setting_options
from gnuradio.coopnet.schemes import all_schemes

CONTEXT = click.Context(command_line)
PLUMBING = ("queued_block", "gathering_block", "reporting_block")
"""Bases whose methods serve only our own subclasses."""
TOPICS = {
    "Experiments": ("experiments", "simulation"),
    "Codes": ("codes",),
    "Modulations and channels": ("modulation", "channels"),
    "Radios": ("testbed",),
}
"""With the packages whose names they hold."""


def _escaped(text: str) -> str:
    return re.sub(r"([|*<_\[])", r"\\\1", " ".join(text.split()))


def _table(options: Iterable[click.Parameter]) -> str:
    rows = ["| option | meaning |", "|---|---|"]
    for flags, meaning in filter(None, (each.get_help_record(CONTEXT) for each in options)):
        words = " ".join(f"`{each}`" for each in re.split(r"(?<=\|)| ", flags))
        rows.append("| " + words.replace("|", "\\|") + f" | {_escaped(meaning)} |")
    return "\n".join(rows) if rows[2:] else ""


def _commands() -> Iterator[str]:
    for name in command_line.list_commands(CONTEXT):
        command = command_line.get_command(CONTEXT, name)
        usage = " ".join(["coopnet", name, *command.collect_usage_pieces(CONTEXT)])
        options = command.params
        if isinstance(command, click.Group):  # the options that every scheme shares
            own = {each.name for each in setting_options(coopnet.relay.Relay, lists=True)}
            of_relay = cast(click.Command, command.get_command(CONTEXT, "relay"))
            options = [each for each in of_relay.params if each.name not in own]
            general = {each.name: each for each in condition_options()}
            options = [general.get(each.name, each) for each in options]
            usage = f"coopnet {name} SCHEME [SETTINGS] [OPTIONS]"
        text = inspect.cleandoc(command.help).replace("\b\n  ", "\n    ").replace("\b\n", "\n    ")
        yield f"### coopnet {name}\n\n`{usage}`\n\n{text}\n\n{_table(options)}\n"


def _is_block(value: Any) -> bool:
    return inspect.isclass(value) and (
        issubclass(value, gr.hier_block2 | gr.basic_block) or hasattr(value, "to_basic_block")
    )


def _entry(module: ModuleType, name: str) -> str:
    value, head = getattr(module, name), f"{module.__name__}.{name}"
    if not inspect.isclass(value):
        return f".. autofunction:: {head}\n" if callable(value) else ""
    ours = [b for b in value.__mro__ if "coopnet" in b.__module__ and b.__name__ not in PLUMBING]
    public = [m for base in ours for m in vars(base) if m[0] != "_" and m != "to_basic_block"]
    fields = getattr(value, "_fields", ())
    members = [
        member
        for member in dict.fromkeys(public)
        if member not in fields
        and inspect.isroutine(getattr(value, member))
        or isinstance(getattr(value, member), property)
    ]
    return f".. autoclass:: {head}\n" + f"   :members: {', '.join(members)}\n" * bool(members)


def _section(title: str, module: ModuleType, names: Iterable[str]) -> str:
    entries = "\n".join(_entry(module, name) for name in sorted(names, key=str.lower))
    return f"## {title}\n\n```{{eval-rst}}\n{entries}\n```\n"


def _topic(value: Any) -> str:
    if _is_block(value):
        return "Blocks"
    package = value.__module__.split(".")[2]
    return next((topic for topic, packages in TOPICS.items() if package in packages), "The rest")


def _python() -> Iterator[str]:
    named = {name: getattr(coopnet, name) for name in coopnet.__all__}
    for title in (*TOPICS, "Blocks", "The rest"):
        names = [name for name, each in named.items() if callable(each) and _topic(each) == title]
        yield _section(title, coopnet, names)
    for name, module in sorted(named.items()):
        if inspect.ismodule(module):
            own = [n for n in module.__all__ if getattr(module, n) is not named.get(n)]
            yield _section(f"coopnet.{name}", module, own)


def completed(page: str, text: str) -> str:
    """The `text` of a `page`, with whatever is generated for it."""
    if page in all_schemes():
        table = _table(setting_options(all_schemes()[page]))
        return re.sub(
            r"(?s)`coopnet run \S+ --help` lists.*?\n\n", lambda m: f"{m[0]}{table}\n\n", text
        )
    parts = {"commands": _commands, "python": _python}.get(page)
    return "\n".join([text, *parts()]) if parts else text
