# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopnet link-grc`."""

import click

from .. import companion, console


@click.command("link-grc")
@click.option("--undo", is_flag=True, help="Remove the links, as before you uninstall.")
def link_grc(undo: bool) -> None:
    """Show this installation to GNU Radio Companion.

    GRC does not look in a venv or a private prefix, so this makes links in your home folder.
    """
    for path in companion.unlink() if undo else companion.link():
        console.result(f"removed the links in {path}" if undo else f"linked {path}")
