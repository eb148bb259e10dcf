"""Each way to install gives a working module and command, with no help from the environment."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT
from support.nodes import OFFLINE

CLEAN = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "GRC_BLOCKS_PATH")}
SYSTEM_PYTHON = Path(sys.executable).resolve()


def call(*command, env=None, **options):
    return subprocess.check_output(command, env=CLEAN | (env or {}), text=True, **options)


def assert_works(prefix, python, env=None):
    where = call(python, "-c", "from gnuradio import coopnet; print(coopnet.__file__)", env=env)
    assert where.startswith(str(prefix))
    call(prefix / "bin/coopnet", "run", "ra-relay", "--input", __file__, "--output", prefix)
    assert (prefix / "sensor-sink.bin").read_bytes() == Path(__file__).read_bytes()
    on_air = call(
        *OFFLINE,
        prefix / "bin/coopnet",
        "run",
        "ra-relay",
        "--radio",
        "virtual",
        "--input",
        __file__,
    )
    assert "intact" in on_air
    assert (prefix / "share/gnuradio/grc/blocks/coopnet_link.block.yml").exists()


def test_cmake_install_to_a_prefix_with_a_space(tmp_path):
    prefix = tmp_path / "my prefix"
    call("cmake", "--install", ROOT / "build/cmake", "--prefix", prefix)
    assert_works(prefix, SYSTEM_PYTHON, {"PYTHONPATH": str(prefix / "lib/python")})


@pytest.mark.parametrize("prefix", ["/usr", "/usr/local"])
def test_a_system_prefix_gets_a_folder_that_python_reads(prefix, tmp_path):
    call("cmake", "-S", ROOT, "-B", tmp_path, f"-DCMAKE_INSTALL_PREFIX={prefix}")
    script = (tmp_path / "python/cmake_install.cmake").read_text()
    read = call(SYSTEM_PYTHON, "-c", "import site; print(*site.getsitepackages())").split()
    assert any(
        f"${{CMAKE_INSTALL_PREFIX}}/{os.path.relpath(folder, prefix)}/gnuradio/coopnet" in script
        for folder in read
    )


@pytest.mark.slow
@pytest.mark.timeout(1200)
def test_pip_install_into_a_venv(tmp_path):
    call(SYSTEM_PYTHON, "-m", "venv", "--system-site-packages", tmp_path)
    call(tmp_path / "bin/pip", "install", ROOT)
    assert_works(tmp_path, tmp_path / "bin/python")
