"""The local server, its downloads, and the jar's installation."""

import json
import os
import socket
import stat
import subprocess

import psutil
import pytest

import hopcut
from hopcut.server.local import LocalServer
from servers import HOPCUT, VERSION, eventually, run_cli, starting_quickly


@pytest.fixture
def local(tmp_path, monkeypatch):
    monkeypatch.setenv("HOPCUT_HOME", str(tmp_path / "my home"))
    with starting_quickly():
        yield LocalServer()
    LocalServer().stop()


@pytest.mark.every_release
def test_the_life_of_a_local_server(local):
    command = [*HOPCUT, "server", "start", "--neo4j", VERSION, "--json"]
    both = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(2)]
    first, second = (json.loads(process.communicate()[0]) for process in both)
    assert first == second and first["username"] == "neo4j" and first["watch"]

    server = psutil.Process(first["pid"])
    listening = [c.laddr for c in server.net_connections("inet") if not c.raddr]
    assert [(a.ip.removeprefix("::ffff:"), a.port) for a in listening] == [
        ("127.0.0.1", local.state().port)
    ]
    assert stat.S_IMODE(local.state_file.stat().st_mode) == 0o600
    assert first["password"] not in " ".join(server.cmdline()) + run_cli("server", "status").stdout
    assert "other options" in run_cli("server", "start", "--no-plugin", status=1).stderr
    with hopcut.connect() as db:
        db.load([("a", "b")])
        quiet = (
            "SHOW SETTINGS YIELD name, value WHERE name =~"
            " '.*(usage_report|fleet_discovery|fleet_manager).enabled' RETURN value"
        )
        assert {row[0] for row in db.driver.execute_query(quiet).records} == {"false"}
        eventually(
            lambda: db.driver.execute_query("CALL hopcut.internal.info()").records[0]["workerAlive"]
        )

    server.kill()
    eventually(lambda: not local.state().running)
    started = run_cli("load", "-", "--json", input="source,target\na,b\n")
    assert "starts its local Neo4j" in started.stderr
    assert json.loads(started.stdout)["nodes_added"] == 0
    running = [local.state().server[0], local.state().worker[0]]
    run_cli("server", "stop")
    assert not [
        pid
        for pid in running
        if psutil.pid_exists(pid) and psutil.Process(pid).status() != "zombie"
    ]


def test_a_process_id_that_now_belongs_to_someone_else_is_left_alone(local):
    local.home.mkdir()
    local.state_file.write_text(json.dumps({"password": "x", "server": [os.getpid(), 1.0]}))
    assert json.loads(run_cli("server", "stop", "--json").stdout) == {
        "running": False,
        "stopped": False,
    }


def test_a_port_in_use(local):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert (
            f"Port {port} cannot be used"
            in run_cli("server", "start", "--port", port, status=1).stderr
        )
    assert local.state() is None
