"""Each format keeps its own meaning, and what is no edge list is named as such."""

import gzip
import io
import json
from datetime import UTC, date, datetime

import networkx as nx
import pytest

from hopcut_loaders import LoadError, read_edges
from samples import CLEAN, EDGES, graphml, pairs, read, tarred, workbook, zipped

MATRIX = "%%MatrixMarket matrix coordinate {}\n% a comment\n3 3 {}\n"
BOTH_WAYS = [("p", "q"), ("q", "p")]
MEANINGS = {
    "provenance": ("source,source_id,target_id\nwiki,p,q\n", [("p", "q")]),
    "triples": ("p\tpart_of\tq\nq\tis_a\tr\n", [("p", "q"), ("q", "r")]),
    "gephi": (
        "Source,Target,Type\np,q,Undirected\nq,r,Directed\n",
        [*BOTH_WAYS, ("q", "r")],
    ),
    "matrix": (MATRIX.format("real general", 2) + "1 3 0.5\n2 3 0\n", [("1", "3")]),
    "symmetric matrix": (
        MATRIX.format("pattern symmetric", 1) + "3 1\n",
        [("1", "3"), ("3", "1")],
    ),
    "undirected graphml": (graphml('<edge source="p" target="q"/>', "undirected"), BOTH_WAYS),
    "undirected node-link": (json.dumps(nx.node_link_data(nx.Graph([("p", "q")]))), BOTH_WAYS),
    "links by place": (
        '{"nodes": [{"name": "p"}, {"name": "q"}], "links": [{"source": 1, "target": 0}]}',
        [("q", "p")],
    ),
    "members with odd names": (
        zipped(**{"notice_links.csv": "from,to\np,q\n", "readme_refs.csv": "from,to\nq,p\n"}),
        BOTH_WAYS,
    ),
    "numbers in a sheet": (workbook(A=[["from", "to"], [1, 2.0]]), [("1", "2")]),
}


@pytest.mark.parametrize("name", MEANINGS)
def test_a_format_keeps_its_meaning(name):
    data, edges = MEANINGS[name]
    assert sorted(pairs(read(data))) == edges


def test_sif_and_networkx_lists(tmp_path):
    (tmp_path / "genes.sif").write_text("p binds q r\nlone\n")
    assert read_edges(tmp_path / "genes.sif").to_pydict() == {
        "source": ["p", "p"],
        "target": ["q", "r"],
        "type": ["binds", "binds"],
    }
    written = io.BytesIO()
    nx.write_edgelist(nx.DiGraph([("p", "q", {"cost": 2, "via": "a b"})]), written)
    assert read(written.getvalue()).to_pylist() == [
        {"source": "p", "target": "q", "cost": 2, "via": "a b"}
    ]


