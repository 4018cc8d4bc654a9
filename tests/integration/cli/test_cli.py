"""The command line, run as a user runs it."""

import os
import signal
import socket
import subprocess
import sys

import psutil
import pytest

from hopcut_loaders import read_edges
from oracle import chain
from servers import HOPCUT, eventually, run_cli

EDGES = (
    "from,to,scope\n"
    + "".join(f"{a},{b},5\n" for a, b in chain(9))
    + "n9,=1+1,5\nn1,n0,5\nn9,x,6\n"
)


def one_line(done):
    [line] = done.stderr.splitlines()
    assert done.stdout == ""
    return line


@pytest.mark.every_release
def test_a_whole_day(jar, tmp_path):
    assert jar.json("load", "-", input=EDGES)["relationships_added"] == 12
    assert "hub" in jar.cli("estimate", "--type", "LINK", "--mode", "hub").stdout
    built = jar.json("build", "deps", "--type", "LINK", "--label", "Node", "--where", "scope=5")
    assert {
        "name",
        "mode",
        "hops",
        "nodes",
        "edges",
        "shortcuts",
        "added",
        "removed",
        "timings",
    } <= set(built)
    assert jar.json("reaches", "deps", "n0", "n9")["reaches"] is True
    assert jar.cli("reaches", "deps", "n0", "x").stdout == "false\n"
    assert jar.cli("descendants", "deps", "n8").stdout == "key\n'=1+1\nn9\n"
    assert jar.json("ancestors", "deps", "n3", "--count") == {"count": 3}
    assert jar.cli("path", "deps", "n7", "n9", "--format", "table").stdout.split() == [
        "key",
        "n7",
        "n8",
        "n9",
    ]
    assert jar.json("pairs", "deps", "--source", "n5", "--target", "n1", "--target", "n6") == [
        {"source": "n5", "target": "n6"}
    ]
    assert jar.json("common-ancestors", "deps", "n4", "n5", "--lowest") == {
        "common_ancestors": ["n3"]
    }
    assert jar.json("cycles", "deps") == {"cycles": [["n0", "n1"]]}
    assert "HOPCUT_UP_DEPS" in jar.cli("cypher", "deps").stdout
    done = jar.cli("reaches", "deps", "--pairs", "-", input="source,target\nn0,n5\nzz,n1\nn5,n0\n")
    assert [line.split(",")[2] for line in done.stdout.splitlines()] == [
        "reaches",
        "true",
        "",
        "false",
    ]
    assert "Row 2: Unknown key 'zz'" in done.stderr

    jar.remove("n4", "n5")
    assert "1 change is pending" in jar.cli("status", "deps", "--check", status=1).stderr
    assert jar.json("verify", "deps", status=1)["counterexample"]
    assert jar.json("refresh", "deps")["removed"] > 0
    assert [(row["state"], row["pending"]) for row in jar.json("list")] == [("fresh", 0)]
    levels = {f["check"]: f["level"] for f in jar.json("doctor")["findings"]}
    assert levels.pop("worker") == "warning" and set(levels.values()) == {"ok"}
    assert jar.json("drop", "--all")["dropped"] == ["deps"]
    assert "hopcut" not in str(jar.contents()).lower()


def test_the_demo(jar, tmp_path):
    (tmp_path / "edges.csv").write_text(EDGES)
    found = jar.json("demo", tmp_path / "edges.csv")
    assert found["agree"] and found["edges"] == 12 and jar.value(found["query"]) is True
    assert found["answered_from"] == "image" and set(+jar.routes()) == {"image"}
    assert "before the build" in jar.cli("demo", tmp_path / "edges.csv").stdout
    before = jar.contents()
    (tmp_path / "loops.csv").write_text("source,target\na,a\n")
    assert "only self-loops" in jar.cli("demo", tmp_path / "loops.csv", status=1).stderr
    assert jar.contents() == before


def test_sync_asks_first(jar):
    jar.db.load(chain(5))
    refused = jar.cli("load", "-", "--sync", input="source,target\nn0,n1\n", status=1)
    assert "deletes 4 relationships and 4 nodes" in refused.stderr and len(jar.edges()) == 5
    jar.cli("load", "-", "--sync", "--yes", input="source,target\nn0,n1\n")
    assert jar.edges() == [("n0", "n1")]


