import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio import coopnet as package
from support import LEAST_SIMD
from support.commands import coopnet, coopnet_json
from support.nodes import OFFLINE


def findings(**options):
    return {each["subject"]: each for each in coopnet_json("doctor", **options)["findings"]}


def test_doctor_finds_this_installation_sound():
    found = findings(env={"COOPNET_SIMD": "scalar"})
    assert {each["status"] for each in found.values()} == {"ok"}
    assert found["SIMD"]["detail"].startswith(LEAST_SIMD)


def test_doctor_names_the_package_without_which_grc_has_no_window(tmp_path):
    (tmp_path / "gi.py").write_text("def require_version(*_): raise ValueError")
    found = findings(env={"PYTHONPATH": f"{tmp_path}:{os.environ['PYTHONPATH']}"})["GRC's window"]
    assert (found["status"], "gir1.2-gtk-3.0" in found["remedy"]) == ("warning", True)


def test_a_wrong_simd_setting_is_named():
    for command in (["doctor"], ["run", "ra-relay"]):
        result = coopnet(*command, env={"COOPNET_SIMD": "mmx"})
        assert result.returncode != 0
        assert "COOPNET_SIMD must be 'scalar' or" in result.stdout + result.stderr


def test_a_python_without_gnu_radio_gets_an_explanation():
    # -S hides the system's packages, as a plain venv does.
    command = [sys.executable, "-S", shutil.which("coopnet"), "doctor"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert "--system-site-packages" in result.stderr
    assert "Traceback" not in result.stderr


def test_a_python_that_sees_only_our_module_names_the_right_one():
    command = [sys.executable, "-S", "-c", "from gnuradio import coopnet"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.stderr.endswith("cannot see GNU Radio; on Debian, use /usr/bin/python3\n")


def test_bench_shows_error_rates_beside_speeds():
    ra = coopnet_json("bench", "--quick", "--only", "ra")["benchmarks"]["ra"]
    ours, exact, eight_bits, peer = ra["timings"]
    assert peer["name"] == "IT++ LDPC"
    assert 0 < ours["frame_errors"] < ours["frames"] == exact["frames"] == eight_bits["frames"]
    assert 0 < eight_bits["frame_errors"] < 2 * ours["frame_errors"]
    assert -0.3 < ra["figures"]["fixed_point_loss_db"] < 0.1


def test_the_peer_decodes_our_code(rng):
    from gnuradio.coopnet._itpp_peers import LdpcPeer
    from support.models import bpsk_llr

    code = package.RaCode(500, rate=1 / 2)
    bits = rng.integers(0, 2, (5, 500))
    assert (LdpcPeer(code, 40).decode(bpsk_llr(code.encode(bits), 1, rng)) == bits).all()


def test_the_stub_lists_what_the_bindings_have():
    stub = (Path(package.__file__).parent / "_native.pyi").read_text()
    names = [name for name in dir(package._native) if not name.startswith("_")]
    assert [name for name in names if name not in stub] == []


def test_bench_has_both_receivers_hearing_every_burst():
    radio = coopnet_json("bench", "--quick", "--only", "radio")["benchmarks"]["radio"]
    assert [(each["name"], each["frame_errors"]) for each in radio["timings"]] == [
        ("coopnet radio_receiver", 0),
        ("digital.ofdm_rx", 0),
    ]
    assert radio["figures"]["sink_fer"] == 0


@pytest.mark.slow
def test_bench_sends_whole_networks_over_the_air():
    air = coopnet_json("bench", "--quick", "--only", "air", prefix=OFFLINE)["benchmarks"]["air"]
    assert air["figures"]["direct_bits_per_sample"] > 2.4
    assert air["figures"]["multi_hop_bits_per_sample"] > 1.15


def test_bench_has_the_xor_decoders_and_every_detector():
    found = coopnet_json("bench", "--quick", "--only", "acnc", "--only", "detectors")["benchmarks"]
    errors = {t["name"]: t["frame_errors"] for each in found.values() for t in each["timings"]}
    assert errors["acnc"] < errors["cnc2"]
    assert max(errors["ml"], errors["sphere"], errors["wl-mmse"], errors["wl-zf"]) < errors["zf"]
