# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the installed examples are."""

from pathlib import Path

FOLDER = Path("share/gnuradio/examples/coopnet")


def example_file(name: str) -> str:
    """Finds an installed example.

    Args:
        name: Its folder and file, such as "ra-relay/testbed.yaml".

    Returns:
        Its absolute path.
    """
    for prefix in Path(__file__).resolve().parents:
        if (prefix / FOLDER / name).is_file():
            return str(prefix / FOLDER / name)
    raise ValueError(f"no example {name!r} is installed")