def test_imported_shortcuts_are_adopted(jar, tmp_path):
    (tmp_path / "in.csv").write_text(EDGES)
    run_cli(
        "construct",
        "in.csv",
        "--admin-index",
        "deps",
        "--out",
        "admin.csv",
        "--nodes-out",
        "nodes.csv",
        cwd=tmp_path,
    )
    jar.db.load([tmp_path / "nodes.csv", tmp_path / "in.csv"])
    for row in read_edges(tmp_path / "admin.csv").to_pylist():
        jar.run(
            f"MATCH (a {{key: $source}}), (b {{key: $target}}) CREATE (a)-[:{row['type']}]->(b)",
            **row,
        )
    assert "--adopt" in jar.cli("build", "deps", "--type", "LINK", status=1).stderr
    built = jar.json("build", "deps", "--type", "LINK", "--adopt")
    assert built["added"] < built["shortcuts"] and jar.db.index("deps").verify()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("build x --type LINK --mode hbu", 2, "Did you mean 'hub'"),
        ("build x --type LINK --mode three --hops 4", 2, "only 3"),
        ("build x --typ LINK", 2, "--type"),
        ("reaches x a", 2, "two keys"),
        ("load nowhere.csv", 1, "does not exist"),
        ("status nothing", 1, "Unknown index 'nothing'"),
        ("list -p not-the-secret", 1, "refused the user name or password"),
        ("list -d elsewhere", 1, "NEO4J_DATABASE"),
        ("list -a http://localhost", 2, "not a Neo4j address"),
        ("list -a bolt://neo4j:not-the-secret@localhost", 2, "out of the URI"),
        ("list --env-file nowhere.env", 1, "Cannot read"),
        ("plugin install nowhere", 1, "not a folder"),
        ("server start --neo4j 4.4.0", 2, "not supported"),
    ],
)
def test_bad_input_gets_one_line(jar_server, arguments, status, message):
    line = one_line(jar_server.cli(*arguments.split(), status=status))
    assert message in line and "not-the-secret" not in line


def test_a_server_that_is_down_or_speaks_no_tls(jar_server):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        for uri in (
            f"neo4j://127.0.0.1:{closed.getsockname()[1]}",
            jar_server.uri.replace("bolt", "bolt+s"),
        ):
            assert "Cannot reach Neo4j" in one_line(jar_server.cli("list", "-a", uri, status=1))


def test_a_credentials_file(jar, tmp_path):
    (tmp_path / "aura.txt").write_text(
        "# Wait 60"
        f" seconds\nNEO4J_URI={jar.uri}\nNEO4J_USERNAME=neo4j\n"
        f"NEO4J_PASSWORD={jar.password}\nAURA_INSTANCEID=1\n"
    )
    assert run_cli("list", "--json", "--env-file", tmp_path / "aura.txt").stdout == "[]\n"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_is_asked_for_the_password(jar):
    import pty
    import termios

    ours, theirs = pty.openpty()
    process = subprocess.Popen(
        [*HOPCUT, "list", "-a", jar.uri],
        stdin=theirs,
        stdout=theirs,
        stderr=theirs,
        start_new_session=True,
    )
    shown = b""
    while b"password:" not in shown:
        shown += os.read(ours, 1000)
    eventually(lambda: not termios.tcgetattr(theirs)[3] & termios.ECHO)
    os.write(ours, jar.password.encode() + b"\n")
    assert process.wait() == 0
    assert jar.password.encode() not in os.read(ours, 1000)


def test_ctrl_c_stops_a_build_and_the_password_is_not_in_the_process_list(jar):
    jar.db.load(chain(3000))
    process = jar.spawn(
        "build",
        "q",
        "--type",
        "LINK",
        "--mode",
        "closure",
        "-p",
        jar.password,
        stderr=subprocess.PIPE,
        text=True,
    )
    eventually(lambda: jar.value("MATCH ()-[r:HOPCUT_HOP_Q]->() RETURN count(r)"))
    assert jar.db.status("q").state == "building"
    assert jar.password not in " ".join(psutil.Process(process.pid).cmdline())
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate()[1] and process.returncode == 130
    assert jar.db.status("q").state == "stale" and jar.db.index("q").reaches("n0", "n3000")


@pytest.mark.thorough
def test_a_build_on_a_dask_cluster(client, jar):
    jar.db.load(chain(100))
    built = jar.json(
        "build", "q", "--type", "LINK", "--mode", "peel", "--cluster", client.scheduler.address
    )
    assert built["shortcuts"] and jar.db.build("q", "LINK", mode="peel").result.added == 0
