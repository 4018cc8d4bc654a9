"""SBOMs, lineage, ontologies and drawings are read as their specifications say."""

import gzip
import io
import json
import select
import socket
import sys

import fastobo
import networkx as nx
import pytest

import graph_samples as files
from graph_samples import GRAPHS, LOG, SHOP, WEB, component, cyclonedx, spdx
from hopcut_loaders import LoadError, read_edges
from hopcut_loaders.options import Options
from hopcut_loaders.reader import Reader
from hopcut_loaders.report import Report
from samples import pairs, read


def typed_edges(table):
    return sorted((row["source"], row.get("type"), row["target"]) for row in table.to_pylist())


def whole(*texts):
    """The properties of each node, the typed edges, and what the user is told."""
    said, nodes, edges = [], {}, []
    report = Report(False, said.append)
    for is_nodes, table in Reader(Options(), report).parts([io.BytesIO(t.encode()) for t in texts]):
        edges += [] if is_nodes else typed_edges(table)
        for row in table.to_pylist() if is_nodes else ():
            nodes.setdefault(row.pop("key"), {}).update((k, v) for k, v in row.items() if v)
    return nodes, sorted(edges), " ".join(said + report.directions)


@pytest.mark.parametrize("name", GRAPHS)
def test_each_format_gives_its_edges_and_says_which_way_they_point(name):
    text, expected = GRAPHS[name]
    _, edges, said = whole(text)
    assert edges == sorted(expected) and "point" in said


@pytest.mark.parametrize("name", GRAPHS)
def test_each_format_as_windows_saves_it(name):
    text, expected = GRAPHS[name]
    saved = text.replace("UTF-8", "UTF-16").replace("\n", "\r\n").encode("utf-16")
    assert typed_edges(read(gzip.compress(saved))) == sorted(expected)


@pytest.mark.parametrize(
    ("name", "key", "properties"),
    [
        ("cyclonedx", SHOP, {"name": "shop", "version": "1.0", "kind": "application"}),
        ("cyclonedx xml", WEB, {"name": "web", "version": "2.1", "kind": "library"}),
        ("spdx tags", files.BILLING, {"name": "billing", "version": "4.0", "kind": "package"}),
        ("dbt", files.ORDERS, {"name": "orders", "kind": "model"}),
        ("openlineage lines", "job:etl/clean", {"name": "clean", "kind": "job"}),
        ("obo", "X:3", {"name": "arm"}),
        ("obo graph", "X:3", {"name": "arm"}),
        ("turtle", "urn:x:arm", {"name": "arm"}),
        ("dot", "b", {"label": "Lib B", "subgraph": "Libraries"}),
        ("gexf", "a", {"id": "0", "size": 3}),
        ("apoc lines", "git", {":labels": "Tool", "size": 3}),
    ],
)
def test_nodes_keep_what_makes_them_readable(name, key, properties):
    assert properties.items() <= whole(GRAPHS[name][0])[0][key].items()


def test_sboms_share_package_urls_and_not_their_own_ids():
    related = ["SPDXRef-1 DEPENDS_ON SPDXRef-2"]
    own = {"type": "library", "bom-ref": "1", "name": "util"}
    nodes, edges, _ = whole(
        spdx("urn:one", [None, LOG], related),
        spdx("urn:two", [None, LOG], related),
        cyclonedx(component("0", SHOP), [own, component("2", LOG)], {"0": ["1"], "1": ["2"]}),
        cyclonedx(component("0", WEB), [own], {"0": ["1"]}),
    )
    graph = nx.DiGraph((source, target) for source, _, target in edges)
    names = sorted(nodes[key]["name"] for key in nx.ancestors(graph, LOG))
    assert names == ["package 1", "package 1", "shop", "util"]


def test_a_product_contains_its_components_if_it_lists_no_dependencies():
    listed = [component("2", WEB), component("3", LOG)]
    _, edges, said = whole(cyclonedx(component("1", SHOP), listed, {"2": ["3"]}))
    assert edges == [(SHOP, "CONTAINS", WEB), (WEB, "DEPENDS_ON", LOG)] and "CONTAINS" in said
    assert "1 component" in whole(cyclonedx(component("1", SHOP), listed, {"1": ["2"]}))[2]


def test_spdx_documents_refer_to_each_other():
    other = [{"externalDocumentId": "DocumentRef-b", "spdxDocument": "urn:billing"}]
    related = ["SPDXRef-1 DEPENDS_ON DocumentRef-b:SPDXRef-1"]
    shop = spdx("urn:shop", [SHOP], related, externalDocumentRefs=other)
    assert (SHOP, "DEPENDS_ON", files.BILLING) in whole(shop, files.SPDX)[1]
    assert "other documents" in whole(shop)[2]


