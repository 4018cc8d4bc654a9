"""Where a guess could join, reverse or lose edges, the reader stops and names the option."""

import datetime
import io
import json
import zipfile

import networkx as nx
import openpyxl
import pytest

from hopcut_loaders import LoadError
from samples import columnar, pairs, read, zipped

PATH = [("p", "q"), ("q", "r")]
BOTH_WAYS = [("p", "q"), ("q", "p")]


def node_link(nodes, links, **top):
    edges = [{"source": source, "target": target} for source, target in links]
    return json.dumps({**top, "nodes": nodes, "links": edges})


def with_ids(*ids):
    return [{"id": each} for each in ids]


# Each has a file, what its refusal says, the options that settle it, and the edges then.
DOUBTS = {
    "numbers that are ids or positions": (
        node_link(with_ids(2, 0, 1), [(0, 1)]),
        "--link-by",
        {"link_by": "position"},
        [(2, 0)],
    ),
    "two pairs of names": (
        "source,target,caller,callee\ngit,cvs,p,q\n",
        "'caller' and 'callee'",
        {"source": "caller", "target": "callee"},
        [("p", "q")],
    ),
    "ends in several columns": (
        "from_db,from_table,to_db,to_table\nraw,t,clean,t\n",
        "--source from_db,from_table --target to_db,to_table",
        {"source": "from_db,from_table", "target": "to_db,to_table"},
        [("raw.t", "clean.t")],
    ),
    "inactive rows": (
        "sourceId\tdestinationId\tactive\np\tq\t1\nq\tr\t0\n",
        "line 3: 'active' is '0'.*--inactive",
        {"inactive": "skip"},
        [("p", "q")],
    ),
    "negated rows": (
        '{"subject": "p", "object": "q"}\n{"subject": "q", "object": "r", "negated": true}\n',
        "line 2: 'negated'",
        {"inactive": "keep"},
        PATH,
    ),
    "some single quotes": ("from,to\np,'q'\nq,r\n", "--quote", {"quote": "'"}, PATH),
    "an unknown header": (
        "Vorher,Nachher\np,q\nq,r\n",
        "could be a header",
        {"source": "Vorher", "target": "Nachher"},
        PATH,
    ),
    "a header unlike the keys": (
        "u,v\nGO:1,GO:2\nGO:3,GO:4\n",
        "could be a header",
        {"source": "v", "target": "u"},
        [("GO:2", "GO:1"), ("GO:4", "GO:3")],
    ),
    "a first edge that could be a header": (
        "ann,bob\np,q\n",
        "--no-header",
        {"header": False},
        [("ann", "bob"), ("p", "q")],
    ),
    "a constant first column": (
        "e 1 2\ne 2 3\n",
        "'e' in every row",
        {"source": 2, "target": 3},
        [("1", "2"), ("2", "3")],
    ),
    "colons": ("p: q\nq: r\n", "--delimiter", {"delimiter": ":"}, PATH),
    "rows of several lengths": ("p q\nq r 0.5\n", "adjacency", {"source": 1, "target": 2}, PATH),
    "keys in a third column": ("p q r\nq r s\n", "adjacency", {"source": 1, "target": 2}, PATH),
}


@pytest.mark.parametrize("name", DOUBTS)
def test_a_doubt_stops_the_load_and_an_option_settles_it(name):
    data, message, options, edges = DOUBTS[name]
    with pytest.raises(LoadError, match=message):
        read(data)
    assert pairs(read(data, **options)) == edges


CLEAR = {
    "links by position": (node_link(with_ids("p", "q", "r"), [(0, 1), (1, 2)]), PATH),
    "positions as text": (node_link([{"name": "p"}, {"name": "q"}], [("0", "1")]), PATH[:1]),
    "links by id": (node_link(with_ids(10, 20), [(20, 10)]), [(20, 10)]),
    "networkx's shuffled ids": (json.dumps(nx.node_link_data(nx.DiGraph([(1, 0)]))), [(1, 0)]),
    "nodes with one name": (node_link([{"name": "init"}] * 3, [(0, 1), (1, 2)]), [(0, 1), (1, 2)]),
    "graphology": (node_link([], [("p", "q")], options={"type": "undirected"}), BOTH_WAYS),
    "a flag on an edge": ('[{"source": "p", "target": "q", "undirected": true}]', BOTH_WAYS),
    "json graph format": (
        '{"graph": {"directed": false, "edges": [{"source": "p", "target": "q"}]}}',
        BOTH_WAYS,
    ),
    "cytoscape": ('{"elements": {"edges": [{"data": {"source": "p", "target": "q"}}]}}', PATH[:1]),
    "names beside the ends": ("source,source_name,target,target_name\np,Pat,q,Quinn\n", PATH[:1]),
    "all rows active": ("from,to,active\np,q,true\nq,r,\n", PATH),
    "single quotes": ("from,to\n'p','q'\n'q', 'r'\n", PATH),
    "a quoted remark": ("from,to,note\np,q,'tis so'\nq,r,\n", PATH),
    "psql": (" source | target\n--------+--------\n p      | q\n q      | r\n(2 rows)\n", PATH),
    "mysql": (
        "+------+----+\n| from | to |\n+------+----+\n| p    | q  |\n+------+----+\n",
        PATH[:1],
    ),
    "markdown": ("| From | To |\n|:-----|---:|\n| p | q |\n| q | r |\n", PATH),
    "a rule inside a field": ('from,to\n"p\n---\n",q\n', [("p\n---\n", "q")]),
    "a weighted star": ("p q 1\np r 2\n", [("p", "q"), ("p", "r")]),
    "words that come again": ("git,curl\ncurl,ssl\n", [("git", "curl"), ("curl", "ssl")]),
}


