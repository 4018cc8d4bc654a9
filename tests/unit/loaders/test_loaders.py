"""Files as people really save them give the same graph as a clean one."""

import csv
import datetime
import gzip
import io

import networkx as nx
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import sparse

from hopcut_loaders import LoadError, read_edges
from hopcut_loaders.text import decoding
from hopcut_loaders.writing import write_csv, write_file
from samples import CLEAN, EDGES, SPELLINGS, TABLE, pairs, read


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling(name):
    assert read(SPELLINGS[name]).to_pydict() == TABLE.to_pydict()


@pytest.mark.parametrize(
    "given",
    [
        TABLE,
        TABLE.to_pandas(),
        pl.from_arrow(TABLE),
        TABLE.to_pandas().astype("category"),
        EDGES,
        nx.DiGraph(EDGES),
    ],
    ids=["arrow", "pandas", "polars", "categories", "list", "networkx"],
)
def test_python_objects(given):
    assert sorted(pairs(read_edges(given))) == sorted(EDGES)


def test_a_schema_decides_the_type_of_keys():
    assert pairs(read_edges(sparse.coo_array(([1, 0], ([0, 1], [1, 0]))))) == [(0, 1)]
    assert pairs(read_edges(pd.DataFrame({"src": [1, 2], "dst": [2, None]}), skip_bad=True)) == [
        (1, 2)
    ]
    assert (
        pairs(read('{"source": 1, "target": 2}\n'))
        == pairs(read("from,to\n1,2\n", key_type="integer"))
        == [(1, 2)]
    )
    assert pairs(read('{"source": "2020-01-01", "target": 2}\n')) == [("2020-01-01", "2")]
    assert sorted(pairs(read_edges(nx.Graph([(1, 2)])))) == [(1, 2), (2, 1)]


def test_several_files_and_other_columns(tmp_path):
    (tmp_path / "a.csv").write_text("Type,to,scope,from\nNEEDS,b,test,a\n,c,,b\n")
    (tmp_path / "b.jsonl").write_text('{"source": 1, "target": 2, "weight": 0.5}\n')
    assert read_edges([tmp_path / "a.csv", tmp_path / "b.jsonl"]).to_pydict() == {
        "source": ["a", "b", "1"],
        "target": ["b", "c", "2"],
        "type": ["NEEDS", None, None],
        "scope": ["test", None, None],
        "weight": [None, None, 0.5],
    }


def test_guesses_are_told(caplog):
    read(SPELLINGS["cp1252"])
    assert read("a,b,NEEDS\n")["type"].to_pylist() == ["NEEDS"]
    assert "guessed cp1252" in caplog.text and "no header" in caplog.text


def test_a_cyrillic_code_page():
    edges = [
        ("библиотека", "приложение"),
        ("компилятор", "операционная система"),
        ("сервер", "база данных"),
    ]
    text = "source,target\n" + "".join(f"{a},{b}\n" for a, b in edges)
    assert (
        pairs(read(text.encode("cp1251")))
        == pairs(read(text.encode("koi8-r"), encoding="koi8-r"))
        == edges
    )


