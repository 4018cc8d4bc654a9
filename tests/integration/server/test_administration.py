"""What administrators do to a server, with the commands that the docs give."""

import asyncio
import shutil
import ssl

import neo4j
import networkx as nx
import pytest

import hopcut
from neo4j_tools import apoc_installed, shell, write_certificate
from oracle import assert_all_pairs, chain
from paths import blocks
from servers import eventually

pytestmark = pytest.mark.thorough

LINE = chain(30)


def documented(page, words):
    [text] = [text for _, text in blocks(f"docs/{page}.md") if words in text]
    return text


def test_the_offline_import(spare_to_restart, tmp_path):
    server, edges = spare_to_restart, [*chain(300), ("n200", "n100"), ("root", "n5")]
    rows = "".join(f"{a},{b}\n" for a, b in [("source", "target"), *edges])
    (tmp_path / "edges.csv").write_text(rows)

    def import_into_a_new_server():
        shutil.rmtree(server.local.neo4j_home / "data")
        for step in ("--admin-index", "database import full"):
            shell(documented("scaling", step), server, tmp_path)

    server.restart(while_stopped=import_into_a_new_server)
    assert server.edges("DEPENDS") == sorted(edges)
    server.run(documented("scaling", "CREATE CONSTRAINT"))
    assert "--adopt" in server.cli("build", "deps", "--type", "DEPENDS", status=1).stderr
    built = server.json(*documented("scaling", "--adopt").split()[1:])
    assert built["shortcuts"] > 300 and (built["added"], built["removed"]) == (0, 0)
    asked = server.cli("reaches", "deps", "root", "n300")
    assert (asked.stdout, asked.stderr) == ("true\n", "") and server.db.index("deps").verify()


@pytest.mark.every_driver
def test_open_clients_and_the_worker_outlive_a_dump_and_a_load(spare, tmp_path):
    spare.db.load(LINE)
    linked, packed = spare.db.build("q", "LINK"), spare.db.build("p", "LINK", store="packed")
    spare.remove("n9", "n10")
    graph = nx.DiGraph(spare.edges())

    def while_stopped(command):
        spare.local.stop()
        shell(documented("operations", command), spare, tmp_path)
        spare.start_again()

    # Whoever waited for a lost bookmark would now wait for longer than the test may take.
    (spare.home / "extra.conf").write_text("db.transaction.bookmark_ready_timeout=1h\n")
    while_stopped("database dump")
    routed = spare.uri.replace("bolt:", "neo4j:")
    with (
        asyncio.Runner() as loop,
        hopcut.connect(routed, password=spare.password) as writer,
        spare.spawn("watch", "--quiet-seconds", 0.2) as worker,
    ):
        try:
            reader = loop.run(_connected(spare))
            writer.load(chain(50))
            eventually(lambda: {each.state for each in spare.db.list()} == {"fresh"})
            asynchronous = loop.run(reader.index("q"))
            assert loop.run(asynchronous.reaches("n0", "n50")) and packed.reaches("n0", "n50")

            while_stopped("database load")
            assert_all_pairs(linked, graph)
            assert_all_pairs(packed, graph)
            assert not loop.run(asynchronous.reaches("n0", "n30"))
            loop.run(reader.close())
            writer.build("new", "LINK")
            eventually(lambda: {each.state for each in spare.db.list()} == {"fresh"})
            assert spare.edges() == sorted(graph.edges) and linked.verify() and packed.verify()
        finally:
            worker.terminate()


async def _connected(server):
    return await hopcut.connect_async(server.uri, password=server.password)


def test_tls(spare_to_restart):
    server = spare_to_restart
    certificate = write_certificate(server.local.neo4j_home / "certificates" / "bolt")
    server.restart(
        settings="server.bolt.tls_level=REQUIRED\ndbms.ssl.policy.bolt.enabled=true\n"
        "dbms.ssl.policy.bolt.base_directory=certificates/bolt\n",
        scheme="bolt+ssc",
    )
    server.emptied().db.load(LINE)
    assert server.db.build("q", "LINK").reaches("n0", "n30")
    address = server.uri.partition("://")[2]
    assert (
        server.cli("reaches", "q", "n0", "n30", "-a", f"neo4j+ssc://{address}").stdout == "true\n"
    )
    for scheme in ("bolt", "bolt+s"):
        assert "+ssc" in server.cli("list", "-a", f"{scheme}://{address}", status=1).stderr
    trusting = {"SSL_CERT_FILE": str(certificate)}
    assert server.json("list", "-a", f"bolt+s://{address}", env=trusting)[0]["name"] == "q"
    context = ssl.create_default_context(cafile=certificate)
    with neo4j.GraphDatabase.driver(
        f"bolt://{address}", auth=("neo4j", server.password), ssl_context=context
    ) as driver:
        assert hopcut.connect(driver).index("q").reaches("n0", "n30")


