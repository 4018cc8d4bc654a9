"""This client beside the first release's jar, and the steps of an upgrade."""

import networkx as nx
import pytest

import hopcut
from hopcut.server import plugin
from hopcut.store.protocol import PROTOCOL, Jar
from oracle import assert_all_pairs, chain
from paths import FIXTURES

# Built from commit 5a335c3 by its own procedures/build.py.
FIRST_JAR = FIXTURES / "hopcut-0.1.0.jar"


@pytest.mark.thorough
def test_the_first_jar_serves_this_client_until_it_is_replaced(spare_to_restart, monkeypatch):
    spare = spare_to_restart
    with monkeypatch.context() as patch:
        patch.setattr(plugin, "JAR", FIRST_JAR)
        spare.restart(settings="# The first jar.")
    spare.emptied().db.load([*chain(12), ("n9", "n7")])
    index = spare.db.build("q", "LINK")
    spare.add("n12", "n11")
    spare.remove("n2", "n3")
    graph = nx.DiGraph(spare.edges())
    assert_all_pairs(index, graph)
    assert index.distance("n3", "n6", avoid="n0") == 3 and index.descendants("n3", limit=1) == {
        "n4"
    }
    assert index.common_ancestors(["n5", "n6"], lowest=True, labels="Node") == {"n4"}
    assert len(index.cycles()) == 2 and index.snapshot().reaches("n3", "n12")
    assert (index.status().state, index.status().pending) == ("stale", 2)
    assert index.reaches("n3", "n4", include_self=True)
    spare.run("CREATE (:Node {key: 'x'})-[:DATED {day: '2020-01-31'}]->(:Node {key: 'y'})")
    assert spare.json("build", "day", "--type", "DATED", "--where", "day=2020-01-31")["edges"] == 1
    spare.db.drop("day")
    before = spare.contents()
    for needs_more in (
        lambda: index.between("n0", "n1"),
        lambda: index.reaches("n0", "n1", types="LINK"),
        lambda: index.pairs("n0", "n1", max_hops=1),
        lambda: spare.db.build("q", "LINK", store="packed"),
    ):
        with pytest.raises(hopcut.HopcutError, match=r"needs the hopcut plugin 0\.2"):
            needs_more()
    assert spare.contents() == before
    findings = {each["check"]: each["level"] for each in spare.json("doctor")["findings"]}
    assert findings["jar"] == "warning" and "error" not in findings.values()

    # The application keeps its connection, and the index is still stale.
    spare.local.stop()
    spare.cli("plugin", "install", spare.local.neo4j_home / "plugins")
    spare.start_again()
    assert index.status().image is not None
    assert index.between("n3", "n5") == {"n3", "n4", "n5"} and index.status().pending == 2
    assert_all_pairs(index, graph)
    assert index.refresh().removed and index.verify()

    spare.local.stop()
    spare.start_again(jar=False)
    assert index.reaches("n3", "n12")


def test_a_later_jar_is_used_as_far_as_its_protocol_allows(jar, monkeypatch, tmp_path):
    jar.db.load(chain(5))
    index = jar.db.build("q", "LINK")
    jar.add("n5", "n6")
    monkeypatch.setattr(jar.db._connection, "jar", Jar("0.8.0", PROTOCOL, PROTOCOL + 1))
    assert index.reaches("n0", "n6")
    monkeypatch.setattr(jar.db._connection, "jar", Jar("0.9.0", PROTOCOL + 1, PROTOCOL + 2))
    before = jar.contents()
    for write in (
        index.drop,
        index.refresh,
        jar.db.drop_all,
        lambda: jar.db.build("other", "LINK"),
        lambda: jar.db.load([("x", "y")], "New"),
        lambda: jar.db.load(chain(1), sync=True),
    ):
        with pytest.raises(hopcut.HopcutError, match=r"0\.9\.0.*Upgrade this package"):
            write()
        assert jar.contents() == before
