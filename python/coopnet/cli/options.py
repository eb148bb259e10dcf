# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that every scheme shares, and those made from a scheme's own settings."""

import dataclasses
import inspect
from collections.abc import Callable, Sequence
from typing import Any

import click

from ..experiments.conditions import CHANNELS, Conditions
from ..schemes import Scheme, all_schemes
from ..values import unknown_name

json_option = click.Option(
    ["--json", "as_json"], is_flag=True, help="Print one JSON document, and nothing else."
)


def text_option(flag: str, placeholder: str, help: str, default: object = None) -> click.Option:
    """An option that stays text, so that the library's checks and messages apply to it."""
    shown = "" if default is None else f"  [default: {default}]"
    return click.Option([flag], type=str, metavar=placeholder, default=default, help=help + shown)


def _setting_options(scheme: type[Scheme]) -> list[click.Option]:
    options = []
    for name, setting in scheme.settings().items():
        flag, default = name.replace("_", "-"), getattr(scheme, name)
        if isinstance(default, bool):
            switch = [f"--{flag}/--no-{flag}"]
            options.append(
                click.Option(switch, default=default, show_default=True, help=setting.help)
            )
        else:
            options.append(text_option(f"--{flag}", setting.placeholder, setting.help, default))
    return options


def _condition_options(scheme: type[Scheme]) -> list[click.Option]:
    links = ", ".join(f"{name} ({joins})" for name, joins in scheme.links.items())
    return [
        click.Option(
            ["--link", "links"],
            metavar="NAME=DB",
            multiple=True,
            help=f"Fix one link's Es/N0; repeatable. Links: {links}.",
        ),
        text_option("--channel", "|".join(CHANNELS), "Rayleigh fades anew each frame.", "awgn"),
        text_option("--seed", "N", "Fixes the noise, fades and payloads.", 0),
    ]


def pop_settings(scheme: type[Scheme], options: dict[str, Any]) -> dict[str, Any]:
    return {name: options.pop(name) for name in scheme.settings()}


def pop_conditions(options: dict[str, Any]) -> Conditions:
    links = {}
    for text in options.pop("links"):
        name, equals, value = text.partition("=")
        if not equals:
            raise ValueError(f"--link takes NAME=DB, such as sd=-3, not {text!r}")
        links[name] = value
    return Conditions(links=links, channel=options.pop("channel"), seed=options.pop("seed"))


def describe(scheme: Scheme, conditions: Conditions) -> dict[str, Any]:
    """What a JSON report says of its set-up."""
    return {
        "scheme": scheme.name,
        "settings": dataclasses.asdict(scheme),
        "channel": conditions.channel,
        "seed": conditions.seed,
    }


def per_scheme(
    name: str, own_options: Sequence[click.Option]
) -> Callable[[Callable[..., int]], click.Group]:
    """Makes `coopnet NAME SCHEME` of a function of the scheme's class and all the options."""

    def make_group(function: Callable[..., int]) -> click.Group:
        def command(scheme: type[Scheme]) -> click.Command:
            return click.Command(
                scheme.name,
                help=f"{inspect.getdoc(scheme)}\n\n{inspect.getdoc(function)}",
                params=[
                    *own_options,
                    *_condition_options(scheme),
                    *_setting_options(scheme),
                    json_option,
                ],
                callback=lambda **options: function(scheme, options),
            )

        commands = [command(scheme) for scheme in all_schemes().values()]
        return _SchemeGroup(
            name, commands, help=inspect.getdoc(function), subcommand_metavar="SCHEME [SETTINGS]"
        )

    return make_group


class _SchemeGroup(click.Group):
    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        name = cmd_name.lower().replace("_", "-")
        if name not in self.commands:
            raise unknown_name("scheme", cmd_name, self.commands)
        return self.commands[name]
