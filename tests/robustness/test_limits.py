# SPDX-License-Identifier: GPL-3.0-or-later
import json
import os
import resource
import subprocess
import sys

import pytest
from support.commands import coopnet, start_coopnet

HUGE_SETTINGS = """
import json
from gnuradio.coopnet.schemes import all_schemes

accepted = []
for scheme in all_schemes().values():
    for name in scheme.settings():
        for value in (10**9, -(10**9), "1," * 10**5 + "1"):
            try:
                scheme(**{name: value})
                accepted.append(name)
            except (ValueError, OSError):
                pass
print(json.dumps(accepted))
"""


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))  # so that a hang fails


def test_every_setting_of_every_scheme_refuses_a_huge_value_without_the_memory_for_it():
    output = subprocess.check_output([sys.executable, "-c", HUGE_SETTINGS], preexec_fn=capped)
    assert set(json.loads(output)) == {"code_seed"}


@pytest.mark.parametrize(
    "arguments",
    [
        ("sweep", "soft-nc", "--snr", "0:100:1e-9"),
        ("sweep", "soft-nc", "--snr", 0, "--k", "96:1e9:1"),
    ],
)
def test_an_endless_list_is_refused(arguments):
    result = coopnet(*arguments, preexec_fn=capped)
    assert (result.returncode, "more than" in result.stderr) == (2, True)


def test_a_closed_pipe_ends_a_run_quietly_and_the_file_is_saved(tmp_path):
    process = start_coopnet("run", "ra-relay", "--input", __file__, "--output", tmp_path)
    process.stdout.close()
    assert process.stderr.read() == ""
    assert process.wait() in (1, 141)
    assert (tmp_path / "sensor-sink.bin").stat().st_size > 0


@pytest.mark.parametrize(
    "command",
    [("run", "soft-nc", "--output", "."), ("sweep", "soft-nc", "--snr", 0, "--output", "a-b.bin")],
)
def test_an_unwritable_folder_is_named_and_keeps_its_results(command, tmp_path):
    (tmp_path / "a-b.bin").write_text("earlier")
    # A read-only mount holds even root back.
    script = 'mount --bind . . && mount -o remount,bind,ro "$PWD" && cd "$PWD" && exec "$@"'
    prefix = ["unshare", "-m" if os.geteuid() == 0 else "-rm", "sh", "-c", script, "sh"]
    result = coopnet(*command, cwd=tmp_path, prefix=prefix)
    assert result.returncode == 2
    assert "Read-only" in result.stderr or "Permission denied" in result.stderr
    assert (tmp_path / "a-b.bin").read_text() == "earlier"