@pytest.mark.parametrize(
    ("forward", "inverse"),
    [
        ("DEPENDS_ON", "DEPENDENCY_OF"),
        ("CONTAINS", "CONTAINED_BY"),
        ("DESCRIBES", "DESCRIBED_BY"),
        ("GENERATED_FROM", "GENERATES"),
        ("DESCENDANT_OF", "ANCESTOR_OF"),
        ("HAS_PREREQUISITE", "PREREQUISITE_FOR"),
    ],
)
def test_spdx_inverses_give_one_edge(forward, inverse):
    related = [f"SPDXRef-1 {forward} SPDXRef-2", f"SPDXRef-2 {inverse} SPDXRef-1"]
    assert whole(spdx("urn:x", [SHOP, LOG], related))[1] == [(SHOP, forward, LOG)]


def test_both_obo_formats_agree_on_a_converted_ontology(tmp_path):
    fastobo.dump_graph(
        fastobo.loads(files.OBO.replace("is_a: X:1\n", "")), str(tmp_path / "x.json")
    )
    assert typed_edges(read_edges(tmp_path / "x.json")) == files.ANATOMY
    nodes, _, said = whole(files.OBO)
    assert "X:4" not in nodes and "1 term marked as obsolete" in said


def test_rdf_counts_what_it_leaves_out():
    assert "4 triples, of which 2 had a literal and 2 a blank node" in whole(files.TURTLE)[2]


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize(
    "write", [nx.write_gml, nx.write_gexf, nx.write_graphml, nx.nx_agraph.write_dot]
)
def test_what_networkx_writes_reads_back(tmp_path, write, directed):
    graph = nx.gnm_random_graph(30, 80, seed=1, directed=directed)
    graph = nx.relabel_nodes(graph, lambda number: f'né "{number}" & [co]')
    write(graph, str(tmp_path / "graph"))
    assert sorted(pairs(read_edges(tmp_path / "graph"))) == sorted(graph.to_directed().edges)


def test_labels_that_repeat_are_not_keys():
    nodes, edges, said = whole(files.yed("init", "init", "log"))
    assert edges[0] == ("n0", None, "n1") and nodes["n1"] == {"label": "init"}
    assert "2 nodes have the label 'init'" in said


def test_dot_follows_the_arrows_that_are_drawn():
    text = "digraph { a -> b [dir=back label=<<b>}</b>>]; a -> z [style=invis] } graph { p -- q }"
    assert sorted(pairs(read(text))) == [("b", "a"), ("p", "q"), ("q", "p")]
    assert typed_edges(read(files.DOT.replace("\n", "\r"))) == files.DRAWN
    assert pairs(read('digraph { "%3" -> "x" + "y" }')) == [("%3", "xy")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("digraph { a -> b; b -> }", "not valid DOT.*line 1"),
        ("digraph { a -> b }\n\ndigraph { c ->", "not valid DOT.*line [34]"),
        ("digraph { a -> 2nd }", "badly delimited number"),
        (files.TURTLE + "x:leg y:of x:body .", "not valid RDF.*line 5"),
        (files.OBO.replace("part_of X:1", "part_of"), "not valid OBO: line 11"),
        (files.GML[:-3], "not valid GML"),
        (files.CYCLONEDX[:-30], "not valid JSON"),
        (files.CYCLONEDX.replace('"bom-ref": "3"', '"bom-ref": "2"'), "bom-ref '2'"),
        (files.SPDX_TAGS.replace("</text>", ""), "<text> on line 6"),
        (json.dumps([*files.APOC_NODES, files.APOC_NODES[0] | {"id": "9"}]), "2 nodes have key"),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_file_is_refused_without_useless_advice(text, message):
    with pytest.raises(LoadError, match=message) as refusal:
        read(text, skip_bad=True)
    assert "--skip-bad" not in str(refusal.value) and "--source" not in str(refusal.value)


@pytest.mark.parametrize(
    ("name", "library"), [("obo", "fastobo"), ("turtle", "pyoxigraph"), ("dot", "pygraphviz")]
)
def test_a_missing_library_is_named_with_its_command(monkeypatch, name, library):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(LoadError, match=rf'{library}.*pip install "\.\[formats\]"'):
        read(GRAPHS[name][0])


def test_nothing_in_a_file_causes_a_fetch():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/more"
        assert len(read(files.OBO.replace("ontology: x", f"import: {url}"))) == 2
        assert len(read(f"<urn:x> <http://www.w3.org/2002/07/owl#imports> <{url}> .")) == 1
        assert len(read(f'digraph {{ a [image="{url}"]; a -> b }}')) == 1
        assert len(read(f'<!DOCTYPE gexf SYSTEM "{url}">{files.GEXF}')) == 4
        with pytest.raises(LoadError):
            read(files.RDF_XML.replace('"urn:x:"', f'SYSTEM "{url}"'))
        assert select.select([listener], [], [], 0)[0] == []
