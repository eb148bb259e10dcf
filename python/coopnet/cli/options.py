# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that every scheme shares, and those made from a scheme's own settings."""

import dataclasses
import inspect
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import click

from ..base.blame import blamed
from ..base.references import PLACEHOLDER, load_reference, names_a_file
from ..channels.geometry.positions import Position, read_positions
from ..channels.model import CHANNELS, SETTINGS
from ..experiments.sweep.grid import parse_list
from ..network.finding import find_scheme, installed_schemes
from ..network.scheme import described
from ..network.settings import Configurable, as_options, changed_settings, summary_of
from ..schemes import Scheme, all_schemes
from ..simulation.conditions import Conditions
from .console import diverting_prints, notice


def command_with(*options: click.Parameter) -> Callable[[Callable[..., Any]], click.Command]:
    """As `click.command(params=...)`, which Ubuntu 22.04's click lacks."""

    def make(function: Callable[..., Any]) -> click.Command:
        command = click.command()(function)
        command.params[:0] = options
        return command

    return make


json_option = click.Option(
    ["--json", "as_json"], is_flag=True, help="Print one JSON document, and nothing else."
)


GRID = "START:STOP:STEP|A,B,C"


def text_option(flag: str, placeholder: str, help: str, default: object = None) -> click.Option:
    """An option that stays text, so that the library's checks and messages apply to it."""
    shown = "" if default is None else f"  [default: {default}]"
    return click.Option([flag], type=str, metavar=placeholder, default=default, help=help + shown)


WORKER_OPTIONS = [
    text_option("--workers", "N", "Processes to run.  [default: one for each core]"),
    text_option("--scheduler", "ADDRESS", "Run on a Dask cluster, such as tcp://host:8786."),
]


TABLE_OPTIONS = [
    text_option("--encoding", "NAME", "The table's encoding, such as cp1251.  [default: detect]"),
    text_option("--decimal", ".|,", "The table's decimal mark.  [default: detect]"),
]
DETAILS = (*SETTINGS, "pilots", "positions", "path_loss_exponent")
YIELDING = (*DETAILS, "encoding", "decimal", "panels")
"""Options that give way to a scheme's setting of the same name, which release 0.1 allowed."""


def _listed_switch(flag: str, default: bool, help: str) -> list[click.Option]:
    """--flag and --no-flag, where the first may also take a list."""
    text = str(default).lower()
    return [
        click.Option(
            [f"--{flag}"],
            default=text,
            is_flag=False,
            flag_value="true",
            metavar="[true,false]",
            help=f"{help}  [default: {text}]",
        ),
        click.Option([f"--no-{flag}"], is_flag=True, help=f"The same as --{flag} false."),
    ]


def setting_options(scheme: type[Configurable], lists: bool = False) -> list[click.Option]:
    options = []
    for name, setting in scheme.settings().items():
        flag, default = name.replace("_", "-"), getattr(scheme, name)
        if isinstance(default, bool) and lists:
            options += _listed_switch(flag, default, setting.help)
        elif isinstance(default, bool):
            switch = [f"--{flag}/--no-{flag}"]
            options.append(
                click.Option(switch, default=default, show_default=True, help=setting.help)
            )
        else:
            shown = default if isinstance(default, int | float | str) else None
            options.append(text_option(f"--{flag}", setting.placeholder, setting.help, shown))
    return options


def condition_options(scheme: type[Scheme] | None = None) -> list[click.Option]:
    links = "a scheme's name for it"
    if scheme:
        links = ", ".join(f"{name} ({joins})" for name, joins in scheme.links.items())
    return [
        click.Option(
            ["--link", "links"],
            metavar="NAME=DB",
            multiple=True,
            help=f"Fix one link's Es/N0; repeatable. NAME is two nodes, as in a-b, or: {links}.",
        ),
        text_option(
            "--channel",
            "|".join([*CHANNELS, PLACEHOLDER]),
            "Each round has a fade of its own, unless --doppler moves it.",
            "awgn",
        ),
        text_option("--rice-factor", "DB", "Of the channel rician.  [default: 6]"),
        text_option("--nakagami-m", "M", "Of the channel nakagami.  [default: 2]"),
        text_option("--doppler", "X", "The largest Doppler shift, in cycles per symbol."),
        text_option("--pilots", "N", "Listeners only estimate each gain, from so many pilots."),
        text_option("--positions", "FILE", "A table of name, x and y. --snr is then at 1 m."),
        text_option("--path-loss-exponent", "X", "With --positions.  [default: 2]"),
        *TABLE_OPTIONS,
        text_option("--seed", "N", "Fixes the noise, fades and payloads.", 0),
    ]


def positions_in(file: str, options: dict[str, Any]) -> dict[str, Position]:
    """Reads a table as the `TABLE_OPTIONS` say, and prints any doubts."""
    with warnings.catch_warnings(record=True) as doubts:
        positions = read_positions(
            file, options.pop("encoding", None), options.pop("decimal", None)
        )
    for doubt in doubts:
        notice(f"Note: {doubt.message}")
    return positions


