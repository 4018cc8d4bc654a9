"""What a release stored must open in every later one. Never rewrite a fixture; add new ones.

A fixture is a whole database as Neo4j's own store files, since fingerprints depend on node ids.
"""

import shutil
import zipfile

import networkx as nx
import pytest

from make_fixture import EDGES, INDEXES, PENDING
from oracle import assert_all_pairs
from paths import FIXTURES


@pytest.mark.parametrize(
    "fixture", sorted(FIXTURES.glob("format-*.zip")), ids=lambda path: path.stem
)
@pytest.mark.parametrize(
    "with_jar",
    [
        pytest.param(False, marks=pytest.mark.thorough, id="plain"),
        pytest.param(True, marks=pytest.mark.every_release, id="jar"),
    ],
)
@pytest.mark.filterwarnings("ignore:Index 'pending' is stale")
def test_a_stored_database_opens_whole(spare_to_restart, fixture, with_jar):
    spare = spare_to_restart
    data = spare.local.neo4j_home / "data"

    def restore():
        shutil.rmtree(data)
        with zipfile.ZipFile(fixture) as archive:
            archive.extractall(data)

    spare.restart(jar=with_jar, while_stopped=restore)
    states = {status.name: status.state for status in spare.db.list()}
    later = set() if fixture.stem == "format-1" else {"pruned", "steps"}
    assert states == dict.fromkeys(INDEXES | later, "fresh") | {"pending": "stale"}
    if later:
        steps = spare.db.status("steps")
        assert (steps.track, steps.acyclic) == (["on"], True) and "NEXT" in steps.where_by_type
        assert spare.db.index("steps").descendants((1, 1)) == {(1, 2)}
    for name in INDEXES | later - {"steps"}:
        assert_all_pairs(spare.db.index(name), nx.DiGraph(EDGES))
        assert spare.db.index(name).verify()
    changed = nx.DiGraph([*EDGES, PENDING["added"]])
    changed.remove_edge(*PENDING["removed"])
    assert_all_pairs(spare.db.index("pending"), changed.reverse())
    spare.db.refresh("pending")
    assert spare.db.index("pending").verify()
    spare.db.drop_all()
    assert "hopcut" not in str(spare.contents()).lower()
