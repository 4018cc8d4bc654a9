"""Loading into a real server."""

import datetime
import gzip
import shlex
import subprocess
import sys

import networkx as nx
import pyarrow as pa
import pytest

import graph_samples
import hopcut
from hopcut.store.importing import importer
from oracle import chain
from paths import ROOT

EXAMPLES = ROOT / "loaders" / "examples"


def test_loading_twice_adds_nothing(jar, tmp_path):
    file = tmp_path / "edges.csv.gz"
    file.write_bytes(
        gzip.compress(b"source,target,type,scope\na,b,X,run\na,b,X,run\na,b,X,test\nb,b,,\n")
    )
    first = jar.db.load(file, "Pkg", "DEFAULT", "name")
    assert (first.rows, first.nodes_added, first.relationships_added) == (4, 2, 3)
    before = jar.contents()
    again = jar.db.load(file, "Pkg", "DEFAULT", "name")
    assert (again.nodes_added, again.relationships_added) == (0, 0) and jar.contents() == before
    stored = jar.run(
        "MATCH (a:Pkg)-[r]->(b) RETURN a.name + b.name, type(r), r.scope ORDER BY r.scope"
    )
    assert list(map(tuple, stored)) == [
        ("ab", "X", "run"),
        ("ab", "X", "test"),
        ("bb", "DEFAULT", None),
    ]
    assert jar.value(
        "SHOW UNIQUENESS CONSTRAINTS YIELD labelsOrTypes, properties RETURN labelsOrTypes +"
        " properties"
    ) == ["Pkg", "name"]


def test_typed_columns_load_once(jar):
    rows = {
        "source": [1],
        "target": [2],
        "on": [datetime.date(2020, 1, 2)],
        "tags": [["a"]],
        "w": [float("nan")],
        "more": [{"a": 1}],
        "gaps": [[1.0, float("nan")]],
    }
    assert [jar.db.load(rows).relationships_added for _ in range(2)] == [1, 0]
    assert jar.value("MATCH ()-[r]->() RETURN [r.on.day, r.tags, r.w, r.more]") == [
        2,
        ["a"],
        None,
        '{"a": 1}',
    ]


def test_a_file_loads_once_with_and_without_column_types(jar, tmp_path):
    (tmp_path / "e.csv").write_text(
        "source,target,n,x,ok,on,at\na,b,007,1e3,Yes,2021-W14-2,2020-01-31 10:00:00\nb,c,,,,,\n"
    )
    kinds = {"n": "integer", "x": "float", "ok": "boolean", "on": "date", "at": "datetime"}
    loads = [jar.db.load(tmp_path / "e.csv", column_types=each) for each in ({}, kinds, {}, kinds)]
    assert [each.relationships_added for each in loads] == [2, 0, 0, 0]
    assert loads[1].properties == list(kinds)
    stored = (
        "MATCH ({key: 'a'})-[r]->() RETURN [r.n, r.x, r.ok, r.on.day, r.at.hour, size(keys(r))]"
    )
    assert jar.value(stored) == [7, 1000.0, True, 6, 10, 5]
    assert jar.db.load(tmp_path / "e.csv", sync=True).relationships_removed == 0


def test_converting_a_property_makes_an_index_stale(plain):
    rows = {"source": ["a"], "target": ["b"], "n": ["1"]}
    plain.db.load(rows)
    index = plain.db.build("q", "LINK", where={"n": 1})
    assert plain.db.load(rows, column_types={"n": "integer"}, refresh=True).refreshed == ["q"]
    assert index.reaches("a", "b")


def test_a_load_says_when_a_total_would_be_wrong(jar, caplog):
    def load(*quantities, **options):
        caplog.clear()
        ends = {"source": ["desk"] * len(quantities), "target": ["screw"] * len(quantities)}
        jar.db.load(ends | {"quantity": list(quantities)}, **options)
        return caplog.text

    assert "1 row added nothing" in load(8, 8)
    assert load(8) == ""
    assert "added 1 relationship between nodes that" in load(9)
    assert load(10, sync=True) == ""
    assert jar.value("MATCH ()-[r:LINK]->() RETURN collect(r.quantity)") == [10]


