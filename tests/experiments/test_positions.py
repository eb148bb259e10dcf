import csv
import io

import pytest
from gnuradio.coopnet import read_positions
from hypothesis import given
from hypothesis import strategies as st

NODES = {"café": (1.5, -2), "b 2": (0.25, 1200)}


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