@pytest.mark.parametrize("name", CLEAR)
def test_what_has_one_reading_loads(name):
    data, edges = CLEAR[name]
    assert pairs(read(data)) == edges


def test_excels_day_number_is_no_date():
    with pytest.raises(LoadError, match="line 2: 'on' is not a valid date"):
        read("from,to,on\np,q,44197\n", column_types={"on": "date"})


def sheet(*rows, **formats):
    book = openpyxl.Workbook()
    for row in (("from", "to", "share"), *rows):
        book.active.append(row)
    for cell, number_format in formats.items():
        book.active[cell].number_format = number_format
    return columnar(book.save)


def edited(workbook, old, new):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert any(old in text for text in parts.values())
    return zipped(**{name: text.replace(old, new) for name, text in parts.items()})


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        (1.1, "0.00", "1.10"),
        (7, "000", "007"),
        (12345, "000", "12345"),
        (5011234, "00000\\-0000", "00501-1234"),
        (42, '"ID-"0000', "ID-0042"),
        (1234567, "#,##0", "1,234,567"),
        (0.25, "0.0%", "25.0%"),
        (-3, "0_);[Red](0)", "(3)"),
        (-3, "00", "-03"),
        (12, "@", "12"),
        (datetime.date(2024, 3, 1), "dd/mm/yyyy", "2024-03-01"),
    ],
)
def test_a_key_is_read_as_excel_shows_it(value, number_format, shown):
    assert pairs(read(sheet((value, "q"), A2=number_format))) == [(shown, "q")]


@pytest.mark.parametrize(
    ("value", "number_format"),
    [(1.104, "0.00"), (123456, "0.00E+00"), (1.5, "# ?/?"), (datetime.date(2024, 3, 1), "d-mmm")],
)
def test_a_number_format_that_hides_part_of_a_key_stops_the_load(value, number_format):
    with pytest.raises(LoadError, match=r"cell B2.*number format"):
        read(sheet(("p", value), B2=number_format))


def test_a_property_keeps_its_stored_value():
    assert read(sheet(("p", "q", 0.125), C2="0%"))["share"].to_pylist() == ["0.125"]


def test_an_error_cell_is_no_key_and_no_value(caplog):
    book = sheet(("p", "q", "#DIV/0!"), ("q", "#N/A"))
    with pytest.raises(LoadError, match="cell B3: it holds the error #N/A"):
        read(book)
    assert read(book, skip_bad=True).to_pylist() == [{"source": "p", "target": "q", "share": None}]
    assert "left out 1 value" in caplog.text


def test_a_formula_needs_its_stored_result():
    book = sheet(("p", "q"), ("=B2", "r"))
    formula = '<c r="A3"><f>B2</f><v /></c>'
    for uncalculated in (book, edited(book, "<v />", "<v>0</v>")):
        with pytest.raises(LoadError, match="cell A3: its formula has no stored result"):
            read(uncalculated, skip_bad=True)
    assert pairs(read(edited(book, formula, '<c r="A3" t="str"><f>B2</f><v>q</v></c>'))) == PATH


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("[INFO] Scanning for projects...\n[INFO] +- org.x:web:jar:2.1:compile\n", "Maven"),
        (
            "runtimeClasspath - Runtime classpath.\n+--- org.x:web:2.1\n\\--- org.x:log:1\n",
            "Gradle",
        ),
        ("shop v0.1.0 (/src/shop)\n├── web v2.1.0\n└── log v0.4.0\n", "Cargo's printed"),
        ("# This file is automatically @generated by Cargo.\nversion = 3\n", "Cargo's lock"),
        ('{"name": "shop", "lockfileVersion": 3, "packages": {}}', "npm's lock"),
        ('# yarn lockfile v1\n\nweb@^2:\n  version "2.1.0"\n', "Yarn"),
        ('[[package]]\nname = "web"\nversion = "2.1"\n', "lock file"),
        ("GEM\n  remote: https://example.org/\n  specs:\n    web (2.1)\n", "lock file"),
        ("example.org/web v1.2.0 h1:AAAA=\n", "lock file"),
        ("all: shop\n\nshop: web.o log.o\n\tcc -o shop web.o log.o\nclean:\n", "not in a format"),
        ("web==2.1\nlog==0.4\n", "requirements"),
    ],
    ids=lambda value: value[:16],
)
def test_lock_files_and_printed_trees_are_named(text, named):
    with pytest.raises(LoadError, match=f"{named}.*CycloneDX or DOT") as refusal:
        read(text)
    assert "--skip-bad" not in str(refusal.value) and "--source" not in str(refusal.value)