def test_options_settle_what_is_ambiguous():
    assert pairs(read("parent,child\na,b\n", source="child", target="parent")) == [("b", "a")]
    assert pairs(read("parent,child\na,b\n", source="Child")) == [("b", "a")]
    assert pairs(read("x,a,b\n", source=3, target="2")) == [("b", "a")]
    assert pairs(read("from,to\n", header=False)) == [("from", "to")]
    assert pairs(read("a;b,c\n", delimiter=";")) == [("a", "b,c")]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("parent,child\na,b\n", "which way the edges point.*--source"),
        ("package,version,dependency\na,1,b\n", "which columns.*--source"),
        ("a;b,c\nd;e,f\n", "--delimiter"),
        ("source,target\na,b\n\n\nc,\n", "line 5: an end is missing"),
        ("source,target\na,b\nc\nd,e,f\n", "line 3: an end is missing"),
        ('source,target\n"a\nb",c\nd,"e\nf,g\n', "line 4: a quote is not closed"),
        ("source,target\na,b,c\n", "line 2: the row has 3 fields"),
        ("source,target\na," + "b" * 5000, "line 2: a key is longer than the limit"),
        ("source,target,note\na,b," + "c" * 70_000, "line 2: a field is longer"),
        ("source,target\na," + "b" * (9 << 20), "line 2: a line is longer"),
        (
            "source,target,type\n" + "".join(f"a,b,T{n}\n" for n in range(1001)),
            "more than 1,000 relationship types",
        ),
        ('{"source": "a", "target": "b"}\n{"source": "a", \n', "line 2: it is not one JSON object"),
        ('[["a", "b", "c"]]', "an edge is an object or a pair"),
        (gzip.compress(CLEAN.encode() * 50)[:-12], "truncated"),
        (SPELLINGS["zip"][:-30], "truncated"),
        (SPELLINGS["parquet"][:-9], "truncated"),
        (CLEAN.encode() * 9 + b"a,\xff\n", "line 46: the text is not valid utf-8"),
        (b"\x7fELF\x02\x01\x01" + bytes(9), "NUL byte"),
        ("", "is empty"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_files_name_the_place_and_the_cause(data, message):
    with pytest.raises(LoadError, match=message):
        read(data)


def test_bad_rows_can_be_left_out_and_are_reported(caplog):
    table = read('source,target\na,b\nc,\nd,"e\nf,g\n1,2,3\n', skip_bad=True)
    assert pairs(table) == [("a", "b"), ("f", "g")]
    assert all(f"line {line}" in caplog.text for line in (3, 4, 6))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_blocks_may_end_anywhere(monkeypatch, encoding):
    edges = [(f"n{n}", f"two\nlines {n}" if n % 3 else f"m{n}") for n in range(40)] + [("é", "ü")]
    text = "source,target\r\n" + "".join(f'{a},"{b}"\r\n' for a, b in edges)
    for size in range(40, 75, 3):
        monkeypatch.setattr(decoding, "BLOCK_BYTES", size)
        assert pairs(read(text.encode(encoding))) == edges
        with pytest.raises(LoadError, match="line 69: an end"):
            read((text + "x,\r\n").encode(encoding))


def test_neo4j_admin_files(tmp_path):
    files = {
        "packages.csv": "name:ID(Pkg){label:Package, id-type:string},:LABEL\n1,Core;Old\n",
        "header.csv": (
            ":START_ID(User),since:date,:IGNORE,:END_ID(Pkg),:TYPE,sizes:int[],ok:boolean\n"
        ),
        "part1.csv": "1,2020-02-03,x,1,OWNS,1;2,true\n",
        "part2.csv": "2,,x,1,,,false\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    joined = "USES=" + ",".join(str(tmp_path / name) for name in list(files)[1:])
    assert read_edges([tmp_path / "packages.csv", joined]).to_pydict() == {
        "source": ["User:1", "User:2"],
        "target": ["Pkg:1", "Pkg:1"],
        "type": ["OWNS", "USES"],
        "since": [datetime.date(2020, 2, 3), None],
        "sizes": [[1, 2], None],
        "ok": [True, False],
    }
    with pytest.raises(LoadError, match="line 3: 'w' is not a valid int"):
        read(":START_ID,:END_ID,w:int\na,b,1\nb,c,x\n")


def test_an_apoc_export():
    text = (
        '"_id","_labels","key","w","_start","_end","_type","w"\n'
        '"0",":A:B","git","1",,,,\n"7",":A","libc6","",,,,\n,,,,"0","7","NEEDS","2"\n'
    )
    assert read(text).to_pylist() == [
        {"source": "git", "target": "libc6", "type": "NEEDS", "w": "2"}
    ]


keys = st.text(
    st.characters(codec="utf-8", exclude_characters="\0\r\x1a"), min_size=1, max_size=6
) | st.text("='+-@\" ,;\t\n1#", min_size=1, max_size=4)


@settings(max_examples=100)
@given(st.lists(st.tuples(keys, keys), min_size=1, max_size=5))
@example([("=1+1", "'=1"), ("-5", " a "), ("'a", "b'")])
def test_own_csv_reads_back_unchanged_and_holds_no_formula(edges):
    out = io.BytesIO()
    write_csv(
        [pa.table(list(map(list, zip(*edges, strict=True))), ["source", "target"])],
        ["source", "target"],
        out,
    )
    # A key that holds a line break and a comma can look like the work of a stray quote.
    looks_like_rows = any("\n" in key and "," in key for edge in edges for key in edge)
    assert pairs(read(out.getvalue(), quote='"' if looks_like_rows else None)) == edges
    cells = [
        cell for row in csv.reader(io.StringIO(out.getvalue().decode(), newline="")) for cell in row
    ]
    assert not [
        cell for cell in cells if cell[0] in "=+-@\t" and not cell[1:].replace(".", "").isdigit()
    ]


@pytest.mark.parametrize("ending", [".csv", ".csv.gz", ".tsv", ".parquet", ".arrow"])
def test_every_written_format_reads_back(tmp_path, ending):
    write_file([TABLE, TABLE], TABLE.schema, tmp_path / f"out{ending}")
    assert pairs(read_edges(tmp_path / f"out{ending}")) == EDGES * 2