def test_which_products_contain_a_library(jar, tmp_path):
    (tmp_path / "shop.json").write_text(graph_samples.CYCLONEDX)
    (tmp_path / "billing.spdx").write_text(graph_samples.SPDX_TAGS)
    said = jar.cli("load", tmp_path / "shop.json", tmp_path / "billing.spdx").stdout
    assert "from a component to one that it depends on" in said
    jar.cli(*shlex.split(said.partition("To index them: hopcut ")[2].replace("NAME", "parts")))
    found = jar.db.index("parts").ancestors(graph_samples.LOG)
    names = jar.value("MATCH (n:Node) WHERE n.key IN $keys RETURN collect(n.name)", keys=[*found])
    assert sorted(names) == ["billing", "shop", "web"]


def test_a_graph_with_integer_keys_gets_no_twins(jar):
    jar.db.load([(1, 2)])
    jar.db.load([("2", "3"), ("007", "1")])
    jar.db.load([("3", "007"), ("1", "2")])
    assert sorted(jar.value("MATCH (n) RETURN collect(n.key)"), key=str) == ["007", 1, 2, 3]
    assert len(jar.run("MATCH ()-->() RETURN 1")) == 4


def test_a_bad_row_or_name_stops_the_load_before_any_write(jar, tmp_path):
    (tmp_path / "bad.csv").write_text("source,target\n" + "a,b\n" * 2_000_000 + "c,\n")
    before = jar.contents()
    with pytest.raises(hopcut.HopcutError, match=r"bad.csv, line 2000002"):
        jar.db.load(tmp_path / "bad.csv")
    with pytest.raises(hopcut.HopcutError, match="hopcut's own"):
        jar.db.load({"source": ["a", "b"], "target": ["b", "c"], "type": ["FINE", "HOPCUT_UP_X"]})
    assert jar.db.load(tmp_path / "bad.csv", skip_bad=True, dry_run=True).skipped == 1
    assert jar.contents() == before


def test_keys_that_are_not_unique_are_refused(jar):
    jar.run("CREATE (:Node {key: 'a'}), (:Node {key: 'a'})")
    with pytest.raises(hopcut.HopcutError, match="share a value"):
        jar.db.load([("a", "b")])


def test_a_load_that_broke_off_is_finished_by_the_next(server, monkeypatch):
    server.db.load(chain(3))
    index = server.db.build("q", "LINK")
    write, calls = importer.Importer._write_edges, []

    def breaking(*arguments):
        calls.append(1)
        if len(calls) > 2:
            raise KeyboardInterrupt
        return write(*arguments)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(importer, "BATCH_ROWS", 10)
        patch.setattr(importer.Importer, "_write_edges", breaking)
        server.db.load(chain(100))
    assert 3 < len(server.edges()) < 100 and index.status().state == "stale"
    assert server.db.load(chain(100), refresh=True).refreshed == ["q"]
    assert server.edges() == sorted(chain(100)) and index.status().state == "fresh"


def test_sync_makes_the_label_and_type_equal_the_input(server):
    server.db.load(chain(9))
    server.run(
        "MATCH (n:Node {key: 'n9'}) CREATE (n)-[:OWNED_BY]->(:Person), (n)-[:LINK]->(:Person)"
    )
    index = server.db.build("q", "LINK", "Node")
    assert server.db.load(chain(9)).stale == [] and index.status().state == "fresh"
    wanted = chain(5) + [("n5", f"m{at}") for at in range(4)]  # the counts stay the same
    planned = server.db.load(wanted, sync=True, dry_run=True)
    assert (planned.relationships_removed, planned.nodes_removed, planned.nodes_added) == (4, 3, 0)
    assert server.db.load(wanted, sync=True).stale == ["q"]
    assert server.value("MATCH (:Node)-[r:LINK]->(:Node) RETURN count(r)") == 9
    assert server.value("MATCH (:Node {key: 'n9'})-[r]->(:Person) RETURN count(r)") == 2
    assert index.refresh().nodes == 10 and index.descendants("n5") == {"m0", "m1", "m2", "m3"}