@pytest.fixture(scope="class")
def with_apoc(spare_server):
    with apoc_installed(spare_server):
        spare_server.restart(settings="dbms.security.procedures.unrestricted=apoc.*\n")
        yield spare_server
        spare_server.local.stop()


class TestBesideApoc:
    @pytest.fixture(params=["relationships", "packed"])
    def index(self, with_apoc, request):
        with_apoc.emptied(keep_schema_for=TestBesideApoc).db.load(LINE)
        return with_apoc.db.build("q", "LINK", "Node", store=request.param)

    def assert_follows(self, server, index):
        graph = nx.DiGraph(server.edges())
        assert set(graph.edges) != set(LINE) and index.status().state == "stale"
        assert_all_pairs(index, graph)
        index.refresh()
        assert index.verify()
        assert_all_pairs(index, graph)

    def test_batches_that_run_in_parallel(self, with_apoc, index):
        failed = with_apoc.value(
            "CALL apoc.periodic.iterate($each, $write, {batchSize: 3, parallel: true})"
            " YIELD failedBatches RETURN failedBatches",
            each="MATCH (n:Node) WITH collect(n) AS nodes UNWIND nodes AS n RETURN n",
            write="CREATE (n)-[:LINK]->(:Node {key: 'leaf of ' + n.key})",
        )
        assert failed == 0 and index.count_descendants("n0") == 61
        self.assert_follows(with_apoc, index)

    @pytest.mark.parametrize(
        "refactoring",
        [
            "mergeNodes([a, far], {properties: 'discard'})",
            "invert(r)",
            "to(r, far)",
            "setType(r, 'OTHER')",
        ],
    )
    def test_refactorings(self, with_apoc, index, refactoring):
        returned = "node" if refactoring.startswith("merge") else "output"
        with_apoc.run(
            "MATCH (a:Node {key: 'n5'})-[r:LINK]->(), (far:Node {key: 'n20'})"
            f" CALL apoc.refactor.{refactoring} YIELD {returned} RETURN count(*)"
        )
        self.assert_follows(with_apoc, index)

    def test_a_trigger_in_the_phase_that_the_docs_name(self, with_apoc):
        def on_system(query):
            with_apoc.db.driver.execute_query(query, database_="system")

        with_apoc.emptied().db.load([("curl", "libc6")], "Package", "DEPENDS")
        index = with_apoc.db.build("deps", "DEPENDS", "Package", store="packed")
        installed = "CALL apoc.trigger.list() YIELD name RETURN count(*)"
        on_system(documented("operations", "apoc.trigger.install"))
        try:
            eventually(lambda: with_apoc.value(installed))
            with_apoc.run("CREATE (:Package {key: 'zsh'})")
            eventually(lambda: ("zsh", "libc6") in with_apoc.edges("DEPENDS"))
            with with_apoc.answering_from("image"):
                assert index.descendants("zsh") == {"libc6"}
            assert index.status().pending == 1
        finally:
            on_system("CALL apoc.trigger.dropAll('neo4j')")
            eventually(lambda: not with_apoc.value(installed))

    def test_graphml_with_types_needs_a_packed_index_dropped_first(self, with_apoc):
        def export_and_import():
            with_apoc.run("CALL apoc.export.graphml.all('all.graphml', {useTypes: true})")
            with_apoc.emptied().run("CALL apoc.import.graphml('all.graphml', {readLabels: true})")

        with_apoc.emptied().db.load(LINE)
        with_apoc.db.build("q", "LINK", store="packed")
        with pytest.raises(neo4j.exceptions.ClientError, match=r"apoc\.import\.graphml"):
            export_and_import()
        with_apoc.emptied().db.load(LINE)
        with_apoc.db.build("q", "LINK", store="packed").drop()
        export_and_import()
        assert_all_pairs(with_apoc.db.build("q", "LINK", store="packed"), nx.DiGraph(LINE))