ENTITY = '<?xml version="1.0"?><!DOCTYPE graphml [<!ENTITY e {}>]><graphml>&e;</graphml>'
REFUSALS = {
    "a period": ("boss,worker,from,to\np,q,2020-03-01,2021-03-01\n", "--source"),
    "triples that do not link": ("p\tpart_of\tq\nr\tpart_of\ts\n", "--target"),
    "a stray quote": ('from\tto\np\t"5 inch\nq\tr\nr\tnail 2"\n', "--quote"),
    "a null marker": ("from\tto\np\t\\N\n", "line 2: an end is missing"),
    "a table of nodes": (
        tarred("w", **{"links.csv": CLEAN, "people.csv": "p,Paula\nq,Quinn\n"}),
        "people.csv",
    ),
    "a deletion": (":START_ID,:END_ID,:ACTION\np,q,D\n", ":ACTION"),
    "a short matrix": (MATRIX.format("pattern general", 5) + "1 2\n", "promises 5 entries"),
    "a pointer": ("version https://git-lfs.github.com/spec/v1\noid sha256:00\n", "Git LFS"),
    "a comment before JSON": ('// exported\n{"from": 1, "to": 2}\n', "Remove the comment"),
    "a web page": ("\n<html><body>Rate limited</body></html>", "HTML page"),
    "an entity": (ENTITY.format('"text"'), "(?i)entit"),
    "an outside reference": (ENTITY.format('SYSTEM "other.xml"'), "(?i)entit"),
    "deep lines": ('{"from": 1, "to": 2, "x": ' + "[" * 5000 + "]" * 5000 + "}\n", "nested"),
    "a deep document": ("[" * 5000 + "]" * 5000, "nested"),
    "wide lines": (
        "".join(json.dumps({"from": 1, "to": 2, f"k{n}": 0}) + "\n" for n in range(3000)),
        "1,000 columns",
    ),
    "archives in archives": (zipped(a=zipped(b=zipped(c=zipped(d=CLEAN)))), "nested too deep"),
    "a late date": (":START_ID,:END_ID,on:date\np,q,+99999-01-01\n", "line 2.*valid date"),
    "merging nodes": ("_id,key,_start,_end,_type\n0,p,,,\n1,p,,,\n,,0,1,T\n", "2 nodes have key"),
    "two code pages": ("from,to\nèaj,mléko\n".encode("cp1252"), "--encoding"),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_doubt_and_danger_are_refused(name):
    data, message = REFUSALS[name]
    with pytest.raises(LoadError, match=message):
        read(data)


def test_an_archive_may_expand_only_so_far():
    lines = gzip.compress((b" " * 1023 + b"\n") * 1024)
    with pytest.raises(LoadError, match="expands to over"):
        read(gzip.compress(CLEAN.encode()) + lines * 200)


@pytest.mark.parametrize(
    ("page", "edge"),
    [
        ("cp1250", ("Łódź", "Białystok")),
        ("cp1250", ("Přerov", "Děčín")),
        ("cp1252", ("Málaga", "A Coruña")),
        ("cp850", ("Köln", "Düsseldorf")),
        ("mac-roman", ("Orléans", "Besançon")),
        ("cp1254", ("Eskişehir", "Muğla")),
    ],
)
def test_a_code_page_is_found_or_asked_for(page, edge):
    data = ("from,to\n" + ",".join(edge)).encode(page)
    assert pairs(read(data, encoding=page)) == [edge]
    try:
        assert pairs(read(data)) == [edge]
    except LoadError as error:
        assert "--encoding" in str(error)


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        *(
            ("date", text, date(2021, 4, 6))
            for text in ("20210406", "2021-W14-2", "2021-096", "2021-Q2-06", "2021-4-6")
        ),
        ("date", '"{year: 2021, month: 4}"', date(2021, 4, 1)),
        ("datetime", "2021-04-06T12:00[Europe/Oslo]", datetime(2021, 4, 6, 10, tzinfo=UTC)),
        ("datetime{timezone:Asia/Tokyo}", "2021-04-06T12", datetime(2021, 4, 6, 3, tzinfo=UTC)),
        ("datetime", "20210406T120000-0130", datetime(2021, 4, 6, 13, 30, tzinfo=UTC)),
    ],
)
def test_neo4js_temporal_spellings(kind, text, value):
    assert read(f":START_ID,:END_ID,at:{kind}\np,q,{text}\n")["at"].to_pylist() == [value]


def test_neo4j_admin_arguments(tmp_path):
    files = {
        "head.csv": ":START_ID(P),:END_ID(P)\n",
        "part1.csv": "ann1,bo2\n",
        "part10.csv": "bo2,cy3\n",
        "plain.csv": "to,from\nx,y\n",
        "both.csv": ":START_ID(P),:START_ID(P),:END_ID(P),:END_ID(P)\nann,1,bo,2\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    parts = f"KNOWS={tmp_path}/head.csv,{tmp_path}/part.*"
    assert pairs(read_edges([parts, tmp_path / "plain.csv", tmp_path / "both.csv"])) == [
        ("ann1", "bo2"),
        ("bo2", "cy3"),
        ("y", "x"),
        ("ann1", "bo2"),
    ]
    assert pairs(read_edges(parts, prefix_ids=True))[0] == ("P:ann1", "P:bo2")
    with pytest.raises(LoadError, match="join the two"):
        read_edges([tmp_path / "head.csv", tmp_path / "part1.csv"])


def test_a_colon_in_an_apoc_column_is_part_of_its_name():
    table = read("_id,key,_start,_end,_type,dc:title\n0,p,,,,\n1,q,,,,\n,,0,1,T,Hello\n")
    assert table.to_pylist() == [{"source": "p", "target": "q", "type": "T", "dc:title": "Hello"}]


def test_column_types():
    text = "from,to,n,x,ok,on,at\np,q,7,1e3,TRUE,2020-02-29,2020-02-29T10:00+01:00\nq,r,,,,,\n"
    kinds = {"n": "integer", "x": "float", "ok": "boolean", "on": "date", "at": "datetime"}
    full, empty = read(text, column_types=kinds).select(list(kinds)).to_pylist()
    assert [*full.values()] == [
        7,
        1e3,
        True,
        date(2020, 2, 29),
        datetime(2020, 2, 29, 9, tzinfo=UTC),
    ]
    assert set(empty.values()) == {None}
    for wrong, message in (({"x": "date"}, "line 2"), ({"okk": "boolean"}, "Did you mean 'ok'")):
        with pytest.raises(LoadError, match=message):
            read(text, column_types=wrong)


def test_options_for_quotes_and_nulls():
    assert pairs(read('from,to\n"p,q\n', quote="none")) == [('"p', "q")]
    assert pairs(read(CLEAN, null="x", skip_bad=True)) == EDGES[:3]
