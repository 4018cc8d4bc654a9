"""The packed store keeps every guarantee, and leaves the user's graph alone."""

import networkx as nx
import pytest

import hopcut
from hopcut.store.storage import erasing, packed, page_format
from oracle import assert_all_pairs, chain

LINE = chain(60)
pytestmark = pytest.mark.filterwarnings("ignore:Index 'q' is stale")


def catalog_node(server):
    return server.value("MATCH (i:HopcutIndex) RETURN properties(i)")


@pytest.mark.every_release
@pytest.mark.parametrize(
    ("mode", "hops"),
    [
        ("hub", 6),
        ("peel", 4),
        *(pytest.param("hub", hops, marks=pytest.mark.thorough) for hops in (2, 100)),
    ],
)
def test_nothing_is_attached_and_a_drop_leaves_nothing(any_server, mode, hops):
    any_server.db.load(LINE)
    before = any_server.contents()
    index = any_server.db.build("q", "LINK", mode=mode, hops=hops, store="packed")
    assert any_server.value("MATCH ()-[r]->() RETURN count(r)") == len(LINE)
    assert index.result.added == index.result.shortcuts and index.verify()
    status = index.status()
    assert (status.state, status.store, status.largest_degree_added) == ("fresh", "packed", 0)
    assert_all_pairs(index, nx.DiGraph(LINE))
    assert index.drop() == index.result.shortcuts and any_server.contents() == before


@pytest.mark.same_schema
def test_a_plain_delete_works_and_is_seen(jar):
    jar.db.load(LINE)
    index = jar.db.build("q", "LINK", store="packed")
    jar.run("MATCH (n:Node {key: 'n30'})-[r:LINK]-() DELETE r, n")
    with jar.answering_from("image"):
        assert_all_pairs(index, nx.DiGraph([edge for edge in LINE if "n30" not in edge]))


def test_an_index_moves_between_the_stores_and_answers_throughout(server, monkeypatch):
    server.db.load(LINE)
    index = server.db.build("q", "LINK")
    size, linked = index.result.shortcuts, catalog_node(server)
    assert linked["format"] == 1
    transact, moments = server.db._connection.transact, []

    def asking_between(work, builder=False):
        result = transact(work, builder)
        if builder:
            moments.append((index.reaches("n0", "n60"), index.reaches("n60", "n0")))
        return result

    monkeypatch.setattr(server.db._connection, "transact", asking_between)
    moved = server.db.build("q", "LINK", store="packed").result
    assert (moved.added, moved.removed, catalog_node(server)["format"]) == (size, size, 2)
    assert server.value("MATCH ()-[r]->() RETURN count(r)") == len(LINE)
    back = server.db.build("q", "LINK").result
    assert (back.added, back.removed) == (size, size) and index.verify()
    assert catalog_node(server).keys() == linked.keys() and catalog_node(server)["format"] == 1
    assert len(moments) > 8 and set(moments) == {(True, False)}
    assert server.value("MATCH (p:HopcutPage) RETURN count(p)") == 0


@pytest.mark.same_schema
def test_a_refresh_rewrites_only_the_pages_that_changed(jar, monkeypatch):
    monkeypatch.setattr(packed, "BATCH_PAGES", 3)
    jar.db.load([(n, n + 1) for n in range(8000) if n % 50])
    index = jar.db.build("q", "LINK", store="packed")
    query = "MATCH (p:HopcutPage) RETURN collect([elementId(p), p.checksum])"
    before = {tuple(page) for page in jar.value(query)}
    jar.remove(4010, 4011)
    shortcuts, result = index.result.shortcuts, index.refresh()
    assert len(before) >= 16 and 0 < len(before - {tuple(p) for p in jar.value(query)}) <= 4
    assert (
        0 < result.removed < 200 and result.shortcuts == shortcuts + result.added - result.removed
    )
    assert index.verify()


@pytest.mark.parametrize(
    "damage",
    ["DELETE p", "SET p.data = $noise", "SET p.checksum = 1", "REMOVE p.data", "SET p.layer = 7"],
)
@pytest.mark.same_schema
def test_a_damaged_page_costs_no_answer_and_a_refresh_mends_it(server, damage):
    server.db.load(LINE)
    server.db.build("q", "LINK", store="packed")
    server.run(f"MATCH (p:HopcutPage) WITH p LIMIT 1 {damage}", noise=b"\x02\x04\xff")
    index = server.db.index("q")
    assert_all_pairs(index, nx.DiGraph(LINE))
    assert not index.verify() and (not server.jar or "pages" in index.status().reason)
    assert index.refresh().added and index.verify() and index.status().state == "fresh"


