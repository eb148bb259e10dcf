"""Each way to install gives a working module and command, with no help from the environment."""

import json
import os
import runpy
import shlex
import shutil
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


def assert_works(command, home):
    """Every scheme runs, and GRC compiles an example once doctor's advice is taken."""
    home.mkdir()
    options = {"env": {"HOME": str(home)}, "cwd": home}
    findings = json.loads(call(command, "doctor", "--json", **options))["findings"]
    assert findings[-1]["detail"].startswith("a file crosses")
    (remedy,) = {finding["remedy"] for finding in findings} - {""}
    call(*shlex.split(remedy), **options)
    call("grcc", ROOT / "examples/ra-relay/file_transfer.grc", **options)
    call(SYSTEM_PYTHON, "file_transfer.py", "-i", __file__, "-o", "out", **options)
    assert (home / "out").read_bytes() == Path(__file__).read_bytes()
    on_air = ("run", "ra-relay", "--radio", "virtual", "--input", __file__)
    assert "intact" in call(*OFFLINE, command, *on_air, **options)
    call(command, "link-grc", "--undo", **options)
    assert not any(path.is_symlink() for path in home.rglob("*"))


def test_a_prefix_with_a_space_serves_users_and_other_builds_and_uninstalls(tmp_path):
    prefix, build = tmp_path / "my prefix", tmp_path / "consumer"
    call("cmake", "--install", ROOT / "build/cmake", "--prefix", prefix)
    shutil.copy(ROOT / "build/cmake/install_manifest.txt", tmp_path)
    assert_works(prefix / "bin/coopnet", tmp_path / "home")

    source = Path(__file__).with_name("consumer")
    call("cmake", "-S", source, "-B", build, "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}")
    call("cmake", "--build", build)
    assert call(build / "consumer") == "1\n"
    assert "libgnuradio" not in call("ldd", build / "consumer")

    call("cmake", "-P", ROOT / "cmake/Uninstall.cmake", cwd=tmp_path)
    left = {str(path.relative_to(prefix)) for path in prefix.rglob("*")}
    assert left == {"bin", "include", "lib", "lib/python", "share"}


@pytest.mark.quick_every(2)
@pytest.mark.parametrize("prefix", ["/usr", "/usr/local"])
def test_a_system_prefix_gets_a_folder_that_python_reads(prefix, tmp_path):
    path = {"PATH": f"/bin:{os.environ['PATH']}"}  # which leads CMake to packages through a link
    call("cmake", "-S", ROOT, "-B", tmp_path, f"-DCMAKE_INSTALL_PREFIX={prefix}", env=path)
    script = (tmp_path / "python/cmake_install.cmake").read_text()
    read = call(SYSTEM_PYTHON, "-c", "import site; print(*site.getsitepackages())").split()
    assert any(
        f"${{CMAKE_INSTALL_PREFIX}}/{os.path.relpath(folder, prefix)}/gnuradio/coopnet" in script
        for folder in read
    )


@pytest.mark.parametrize(
    ("pybind11", "numpy"), [("2.10.3", "numpy<2"), ("2.13.6", "numpy"), ("3.0.1", "numpy")]
)
def test_gnu_radios_build_decides_a_wheels_numpy(pybind11, numpy, tmp_path, monkeypatch):
    program = tmp_path / "gnuradio-config-info"
    program.write_text(f"#!/bin/sh\necho {pybind11}")
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    provide = runpy.run_path(ROOT / "cmake/numpy_for_gnuradio.py")["dynamic_metadata"]
    assert provide({"others": ["click"]}, {}) == {"dependencies": ["click", numpy]}


@pytest.mark.slow
@pytest.mark.timeout(1200)
def test_a_wheel_from_git_installs_into_a_venv_and_uninstalls(tmp_path):
    venv = tmp_path / "venv"
    call(SYSTEM_PYTHON, "-m", "venv", "--system-site-packages", venv)
    call(venv / "bin/pip", "wheel", "--no-deps", f"git+{ROOT.as_uri()}", cwd=tmp_path)
    call(venv / "bin/pip", "install", *tmp_path.glob("*.whl"))
    assert_works(venv / "bin/coopnet", tmp_path / "home")
    call(venv / "bin/pip", "uninstall", "--yes", "gr-coopnet")
    # pip leaves empty folders under share/.
    files = [str(path.relative_to(venv)) for path in venv.rglob("*") if path.is_file()]
    assert [name for name in files if "coopnet" in name] == []
