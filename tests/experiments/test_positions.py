import csv
import io
import warnings

import numpy as np
import pytest
from gnuradio.coopnet import read_positions, snr_at
from hypothesis import given
from hypothesis import strategies as st

NODES = {"café": (1.5, -2), "b 2": (0.25, 1200)}
A_AND_C = {"a": (1, 2), "c": (5, 6)}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("positions") / "nodes.csv"

    def read(text, saved_as="utf-8", **options):
        path.write_bytes(text.encode(saved_as))
        return read_positions(path, **options)

    return read


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_any_common_encoding(read, encoding):
    assert read("name,x,y\r\ncafé,1.5,-2\r\nb 2,0.25,1200\r\n", encoding) == NODES


def test_a_code_page_is_guessed_aloud(read):
    with pytest.warns(UnicodeWarning, match="cp1252"):
        assert read("name,x,y\ncafé,1.5,-2\nb 2,0.25,1200", "cp1252") == NODES


@pytest.mark.parametrize(
    "text",
    [
        "Name;X;Y\ncafé;1,5;-2\nb 2;0,25;1.200\n",
        'name,x,y\ncafé,"1,5",-2\nb 2,"0,25",1 200',
        'name,x,y\rcafé,1.5,-2\rb 2,.25,"1,200.00"\r',
        "sep=;\nSite, May;;\n;;\n NAME ; X (m) ; Y [m] ;\n\ncafé; 1,5 ;\u22122;\nb 2;0,25;1200\n",
        "id\ty_m\tx_m\tnode name\tnote\n1\t-2\t1.5 m\tcafé\tok\n2\t1.2E+03\t0.25\tb 2\n",
        ",name,x,y\n0,café,1.5,-2\n# moved\n1,b\u00a02,0.25,1200\n",
        "```\nname,x,y\n-,m,[m]\ncafé,1.5,-2\nb 2,0.25,1200\n```",
        "name,x,y\n\x1b[32mcafé\x1b[0m,1.5,-2\nb 2,0.25,1200",
        "My field\ncafe\u0301|1.5|-2\nb 2|0.25|1200\n",
        'name  x     y\ncafé  1.5   -2\n"b 2" 0.25  1200\n',
    ],
)
def test_what_spreadsheets_and_people_write(read, text):
    assert read(text) == NODES


@given(
    st.dictionaries(
        st.text("ab,;\"'=$é1", min_size=1, max_size=5),
        st.tuples(*[st.integers(-(10**6), 10**6).map(lambda cm: cm / 100)] * 2),
        min_size=1,
    ),
    st.sampled_from(",;\t"),
    st.sampled_from(".,"),
)
def test_whatever_a_csv_writer_saves_comes_back(read, nodes, separator, mark):
    text = io.StringIO()
    rows = [[name, *(str(v).replace(".", mark) for v in place)] for name, place in nodes.items()]
    csv.writer(text, delimiter=separator).writerows([["name", "x", "y"], *rows])
    assert read(text.getvalue()) == nodes


def test_what_a_file_leaves_open_can_be_said(read):
    assert read("name;x;y\n\u0430;1,250;2", "cp1251", encoding="cp1251", decimal=",") == {
        "\u0430": (1.25, 2)
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no columns headed"),
        ("name,lat,lon\na,1,2", "no columns headed"),
        ("name,x,y\n", "from 1 to 500 nodes"),
        ("name,x,y\n" + "a,1,2\n" * 501, "from 1 to 500 nodes"),
        ("name,x,y\na,1,2\na,3,4", "line 3: each node needs a name of its own"),
        ("name,x,y\na,1,2\nTotal,1,2", "line 3: 'Total' looks like no node"),
        ("name,x,y\na,1", "line 2: y must be a number"),
        ("name,x,y\na,nan,1", "line 2: x must be a number"),
        ("name,x,y\na,1e999,1", "line 2: x must be a number"),
        ("name,x,y\na,1,5,2,5", "line 2 has more cells"),
        ("name;x;y\na;1,250;2", "use --decimal"),
        ("name;x;y\na;1,5;2.5", "mixes decimal marks"),
        ("name,x (cm),y (cm)\na,1,2", "in metres, not cm"),
        ("PK\x03\x04", "save its sheet as CSV"),
        ("x" * (2**20 + 1), "larger than"),
    ],
    ids=lambda value: ascii(value[:24]),
)
def test_what_cannot_be_read_is_named(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.fixture
def read_quietly(read):
    def read_quietly(text):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            return read(text)

    return read_quietly


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ('name,x,y,note\na,1,1,"by the gate\nb,2,2\nc,3,3\n', 2),
        ('name,x,y,note\na,1,1,"by the gate\nb,2\n', 2),
        ('name,x,y,note\na,1,1,"by the gate\nb,2,2\nc,3,3,"mast"\nd,4,4', 2),
        ('name,x,y,note\na,1,1,"by the gate\nb,2,,"mast"\n', 2),
        ('name,x,y,note\na,1,1,"by the gate\nb,2,2,pipe of 5"\nc,3,3', 2),
        ('name,x,y,note\na,1,1,"by the gate\nb,2,2,"two\nlines"\n', 2),
        ('name,x,y,note,more\na,1,1,"two\nlines","open\nb,2,2\n', 3),
        ('note,name,x,y\n"gate,a,1,1\npipe of 5",b,2,2\n', 2),
        ('name,x,y\n"a,1,1\n"b",2,2\n', 2),
        ('name,x,y,"note\na,1,1\nb,2,2,"mast"\nc,3,3', 1),
        ('name,x,y\na,1,1\n# moved,"see log\nb,2,2\n', 3),
        ('"My field\nname,x,y\na,1,1\n', 1),
        ('"a,1,1\nb,2,2\n', 1),
        ('a,1,1\n"b,2,2\nc,3,3\n', 2),
        ('a,1,1\n"b,2,2\n"c",3,3\n', 2),
        ('name,x,y,note\na,1,1,"gate\n' + "b,2,2,long\n" * 15_000, 2),
    ],
    ids=lambda _: "",
)
def test_an_open_quote_is_named_with_its_line(read, text, line):
    with pytest.raises(ValueError, match=f"line {line}: a quote is not closed"):
        read(text)


