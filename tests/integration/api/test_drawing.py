"""Pictures, as Graphviz reads them."""

import html
import re
from xml.etree import ElementTree

import pygraphviz
import pytest

import hopcut
from hopcut.api.drawing import rendering
from oracle import chain

pytestmark = pytest.mark.same_schema

AWKWARD = ['say "hi"', "a]) --> b", "<b>x</b> &amp; y", "back\\N\\", "`*md*`", "end", "two\nlines"]


def read(drawing):
    """The graph, and its edges' attributes by the labels of their ends.

    They are copied, since Graphviz frees its own with the graph.
    """
    graph = pygraphviz.AGraph(string=drawing.dot)
    return graph, {(e[0].attr["label"], e[1].attr["label"]): dict(e.attr) for e in graph.edges()}


def test_what_stands_out(server):
    types = ["X", "X", "X", "Y", "X", "X"]
    server.db.load({"source": list("abccaa"), "target": list("bcbdde"), "type": types})
    server.run("MATCH (n:Node {key: 'd'}) SET n.title = 'Dee'")
    index = server.db.build("q", ["X", "Y"])
    graph, edges = read(index.draw(sources="a", targets="d", caption="title"))
    assert {ends: each["label"] for ends, each in edges.items()} == {
        **dict.fromkeys([("a", "b"), ("b", "c"), ("c", "b"), ("a", "Dee")], "X"),
        ("c", "Dee"): "Y",
    }
    plain = graph.node_attr["fillcolor"]
    assert {n.attr["label"] for n in graph if n.attr["fillcolor"] != plain} == {"a", "Dee"}
    assert [{n.attr["label"] for n in box} for box in graph.subgraphs()] == [{"b", "c"}]
    graph, edges = read(index.draw(reduce=True))
    assert len(edges) == 5 and ("a", "d") not in edges
    assert "1 redundant edge" in graph.graph_attr["label"]
    assert not any(each.get("label") for each in read(index.draw(types="X"))[1].values())
    assert "nothing" in index.draw(sources=[]).dot


@pytest.mark.parametrize("store", ["relationships", "packed"])
def test_shortcuts_bring_every_pair_within_the_bound(jar, store):
    jar.db.load([(at, at + 1) for at in range(9)])
    edges = read(jar.db.build("q", "LINK", store=store).draw(shortcuts=True))[1]
    steps = {(int(a), int(b)) for a, b in edges}
    dashed = {(int(a), int(b)) for (a, b), each in edges.items() if each.get("style") == "dashed"}
    assert dashed == {(a, b) for a, b in steps if b > a + 1}
    two_steps = {(a, d) for a, b in steps for c, d in steps if b == c}
    assert steps | two_steps == {(a, b) for b in range(10) for a in range(b)}


def test_a_large_scope_is_cut_to_the_nearest_nodes(jar):
    jar.db.load(chain(199))
    index = jar.db.build("q", "LINK", store="packed")
    assert len(read(index.draw())[0]) == 150
    graph, _ = read(index.draw(targets="n199", max_nodes=3))
    assert {node.attr["label"] for node in graph} == {"n199", "n198", "n197 (+1)"}
    assert "197 of 200 nodes" in graph.graph_attr["label"]


def test_keys_stay_text_in_every_format(jar, tmp_path):
    jar.db.load([("start", key) for key in AWKWARD])
    drawing = jar.db.build("q", "LINK").draw()
    lines = {"start", *"\n".join(AWKWARD).splitlines()}
    svg = ElementTree.parse(drawing.save(tmp_path / "q.svg"))
    assert {each.text for each in svg.iterfind(".//{*}text")} == lines
    labels = re.findall(r'n\d+\("([^"]*)"\)', drawing.mermaid)
    written = [line for label in labels for line in label.split("<br>")]
    assert all(re.fullmatch(r"([\w ]|#\d+;)+", line) for line in written)
    assert {html.unescape(line.replace("#", "&#")) for line in written} == lines


def test_files_notebooks_and_the_command_line(jar, tmp_path, monkeypatch):
    jar.db.load(chain(2))
    drawing = jar.db.build("q", "LINK").draw()
    assert "<svg" in drawing._repr_mimebundle_()["image/svg+xml"]
    jar.cli("draw", "q", "--source", "n1", "--out", tmp_path / "q.png")
    assert (tmp_path / "q.png").read_bytes().startswith(b"\x89PNG")
    assert jar.cli("draw", "q", "--format", "mermaid").stdout == drawing.mermaid
    assert jar.json("draw", "q") == {"dot": drawing.dot, "mermaid": drawing.mermaid}
    assert ".svg" in jar.cli("draw", "q", "--out", "q.jpg", status=2).stderr
    monkeypatch.setattr(rendering, "SECONDS_PER_LAYOUT", 0.001)
    with pytest.raises(hopcut.HopcutError, match="Draw fewer nodes"):
        drawing.save(tmp_path / "slow.svg")
    monkeypatch.setattr(rendering, "find_spec", lambda name: None)
    assert "```mermaid" in drawing._repr_mimebundle_()["text/markdown"]
    assert drawing.save(tmp_path / "q.mmd").read_text() == drawing.mermaid
    with pytest.raises(hopcut.HopcutError, match=r"pip install \"\.\[draw\]\""):
        drawing.save(tmp_path / "q.svg")
