# SPDX-License-Identifier: GPL-3.0-or-later
"""The matrix file, as people save it."""

import contextlib
import pickle

import pytest
from gnuradio.coopnet.schemes.multi_source import MultiSource, NetworkCode
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import ROOT
from support.commands import coopnet, coopnet_json

ROWS = [[0, 1, 1], [1, 0, 1], [1, 1, 1]]
PLAIN = "version: 1\nfirst group: 2\n0 1 1\n1 0 1\n1 1 1\n"
SAVED = {
    "plain": PLAIN.encode(),
    "mark and CRLF": PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
    "pasted": f"```text\n\x1b[32m{PLAIN}\x1b[0m\n```".encode(),
    "UTF-16": PLAIN.encode("utf-16"),
    "semicolons": b"First Group;2;\n0;1;1\n;;\n1;0;1\n1;1;1;",
    "quoted CSV": b'"first_group","2"\n"0","1","1"\n"1","0","1"\n"1","1","1"',
    "tabs": b"FIRST-GROUP\t2\n0\t1\t1\n1\t0\t1\n1\t1\t1",
    "MATLAB": b"first group = [2] % caf\xe9\nP = [0 1 1; 1 0 1; 1 1 1];",
    "Python": b"[[0, 1, 1], [1, 0, 1],\n [1., 1., 1.]]  # P\nfirst group 2",
    "savetxt": b"first group: 2\n0.000e+00 1.000e+00 1.000e+00\n1.0 0.0 1.0\n1 1 1",
    "generator": b"first group: 2\n100|011\n010|101\n001|111",
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_every_way_of_saving_gives_the_same_code(data, tmp_path):
    (tmp_path / "code").write_bytes(data)
    code = NetworkCode(matrix=tmp_path / "code")
    assert (code.matrix.tolist(), code.first_group) == (ROWS, (2,))


def test_the_example_in_format_1_still_reads():
    code = NetworkCode(matrix=ROOT / "examples/multi-source/five-sources.txt")
    assert code.parities == (0b01101, 0b10110, 0b11001, 0b11110, 0b00011)
    assert (code.first_group, code.distance, code.slow_diversity) == ((1, 2), 4, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1 1\n\n1 0\n", "line 3: a row has 2 entries, and the first 3"),
        ("0 1\n1 2\n", "line 2: an entry must be 0 or 1, not '2'"),
        ("frist group: 1\n", "line 1: there is no setting 'frist group'; did you mean 'first"),
        ("first group: 1\nfirst group: 2\n", "line 2: first group is given twice"),
        ("version: 2\n", "line 1: this release reads version 1, not '2'"),
        ("01\n" * 17, "line 17: a matrix has at most 16 rows"),
        ("# nothing\n", "there is no matrix"),
        ("0" * 70_000, "is larger than 65,536 bytes"),
        (
            "O 1 1\n",
            "line 1: an entry must be 0 or 1, not 'O'; it has the letter O for the digit 0",
        ),
        ("x 1 1\n", "line 1: an entry must be 0 or 1, not 'x'$"),
        ("l.0 0.0\n", "line 1: an entry .* the letter l for the digit 1"),
        ("first group: l\n", "line 1: first group must be .* the letter l for the digit 1"),
        ("lirst group 1\n", "line 1: there is no setting 'lirst group'; did you mean 'first"),
        ("k = 3\n", "line 1: there is no setting 'k'"),
    ],
    ids=range(14),
)
def test_a_mistake_is_named_with_its_line(text, message, tmp_path):
    (tmp_path / "code").write_text(text)
    with pytest.raises(ValueError, match=message):
        NetworkCode(matrix=tmp_path / "code")


def test_letters_for_digits_are_named_wherever_they_stand(rng, tmp_path):
    for _ in range(100):
        rows = [list(map(str, row)) for row in ROWS]
        at = rng.integers(3)
        for column in rng.permutation(3)[: rng.integers(1, 4)]:
            rows[at][column] = rng.choice(list("lI" if ROWS[at][column] else "Oo"))
        (tmp_path / "code").write_text("\n".join(map(rng.choice([*" ,;\t", ""]).join, rows)))
        with pytest.raises(ValueError, match=f"line {at + 1}: an entry .* has the letter"):
            NetworkCode(matrix=tmp_path / "code")


def test_a_letter_in_an_inline_matrix_is_no_missing_file():
    with pytest.raises(ValueError, match="the letter O for the digit 0"):
        NetworkCode(matrix="O11/101/110")


PIECES = [*"01 ,;|[]\n\t#:=@2-.e\0é٣", "first group", "version", "011\n", "9" * 5000, "1e400"]


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.binary(max_size=40)
    | st.builds(
        lambda at, pieces: (PLAIN[:at] + "".join(pieces) + PLAIN[at:]).encode(),
        st.integers(0, len(PLAIN)),
        st.lists(st.sampled_from(PIECES), max_size=6),
    )
)
def test_any_file_gives_a_code_or_a_message(tmp_path, data):
    (tmp_path / "code").write_bytes(data)
    with contextlib.suppress(ValueError):
        code = NetworkCode(matrix=tmp_path / "code")
        assert NetworkCode(matrix=str(code)) == code


def test_a_scheme_needs_its_file_only_once(tmp_path):
    (tmp_path / "code").write_text(PLAIN)
    scheme = MultiSource(matrix=tmp_path / "code")
    (tmp_path / "code").unlink()
    assert pickle.loads(pickle.dumps(scheme)).network_code.matrix.tolist() == ROWS


def test_the_command_takes_a_matrix_or_says_why_not(tmp_path):
    path = tmp_path / "my code, v2: final.txt"
    path.write_text(PLAIN)
    report = coopnet_json("run", "multi-source", "--matrix", path)
    assert report["settings"]["matrix"] == "011/101/111@2"

    path.write_text(PLAIN.replace("group: 2", "group: 1 2"))
    result = coopnet("run", "multi-source", "--matrix", path)
    assert result.returncode == 2
    assert "source 1 cannot know bit b2" in result.stderr
