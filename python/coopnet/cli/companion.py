# SPDX-License-Identifier: GPL-3.0-or-later
"""Where GNU Radio Companion (GRC) looks for blocks and modules, and how to show it ours."""

import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from gnuradio import gr

PACKAGE = Path(__file__).resolve().parents[1]
BLOCKS_FOLDER = Path("share/gnuradio/grc/blocks")
BLOCK_FILES = "coopnet_*.block.yml"
FIRST_FOLDER = Path("~/.grc_gnuradio/coopnet")
PROBE_BLOCK = "coopnet_link.block.yml"
# GRC's own answer, since the folder differs between releases and with what already exists.
ASK_FOLDER = "from gnuradio.grc.core.Config import Config; print(Config.hier_block_lib_dir)"


def _own_folder() -> Path:
    """Where we put links to our blocks, in the folder that GRC keeps for the user's own."""
    folder = ask_its_python(ASK_FOLDER)
    if not folder:
        raise ValueError("GRC's Python does not start")
    return Path(folder).expanduser() / "coopnet"


def blocks_seen() -> Path | None:
    """The folder in which GRC finds our blocks."""
    preferences = gr.prefs()
    listed = [
        os.environ.get("GRC_BLOCKS_PATH", ""),
        preferences.get_string("grc", "local_blocks_path", ""),
        preferences.get_string("grc", "global_blocks_path", ""),
        str(Path("/usr/local") / BLOCKS_FOLDER),
    ]
    with suppress(ValueError):
        listed.insert(1, str(_own_folder()))
    folders = (Path(p).expanduser() for p in os.pathsep.join(listed).split(os.pathsep) if p)
    return next(
        (folder for folder in folders if any(map(Path.exists, folder.rglob(PROBE_BLOCK)))), None
    )


def blocks_installed() -> Path | None:
    folders = (prefix / BLOCKS_FOLDER for prefix in PACKAGE.parents)
    return next((folder for folder in folders if (folder / PROBE_BLOCK).exists()), None)


def ask_its_python(code: str) -> str:
    """What GRC's own interpreter prints."""
    compiler = shutil.which("grcc")
    if compiler is None:
        raise ValueError("grcc is not on PATH; install gnuradio")
    with Path(compiler).open("rb") as script:
        first_line = os.fsdecode(script.readline(1000))
    python = first_line[2:].split() if first_line.startswith("#!") else [sys.executable]
    result = subprocess.run(
        [*python, "-c", code], capture_output=True, text=True, timeout=60, cwd="/"
    )
    return result.stdout.strip()


def _links() -> tuple[Path, Path]:
    user_packages = ask_its_python("import site; print(site.getusersitepackages())")
    return _own_folder(), Path(user_packages) / "gnuradio/coopnet"


def link() -> list[Path]:
    """Links this installation into the user's own folders. GRC sees nothing else of a venv."""
    blocks = blocks_installed()
    if blocks is None:
        raise ValueError("the blocks are not installed; install the module again")
    folder, package = _links()
    # GRC follows links to files, but not to folders.
    links = {folder / file.name: file for file in blocks.glob(BLOCK_FILES)} | {package: PACKAGE}
    for path in links:
        if path.exists() and not path.is_symlink():
            raise ValueError(f"{path} is in the way, and is not a link; move it first")
    unlink()
    for path, target in links.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.symlink_to(target)
    return [folder, package]


def unlink() -> list[Path]:
    """Gives the folders that held links."""
    folder, package = _links()
    # Links may be left from before GNU Radio moved the folder.
    files = {*folder.glob(BLOCK_FILES), *FIRST_FOLDER.expanduser().glob(BLOCK_FILES)}
    links = [path for path in [*files, package] if path.is_symlink()]
    for path in links:
        path.unlink()
        if not any(path.parent.iterdir()):
            path.parent.rmdir()
    return sorted({path.parent for path in links})