def test_a_quote_opened_on_any_row_is_reported_there(read, rng):
    for _ in range(40):
        separator = rng.choice(list(",;\t| "))
        notes = rng.choice(["", "mast", '"old mast"', '5"', '"two\nlines"'], 6)
        rows = [["name", "x", "y", "note"], *([f"n{i}", "1", "2", n] for i, n in enumerate(notes))]
        at = rng.integers(1, 6)
        rows[at][3] = '"by the gate'
        lines = [separator.join(row) + "\n" for row in rows]
        line = "".join(lines[:at]).count("\n") + 1
        with pytest.raises(ValueError, match=f"line {line}: a quote is not closed"):
            read("".join(lines))


@pytest.mark.parametrize(
    "text",
    [
        'name,x,y,note\na,1,2,"by the gate,\nnorth side"\nc,5,6\n',
        'name,x,y,note,height,power\na,1,2,"two\nlines",3,4\nc,5,6\n',
        'note,name,x,y\n"two\nlines" ,a,1,2\n,c,5,6\n',
        'name,"x\n(m)","y\n(m)"\na,1,2\nc,5,6\n',
        'name,x,y,note\na,1,2,pipe of 5"\nc,5,6,"hides nothing\n\n',
        "name,x,y\na,1,2\n# b,3,4\n  ## b,3,4\n// b,3,4\n% b,3,4\nc,5,6",
        "id,name,x,y\n1,a,1,2\n# 2,b,3,4\n3,c,5,6",
        "x,y,name\n1,2,a\n#3,4,b\n5,6,c",
        "name x y\na 1 2\n# b 3 4\n# 3 4\nc 5 6",
        "name\tx\ty\na\t1\t2\n# b\t3\t4\nc\t5\t6",
        'name,x,y\na,1,2\n"# moved, in May",,\nc,5,6',
        "# b,3,4\na,1,2\n# moved\n# d,7,8\nc,5,6",
        "# My field\na 1 2\n# b 3 4\nc 5 6",
        "# x and y are in metres\na 1 2\nc 5 6",
        "# columns: name, y, x\nname,x,y\na,1,2\nc,5,6",
        "#name,y,x\na,2,1\nc,6,5",
        "# site y x note\na 2 1\nc 6 5",
        "# name x y height\na 1 2 9\nc 5 6 9",
        "#,name,x,y\n1,a,1,2\n2,c,5,6",
        "# name x y\n1 a 1 2\n2 c 5 6",
        "name,x in m,y (in metres)\na,1,2\nc,5 m,6 metres",
        "name x (m) y (m)\na 1 2\nc 5 6",
        "name x (m) y (m)\na 1 m 2 m\nc 5 m 6 m",
        "'name','x','y'\na,1,2\nc,5,6",
        "name,x (yd),y (yd),x,y,height (ft)\na,0,0,1,2,3\nc,0,0,5,6,7",
        "name,x,y,unit\n,in m,in m\na,1,2,m\nc,5,6,m",
        ",m,m\na,1,2\nc,5,6",
    ],
)
def test_cells_of_several_lines_comments_and_metres_are_read(read_quietly, text):
    assert read_quietly(text) == A_AND_C