def test_node_files_give_labels_properties_and_lone_nodes(jar, tmp_path):
    (tmp_path / "nodes.csv").write_text("name:ID,:LABEL,size:int\na,Core;Old,3\nlone,,\n")
    (tmp_path / "edges.csv").write_text(":START_ID,:END_ID,:TYPE\na,b,NEEDS\n")
    jar.db.load([f"Pkg={tmp_path / 'nodes.csv'}", tmp_path / "edges.csv", nx.empty_graph(["z"])])
    found = {n["key"]: (set(n.labels), n.get("size")) for (n,) in jar.run("MATCH (n) RETURN n")}
    assert found == {
        "a": ({"Node", "Pkg", "Core", "Old"}, 3),
        "lone": ({"Node", "Pkg"}, None),
        "b": ({"Node"}, None),
        "z": ({"Node"}, None),
    }


def test_id_spaces_do_not_merge_across_loads(jar, tmp_path):
    for space in ("Film", "Actor"):
        (tmp_path / space).write_text(f":START_ID({space}),:END_ID({space})\n1,2\n")
    jar.db.load(tmp_path / "Film")
    with pytest.raises(hopcut.HopcutError, match="--prefix-ids"):
        jar.db.load(tmp_path / "Actor")


def test_a_load_tells_its_columns_and_types_them(jar, tmp_path):
    (tmp_path / "e.csv").write_text("to,from,cost\nb,a,10\n")
    said = jar.cli("load", tmp_path / "e.csv", "--column-type", "cost=integer").stdout
    assert "'from' -> 'to'" in said and "'a' -> 'b'" in said
    assert jar.value("MATCH ()-[r]->() RETURN r.cost") == 10


def test_credentials_as_powershell_saves_them(jar, tmp_path):
    lines = "".join(f"{name}={value}\r\n" for name, value in jar.env.items())
    (tmp_path / "login.txt").write_bytes(lines.encode("utf-16"))
    with hopcut.connect(env_file=tmp_path / "login.txt") as db:
        assert db.list() == []


def run_example(server, monkeypatch, name, argument):
    for variable, value in server.env.items():
        monkeypatch.setenv(variable, value)
    subprocess.run([sys.executable, EXAMPLES / name, argument], check=True)


def test_the_git_example(jar, monkeypatch, tmp_path):
    def git(*arguments):
        command = [
            "git",
            "-C",
            tmp_path,
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.com",
            "-c",
            "commit.gpgsign=false",
        ]
        return subprocess.run(
            [*command, *arguments], check=True, capture_output=True, text=True
        ).stdout

    git("init")
    for number in range(5):
        git("commit", "--allow-empty", "-m", str(number))
    run_example(jar, monkeypatch, "git_history.py", tmp_path)
    newest, *older = git("rev-list", "HEAD").split()
    assert jar.db.index("history").descendants(newest) == set(older)


def test_the_ontology_example(jar, monkeypatch, tmp_path):
    (tmp_path / "tiny.obo").write_text(
        "format-version: 1.2\n\n[Term]\nid: X:1\n\n[Term]\nid: X:2\nis_a: X:1 ! top\n\n[Term]\nid:"
        ' X:3\nis_a: X:2 {source="y"}\n\n[Term]\nid: X:4\nis_a: X:1\nis_obsolete:'
        " true\n\n[Typedef]\nid: part_of\nis_a: X:1\n"
    )
    run_example(jar, monkeypatch, "obo_ontology.py", tmp_path / "tiny.obo")
    assert jar.db.index("isa").ancestors("X:1") == {"X:2", "X:3"}


def test_times_in_a_named_zone(jar):
    days = range(0, 400 * 86_400, 86_400)
    at = pa.array([1_577_880_000 + day for day in days], pa.timestamp("s", "Europe/Oslo"))
    jar.db.load(pa.table({"source": days, "target": ["hub"] * len(days), "at": at}))
    query = "MATCH (a)-[r:LINK]->() RETURN collect(DISTINCT r.at.epochSeconds - toInteger(a.key))"
    assert jar.value(query) == [1_577_880_000]
