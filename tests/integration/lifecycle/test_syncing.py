"""A sync loses nothing, wherever it fails."""

from itertools import count

import pytest

import hopcut
from hopcut.store.connection import Connection
from oracle import chain


@pytest.mark.parametrize("text", ["source,target\n", "key:ID\nn0\n"])
def test_an_input_with_no_edges_deletes_none_unless_told(jar, tmp_path, text):
    jar.db.load(chain(3))
    (tmp_path / "in.csv").write_text(text)
    before = jar.contents()
    with pytest.raises(hopcut.HopcutError, match="--allow-empty"):
        jar.db.load(tmp_path / "in.csv", sync=True)
    jar.cli("load", tmp_path / "in.csv", "--sync", "--yes", status=1)
    assert jar.contents() == before
    assert jar.db.load(tmp_path / "in.csv", sync=True, allow_empty=True).relationships_removed == 3


def test_an_unchanged_row_keeps_its_relationship(jar, tmp_path):
    jar.db.load({"source": [1], "target": [2], "n": [1], "x": [0.5], "ok": [True]})
    before = jar.contents()
    (tmp_path / "in.csv").write_text("source,target,n,x,ok\n1,2,1,0.5,true\n")
    jar.db.load(tmp_path / "in.csv", sync=True)
    assert jar.contents() == before


def test_a_dropped_column_leaves_one_relationship(jar):
    jar.db.load({"source": ["a", "a", "b"], "target": ["b", "b", "c"], "w": [1, 2, 3]})
    assert jar.db.load([("a", "b"), ("b", "c")], sync=True).relationships_removed == 1
    assert jar.edges() == [("a", "b"), ("b", "c")]


def test_a_type_that_has_left_the_file_goes_only_if_it_is_named(jar, tmp_path):
    jar.db.load({"source": ["ann", "bo"], "target": ["db", "db"], "type": ["READS", "WRITES"]})
    jar.run("MATCH (n:Node {key: 'ann'}) CREATE (n)-[:WORKS_IN]->(:Team)")
    (file := tmp_path / "grants.csv").write_text("source,target,type\nann,db,READS\n")
    said = jar.cli("load", file, "--sync", "--yes").stdout
    assert "(1 WRITES)" in said and "--sync-type WRITES" in said
    with pytest.raises(hopcut.UsageError, match="Pass --sync too"):
        jar.db.load(file, sync_types="WRITES")
    result = jar.json("load", file, "--sync", "--sync-type", "WRITES", "--yes")
    assert (result["relationships_removed"], result["unsynced_types"]) == (1, {})
    assert sorted(jar.value("MATCH ()-[r]->() RETURN collect(type(r))")) == ["READS", "WORKS_IN"]


def test_a_write_that_the_server_refuses_deletes_nothing(jar):
    jar.db.load(chain(3))
    jar.run("CREATE CONSTRAINT FOR ()-[r:LINK]-() REQUIRE r.ticket IS UNIQUE")
    with pytest.raises(hopcut.HopcutError, match="ticket"):
        jar.db.load({"source": ["a", "b"], "target": ["b", "c"], "ticket": [1, 1]}, sync=True)
    assert jar.edges() == chain(3)


class Killed(BaseException):
    pass


def test_a_kill_at_each_step(server, monkeypatch):
    old, new = chain(4), [*chain(2), ("n2", "m"), ("m", "n4")]
    session = Connection._session
    for last in count():
        steps = count()

        def dying(*arguments, steps=steps, last=last, **settings):
            if next(steps) >= last:
                raise Killed
            return session(*arguments, **settings)

        server.db.load(old, sync=True)
        with monkeypatch.context() as patch:
            patch.setattr(Connection, "_session", dying)
            try:
                server.db.load(new, sync=True)
                break
            except Killed:
                pass
        assert set(server.edges()) >= set(old) or set(server.edges()) >= set(new)
        server.db.load(new, sync=True)
        assert server.edges() == sorted(new)
        assert server.value("MATCH (n:Node) RETURN count(n)") == 5
    assert last > 5 and server.edges() == sorted(new)