@pytest.mark.parametrize("header", ["y x name", "y,x,name"])
@pytest.mark.parametrize("delimiter", " ,\t")
def test_numpy_may_save_it(read_quietly, header, delimiter):
    text = io.StringIO()
    np.savetxt(text, [[2, 1, 7], [6, 5, 8]], "%g", delimiter, header=header, footer="the end")
    assert read_quietly(text.getvalue()) == {"7": (1, 2), "8": (5, 6)}


@pytest.mark.parametrize("header", ["name,x,y\n", ""])
def test_a_name_may_begin_with_a_hash(read_quietly, header):
    text = header + '#1,1,2\nsink,0,0\n"# b",3,4\n#2,5,6'
    assert read_quietly(text) == {"#1": (1, 2), "sink": (0, 0), "# b": (3, 4), "#2": (5, 6)}


@pytest.mark.parametrize(
    ("text", "names", "notice"),
    [
        ("name,x,y\na,1,2\n#b,3,4", ["a", "#b"], "line 3: '#b' is read as a node"),
        ("1,1,2\n#2,3,4", ["1", "#2"], "line 2: '#2' is read as a node"),
        ("name,x,y\nsink,1,2\n# 1,3,4", ["sink", "# 1"], "line 3: '# 1' is read as a node"),
        ("name,x,y\n#1,1,2\n#2,3,", ["#1"], "line 3: '#2' has no position"),
        ('name,x,y,note\na,1,2,"was\nb,3,4\nin May"', ["a"], "line 2: the quoted cell holds"),
        ("Positions in feet\nname,x,y\na,1,2", ["a"], "line 1: it mentions feet"),
    ],
)
def test_a_doubtful_row_is_read_aloud(read, text, names, notice):
    with pytest.warns(UserWarning, match=notice):
        assert list(read(text)) == names


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,x (in),y (in)\na,1,2", "line 1: .* not inches"),
        ("name,x_in,y_in\na,1,2", "line 1: .* not inches"),
        ("name,x in in,y in m\na,1,2", "line 1: .* not inches"),
        ('name,x ("),y (")\na,1,2', "line 1: .* not inches"),
        ("name,x (\u2033),y (\u2033)\na,1,2", "line 1: .* not inches"),
        ("name,x (m),y [']\na,1,2", "line 1: .* not feet"),
        ("name,x [yd],y [yd]\na,1,2", "line 1: .* not yd"),
        ("name,x (°),y (°)\na,1,2", "line 1: .* not °"),
        ("name,x in kilometres,y\na,1,2", "line 1: .* not kilometres"),
        ("name x (in) y (in)\na 1 in 2 in", "line 1: .* not inches"),
        ("name x y [ft]\na 1 2", "line 1: .* not ft"),
        ("# name x_ft y_ft\na,1,2", "line 1: .* not ft"),
        ("# name,x (rods),y (rods)\na,1,2", r"line 1: .* not 'x \(rods\)'"),
        ("name,x (10 m),y (10 m)\na,1,2", r"line 1: .* not 'x \(10 m\)'"),
        ("name,x,y\n,in,in\na,1,2", "line 2: .* not inches"),
        ('name,x,y\n,(m),(")\na,1,2', "line 2: .* not inches"),
        ("name,x,y\n#,ft,ft\na,1,2", "line 2: .* not ft"),
        ("name,x,y\n# units,in,in\na,1,2", "line 2: .* not inches"),
        ("# name x y\n# - in in\na 1 2", "line 2: .* not inches"),
        (",ft,ft\na,1,2", "line 1: .* not ft"),
        ("name,x,y,unit\na,1,2,m\nb,1,2,ft", "line 3: .* not ft"),
        ("name x y note\na 1 2 ft", "line 2: .* not ft"),
        ("name,x,y\na,1 in,2", "line 2: x .* not '1 in'"),
        ("name,x,y\na,1,2mm", "line 2: y .* not '2mm'"),
        ("a,1',2'\n", 'line 1: x .* not "1\'"'),
    ],
)
def test_no_other_unit_passes_for_metres(read, text, message):
    with pytest.raises(ValueError, match=message) as error:
        read(text)
    assert "metres" in str(error.value)


@pytest.mark.parametrize("header", ["#,name,x,y\n1,a,1,?", "# name x y\na 1 ?"])
def test_a_bad_row_under_a_commented_header_is_named(read, header):
    with pytest.raises(ValueError, match="line 2: y must be a number"):
        read(header)


@pytest.mark.parametrize("remark", ["x, y in metres", "x, y and z of each", "x y coordinates"])
def test_a_remark_on_x_and_y_is_no_header(read_quietly, remark):
    assert read_quietly(f"# {remark}\n7 1 2\n8 5 6") == {"7": (1, 2), "8": (5, 6)}


def test_a_distance_is_not_negative():
    assert snr_at(10, 30, 3) == 0
    with pytest.raises(ValueError, match="negative"):
        snr_at(-1, 30)