def _pop_details(options: dict[str, Any]) -> dict[str, Any]:
    """Those that were given. A scheme's own settings must have been taken out."""
    given = {name: text for name in DETAILS if (text := options.pop(name, None)) is not None}
    if "positions" in given:
        given["positions"] = positions_in(given["positions"], options)
    elif unused := [name for name in ("encoding", "decimal") if options.get(name)]:
        raise ValueError(f"--{unused[0]} needs --positions")
    return given


def _value(scheme: type[Configurable], name: str, text: Any) -> Any:
    return getattr(scheme, name) if text is None else scheme.settings()[name].loaded(text)


def _channel(text: Any) -> Any:
    return load_reference(text) if names_a_file(text) else text


def pop_settings(scheme: type[Configurable], options: dict[str, Any]) -> dict[str, Any]:
    return {name: _value(scheme, name, options.pop(name)) for name in scheme.settings()}


def _pop_links(options: dict[str, Any]) -> dict[str, Any]:
    links = {}
    for text in options.pop("links"):
        name, equals, value = text.partition("=")
        if not equals:
            raise ValueError(f"--link takes NAME=DB, such as sd=-3, not {text!r}")
        links[name.strip().lower()] = value
    return links


def pop_conditions(options: dict[str, Any]) -> Conditions:
    links = _pop_links(options)
    channel, seed = _channel(options.pop("channel")), options.pop("seed")
    return Conditions(links=links, channel=channel, seed=seed, **_pop_details(options))


def pop_setting_lists(kind: type[Scheme], options: dict[str, Any]) -> dict[str, list[Any]]:
    """For a command that takes lists: the values of each of a scheme's settings."""
    lists = {}
    for name, setting in kind.settings().items():
        text = options.pop(name)
        if isinstance(getattr(kind, name), bool) and options.pop(f"no_{name}"):
            text = "false"
        texts: list[Any] = [None] if text is None else parse_list(name, text, setting.separator)
        lists[name] = [_value(kind, name, each) for each in texts]
    return lists


def pop_condition_lists(options: dict[str, Any]) -> tuple[Conditions, dict[str, list[Any]]]:
    """The same of the links and the channel, after the first value of each link."""
    links = _pop_links(options)
    lists = {
        name: parse_list(name, text) if isinstance(text, str) else [text]
        for name, text in (links | _pop_details(options)).items()
    }
    first: dict[str, Any] = {name: lists[name][0] for name in links}
    lists["channel"] = list(map(_channel, parse_list("channel", options.pop("channel"))))
    lists["seed"] = parse_list("seed", options.pop("seed"))
    return Conditions(links=first), lists


def as_arguments(scheme: Scheme, links: Mapping[str, float]) -> list[str]:
    """What `run` and `sweep` need to be told, for this scheme on these links."""
    arguments = [scheme.name, *as_options(changed_settings(scheme))]
    for name, snr_db in links.items():
        arguments += ["--link", f"{name}={snr_db:g}"]
    return arguments


def describe(scheme: Scheme, conditions: Conditions) -> dict[str, Any]:
    """What a JSON report says of its set-up."""
    return {
        "scheme": scheme.name,
        "settings": dataclasses.asdict(scheme),
        "channel": conditions.channel,
        "details": conditions.details(described(scheme).nodes),
        "seed": conditions.seed,
    }


def per_scheme(
    name: str,
    own_options: Callable[[type[Scheme]], Sequence[click.Option]],
    lists: bool = False,
    conditions: bool = True,
) -> Callable[[Callable[..., int]], click.Group]:
    """Makes `coopnet NAME SCHEME` of a function of the scheme's class and all the options."""

    def make_group(function: Callable[..., int]) -> click.Group:
        def command(scheme: type[Scheme]) -> click.Command:
            shared = [
                each
                for each in (*own_options(scheme), *condition_options(scheme) * conditions)
                if each.name not in scheme.settings() or each.name not in YIELDING
            ]
            taken = {flag for each in (*shared, json_option) for flag in (each.name, *each.opts)}
            with blamed(scheme):
                for setting in scheme.settings():
                    if taken & {setting, f"--{setting}"} or setting in ("help", "scheme"):
                        raise ValueError(f"rename the setting {setting}: it is an option already")
                    if setting != setting.lower():
                        raise ValueError(f"name the setting {setting} in lower case")
            return click.Command(
                scheme.name,
                help=f"{summary_of(scheme)}\n\n{inspect.getdoc(function)}",
                params=[*shared, *setting_options(scheme, lists), json_option],
                callback=diverting_prints()(lambda **options: function(scheme, options)),
            )

        return _SchemeGroup(name, inspect.getdoc(function), command)

    return make_group


class _SchemeGroup(click.Group):
    def __init__(
        self, name: str, help: str | None, command: Callable[[type[Scheme]], click.Command]
    ) -> None:
        super().__init__(name, help=help, subcommand_metavar="SCHEME [SETTINGS]")
        self._command = command

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        text = "SCHEME may also be a .py file of your own that sets SCHEME"
        if installed := ", ".join(installed_schemes()):
            text += f", or one that another package has installed: {installed}"
        formatter.write_paragraph()
        formatter.write_text(f"{text}.")

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(all_schemes())

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        with diverting_prints():
            return self._command(find_scheme(cmd_name))
