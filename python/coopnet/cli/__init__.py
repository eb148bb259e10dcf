# SPDX-License-Identifier: GPL-3.0-or-later
"""The `coopnet` command: options and printing, no logic."""

import importlib
import os
import pkgutil
import signal
import sys
import threading
from types import FrameType
from typing import NoReturn

import click

from .._native import __version__
from ..base.values import unknown_name
from . import commands, console

BAD_INPUT = 2
INTERNAL_FAULT = 3


class _Commands(click.Group):
    """Imports only the command that is asked for: some need libraries that are slow to load."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [module.name.replace("_", "-") for module in pkgutil.iter_modules(commands.__path__)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in self.list_commands(ctx):
            raise unknown_name("command", cmd_name, self.list_commands(ctx))
        name = cmd_name.replace("-", "_")
        module = importlib.import_module(f"{commands.__name__}.{name}")
        command: click.Command = getattr(module, name)
        if command.callback:
            command.callback = console.diverting_prints()(command.callback)
        return command


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="coopnet")
def coopnet() -> None:
    """Cooperative relaying and network coding for GNU Radio.

    The schemes are the textbook's relay and two-way, and ra-relay, sensor-net, pnc, soft-nc, marc
    and multi-source. `coopnet run SCHEME --help` lists a scheme's settings. To begin:

    \b
      coopnet describe ra-relay               who sends to whom, slot by slot
      coopnet run ra-relay --link sd=-6       send a file through a relay
      coopnet sweep soft-nc --snr -2:2:1      measure error rates
      coopnet compare ra-relay --ebn0 0:8:1   set it against no relay, at equal cost
      coopnet run pnc --radio virtual         the same nodes, on virtual USRPs
    """


class _Terminated(KeyboardInterrupt):
    """SIGTERM, which unwinds just as Ctrl-C does."""


def _terminate(_number: int, _frame: FrameType | None) -> NoReturn:
    raise _Terminated


def _status() -> int:
    try:
        return int(coopnet.main(prog_name="coopnet", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
        return BAD_INPUT
    except (click.Abort, KeyboardInterrupt) as error:
        console.notice("Stopped.")
        terminated = isinstance(error.__cause__ or error.__context__ or error, _Terminated)
        return 128 + (signal.SIGTERM if terminated else signal.SIGINT)
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        console.notice(f"Error: {where}{error.strerror or error}")
        return BAD_INPUT
    except ValueError as error:
        console.notice(f"Error: {error}")
        return BAD_INPUT
    except (MemoryError, RuntimeError) as error:
        console.notice(f"Error: {str(error) or 'out of memory'}")
        return INTERNAL_FAULT


def main() -> NoReturn:
    signal.signal(signal.SIGTERM, _terminate)
    console.reserve_standard_output()
    status = _status()
    if status > 128 and threading.active_count() > 1:
        os._exit(status)  # a flowgraph that we gave up on would hold up a normal exit
    sys.exit(status)
