# SPDX-License-Identifier: GPL-3.0-or-later
"""Everything that users' programs and flowgraphs can name, a line each.

Run this file to add new names to released.txt. Nothing may be taken out of that.
"""

import inspect
import re
from pathlib import Path

import click
import yaml
from gnuradio import coopnet
from gnuradio.coopnet import radio, streams
from gnuradio.coopnet.cli import coopnet as command_line
from gnuradio.coopnet.schemes import all_figures, all_schemes, network, scheme

RELEASED = Path(__file__).with_name("released.txt")
GRC = Path(__file__).resolve().parents[2] / "grc"
# What release 0.1's docs/adding-a-scheme.md builds on.
TOOLKIT = {
    network: ["Burst", "AntennaBurst", "MimoSlots", "Flow", "Network", "Port"],
    scheme: ["Scheme", "setting"],
    streams: ["BIT", "COMPLEX", "FLOAT", "bpsk_mapper", "demapped", "streams"],
    radio: radio.__all__,
}


def arguments(function):
    """Their names in order. A binding tells its own only in its docstring."""
    try:
        names = list(inspect.signature(function).parameters)
    except (TypeError, ValueError):
        first_line = (function.__doc__ or "").partition("\n")[0]
        names = re.findall(r"[(,] ?(\w+): ", first_line)
    return [name for name in names if name != "self"]


def of_python(name, value):
    yield name
    if inspect.ismodule(value):
        for inner in value.__all__:
            yield from of_python(f"{name}.{inner}", getattr(value, inner))
    elif inspect.isclass(value):
        yield from (f"{name}({i}: {each})" for i, each in enumerate(arguments(value.__init__)))
        ours = [base for base in value.__mro__ if "coopnet" in base.__module__]
        members = {m for base in ours for m in [*vars(base), *getattr(base, "__annotations__", ())]}
        for member in members - {m for m in members if m.startswith("_")}:
            found = getattr(value, member, None)
            yield from of_python(f"{name}.{member}", found if inspect.isroutine(found) else None)
    elif callable(value):
        yield from (f"{name}({i}: {each})" for i, each in enumerate(arguments(value)))


def of_command(name, command):
    yield name
    for option in command.params:
        if isinstance(option, click.Option) and not option.hidden:
            yield from (f"{name} {flag}" for flag in option.opts + option.secondary_opts)
    for inner in command.list_commands(None) if isinstance(command, click.Group) else ():
        yield from of_command(f"{name} {inner}", command.get_command(None, inner))


def of_block(file):
    yield f"grc {file['id']}"
    for parameter in file["parameters"]:
        yield f"grc {file['id']} {parameter['id']}"
        yield from (f"grc {file['id']} {parameter['id']}={o}" for o in parameter.get("options", ()))
    for side in ("inputs", "outputs"):
        yield from (
            f"grc {file['id']} {side} {i}: {p.get('dtype')}"
            for i, p in enumerate(file.get(side, ()))
        )


def of_scheme(name, kind):
    yield from (f"link {name} {link}" for link in kind.links)
    for setting, described in kind.settings().items():
        # Testbed files leave defaults out, so their nodes must agree on them across releases.
        yield f"default {name} {setting}={getattr(kind, setting)}"
        choices = described.placeholder.split("|")
        yield from (f"choice {name} {setting}={each}" for each in choices if len(choices) > 1)


def interface():
    return {
        *of_python("coopnet", coopnet),
        *(
            line
            for module, names in TOOLKIT.items()
            for name in names
            for line in of_python(f"{module.__name__}.{name}", getattr(module, name))
        ),
        *of_command("$ coopnet", command_line),
        *(n for path in GRC.rglob("*.yml") for n in of_block(yaml.safe_load(path.read_text()))),
        *(line for name, kind in all_schemes().items() for line in of_scheme(name, kind)),
        *(f"figure {name}" for name in all_figures()),
    }


if __name__ == "__main__":
    lines = interface() | set(RELEASED.read_text().splitlines())
    RELEASED.write_text("".join(f"{line}\n" for line in sorted(lines)))