@pytest.mark.parametrize(("mode", "hops"), [("hub", 2), ("closure", 1)])
@pytest.mark.same_schema
def test_rows_may_span_pages_that_lie_in_any_order(jar, monkeypatch, mode, hops):
    encode = page_format.encode
    monkeypatch.setattr(page_format, "MOST_PAIRS", 2)
    monkeypatch.setattr(page_format, "encode", lambda *given: reversed(list(encode(*given))))
    jar.db.load(LINE)
    index = jar.db.build("q", "LINK", mode=mode, hops=hops, store="packed")
    with jar.answering_from("image"):
        assert_all_pairs(index, nx.DiGraph(LINE))
    assert index.status().state == "fresh"


@pytest.mark.thorough
def test_damage_and_other_ids_are_noticed_after_a_restart(spare):
    spare.db.load(LINE)
    spare.db.load(LINE, "Moved", "MOVED")
    spare.db.build("q", "LINK", store="packed")
    spare.db.build("moved", "MOVED", "Moved", store="packed")
    spare.restart(jar=False)
    spare.run("MATCH (p:HOPCUT_PAGE_Q {layer: 'up'}) SET p.data = $noise", noise=b"\x02\x04")
    # As a copy of the store does, it gives the same graph other ids.
    spare.run("MATCH (n:Moved) SET n.key = 'n' + (60 - toInteger(substring(n.key, 1))) + '!'")
    spare.run("MATCH (n:Moved) SET n.key = replace(n.key, '!', '')")
    spare.run("MATCH (a)-[r:MOVED]->(b) DELETE r CREATE (b)-[:MOVED]->(a)")
    assert_all_pairs(spare.db.index("moved"), nx.DiGraph(LINE))
    spare.restart()
    assert "damaged" in spare.db.status("q").reason
    assert "did not see" in spare.db.status("moved").reason
    spare.run("MATCH (n:Node) SET n.key = 'other ' + n.key")
    with spare.answering_from("image"):
        assert spare.db.index("q").count_descendants("other n0") == 60
        assert_all_pairs(spare.db.index("moved"), nx.DiGraph(LINE))


@pytest.mark.same_schema
def test_many_records_go_in_batches_while_the_image_serves(jar, monkeypatch):
    monkeypatch.setattr(erasing, "RECORDS_PER_DELETE", 7)
    jar.db.load(LINE)
    index = jar.db.build("q", "LINK", store="packed")
    for n in range(30):
        jar.add("n60", f"x{n}")
    delete, edges = erasing.delete_records, []

    def with_a_write_between(*arguments):
        delete(*arguments)
        edges.append(("n60", f"y{len(edges)}"))
        jar.add(*edges[-1])
        assert index.count_descendants("n60") == 30 + len(edges)

    monkeypatch.setattr(erasing, "delete_records", with_a_write_between)
    with jar.answering_from("image"):
        index.refresh()
        assert index.count_descendants("n60") == 35 and index.status().pending == 5


def test_the_command_line_explains_the_stores(server):
    server.db.load(chain(600))
    found = server.json("estimate", "--type", "LINK", "--mode", "hub", "--hops", 2)
    linked, paged = found["stores"]
    assert found["recommended_store"] == ("packed" if server.jar else "relationships")
    assert paged["disk_bytes"] * 5 < linked["disk_bytes"] and paged["slowdown"] == 1
    assert "--store packed" in server.cli("build", "q", "--type", "LINK").stderr
    assert "--store" not in server.cli("build", "q", "--type", "LINK", "--store", "packed").stderr
    assert server.cli("reaches", "q", "n0", "n600").stdout == "true\n"
    assert "plain Cypher cannot" in server.cli("cypher", "q", status=1).stderr
    with pytest.raises(hopcut.UsageError, match="Did you mean 'packed'"):
        server.db.build("q", "LINK", store="pakced")


@pytest.mark.thorough
def test_the_grouping_threshold_is_advised_where_it_would_help(spare_to_restart):
    spare = spare_to_restart
    spare.restart(settings="db.relationship_grouping_threshold=50")
    spare.emptied().db.load(chain(600))
    spare.db.build("q", "LINK")
    for command in (["doctor"], ["estimate", "--type", "LINK", "--hops", 2]):
        assert "db.relationship_grouping_threshold=8" in spare.cli(*command).stdout
