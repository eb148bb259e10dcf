# SPDX-License-Identifier: GPL-3.0-or-later
"""Schemes from text such as "relay --protocol af,df", with a contender for each combination."""

import itertools
import math
import os
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence

import click

from ..base.blame import UserCodeError
from ..experiments.compare.comparisons import MAX_CONTENDERS
from ..network.finding import find_scheme
from ..network.scheme import Scheme
from ..network.settings import as_options
from .options import condition_options, pop_setting_lists, setting_options

SHARED_SETTINGS = ("k", "code", "rate", "modulation")


def _words(text: str) -> list[str]:
    """As a shell splits them; but a file's path stays whole, since its own quotes are gone."""
    first = re.match(r"\s*((.+?\.py)(:\w+)?)(\s|$)", text)
    if first and os.path.isfile(first[2]):  # noqa: PTH113, as Path fails on a name too long
        return [first[1], *shlex.split(text[first.end() :])]
    return shlex.split(text)


def _options(kind: type[Scheme], words: Sequence[str]) -> dict[str, object]:
    parser = click.Command(
        kind.name, params=[*setting_options(kind, lists=True)], add_help_option=False
    )
    try:
        return parser.make_context(kind.name, list(words)).params
    except click.NoSuchOption as error:
        shared = [flag for each in condition_options() for flag in each.opts]
        if error.option_name in [*shared, "--ebn0", "--snr", "--fer"]:
            raise ValueError(
                f"all contenders share their conditions, so {error.option_name} cannot stand "
                "inside the quotes"
            ) from None
        listing = f"`coopnet sweep {kind.name} --help` lists its settings"
        raise ValueError(f"{error.format_message()} ({listing})") from None
    except click.UsageError as error:
        raise ValueError(error.format_message()) from None


def _without(words: Sequence[str], flags: Sequence[str]) -> list[str]:
    """Drops these options and their values."""
    return [
        word
        for before, word in zip(["", *words], words, strict=False)
        if before not in flags and word.partition("=")[0] not in flags
    ]


def _contenders(
    text: str, kind: type[Scheme], words: list[str], shared: list[str]
) -> Iterator[tuple[str, Scheme]]:
    lists = pop_setting_lists(kind, _options(kind, [*shared, *words[1:]]))
    if math.prod(map(len, lists.values())) > MAX_CONTENDERS:
        raise ValueError(f"its lists make more than {MAX_CONTENDERS} contenders")
    varied = [name for name, each in lists.items() if len(each) > 1]
    rest = _without(words, [f"--{name.replace('_', '-')}" for name in varied])
    for combination in itertools.product(*lists.values()):
        scheme = kind(**dict(zip(lists, combination, strict=True)))
        name = shlex.join(rest + as_options({name: getattr(scheme, name) for name in varied}))
        yield name if varied else text.strip(), scheme


def read_contenders(texts: Sequence[str], shared: Mapping[str, str]) -> dict[str, Scheme]:
    """By their names. Each `shared` setting goes to those that have it, unless they give theirs."""
    found: dict[str, Scheme] = {}
    for text in texts:
        try:
            if not (words := _words(text)):
                raise ValueError("it names no scheme")
            kind = find_scheme(words[0])
            given = [f"--{name}={each}" for name, each in shared.items() if name in kind.settings()]
            for name, scheme in _contenders(text, kind, words, given):
                if found.setdefault(name, scheme) is not scheme:
                    raise ValueError(f"{name} is given twice")
        except UserCodeError:
            raise
        except ValueError as error:
            raise ValueError(f"in {text!r}: {error}") from None
    for name in shared:
        if not any(name in scheme.settings() for scheme in found.values()):
            raise ValueError(f"no contender has the setting --{name}")
    return found
