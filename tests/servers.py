"""What tests do with a server, whether it is local or in a container."""

import json
import os
import secrets
import signal
import subprocess
import time
from collections import Counter
from contextlib import contextmanager

import pytest

import class_archive
import hopcut
from commands import HOPCUT as HOPCUT
from commands import run_cli as run_cli
from hopcut.server import local, plugin, processes
from hopcut.server.local import LocalServer
from hopcut.server.releases import neo4j_release

VERSION = neo4j_release(os.environ.get("HOPCUT_TEST_NEO4J", "5.26"))


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.03)
    return result


@contextmanager
def starting_quickly(long_lived=False):
    """For whatever starts a local server meanwhile."""
    options = f"{os.environ.get('HOPCUT_JAVA_OPTIONS', '')} {class_archive.java_option(VERSION)}"
    if long_lived:
        options += f" {class_archive.OPTIMISING_JVM}"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOPCUT_JAVA_OPTIONS", options)
        # Each test changes the statistics, for which Neo4j would plan every statement again.
        patch.setitem(local.SETTINGS, "dbms.cypher.min_replan_interval", "5m")
        yield


class Server:
    schema_kept_for = None

    def __init__(self, home, jar, settings=None, long_lived=False):
        self.home, self.jar, self.long_lived = home, jar, long_lived
        if settings:
            (home / "extra.conf").write_text(settings)
        self.local = LocalServer(home)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *error):
        self.db.close()
        self.local.stop()

    def start(self):
        state = self.start_again(self.jar)
        self.connect(state.uri, state.password)

    def start_again(self, jar=True):
        """After `local.stop()`. Unlike `restart`, it keeps the client that was connected."""
        self.jar = jar
        with starting_quickly(self.long_lived):
            return self.local.start(version=VERSION, with_plugin=jar, watch=False)

    def connect(self, uri, password):
        self.uri, self.password = uri, password
        self.env = {"NEO4J_URI": uri, "NEO4J_PASSWORD": password}
        self.db = hopcut.connect(uri, password=password)

    def restart(self, jar=True, settings=None, while_stopped=None, scheme="bolt"):
        self.__exit__()
        (self.home / "extra.conf").unlink(missing_ok=True)
        if settings:
            (self.home / "extra.conf").write_text(settings)
        if while_stopped:
            while_stopped()
        state = self.start_again(jar)
        self.connect(state.uri.replace("bolt", scheme), state.password)

    def as_new(self):
        untouched = self.jar and not (self.home / "extra.conf").exists()
        return untouched and self.local.state().running and self.info()["listening"]

    def kill(self):
        processes.find(self.local.state().server).kill()
        eventually(lambda: not self.local.state().running)

    def run(self, query, /, **parameters):
        found = self.db.driver.execute_query(query, parameters)
        return found.records

    def value(self, query, /, **parameters):
        return self.run(query, **parameters)[0][0]

    def emptied(self, keep_schema_for=None):
        """Constraints and indexes stay if the last call gave the same `keep_schema_for`."""
        self.run("MATCH (n) DETACH DELETE n")
        if keep_schema_for is None or keep_schema_for != self.schema_kept_for:
            for index, constraint in self.run("SHOW RANGE INDEXES YIELD name, owningConstraint"):
                self.run(
                    f"DROP CONSTRAINT `{constraint}`" if constraint else f"DROP INDEX `{index}`"
                )
        self.schema_kept_for = keep_schema_for
        return self

    def contents(self):
        """Everything that the database holds, in a form that can be compared."""
        nodes = self.run("MATCH (n) RETURN elementId(n), labels(n), properties(n)")
        edges = self.run(
            "MATCH (a)-[r]->(b) RETURN elementId(r), elementId(a), type(r), elementId(b),"
            " properties(r)"
        )
        schema = self.run("SHOW INDEXES YIELD name")
        return Counter(
            json.dumps(list(row), sort_keys=True, default=repr) for row in (*nodes, *edges, *schema)
        )

    def edges(self, type="LINK"):
        return sorted(
            tuple(row) for row in self.run(f"MATCH (a)-[:{type}]->(b) RETURN a.key, b.key")
        )

    def add(self, source, target):
        self.run(
            "MERGE (a:Node {key: $a}) MERGE (b:Node {key: $b}) CREATE (a)-[:LINK]->(b)",
            a=source,
            b=target,
        )

    def remove(self, source, target):
        self.run("MATCH (:Node {key: $a})-[r:LINK]->(:Node {key: $b}) DELETE r", a=source, b=target)

    def info(self):
        return self.run("CALL hopcut.internal.info()")[0]

    def blocked_transactions(self):
        """A wait for a lock inside a commit shows only as that commit going on."""
        return self.value(
            "SHOW TRANSACTIONS YIELD status, statusDetails "
            "WHERE status STARTS WITH 'Blocked' OR statusDetails = 'Committing' RETURN count(*)"
        )

    def routes(self):
        """How many calls were answered each way, over all indexes."""
        query = "CALL hopcut.stats() YIELD fromImage, fromStore, live "
        [row] = self.run(query + "RETURN sum(fromImage), sum(fromStore), sum(live)")
        return Counter(dict(zip(("image", "store", "live"), row, strict=True)))

    @contextmanager
    def answering_from(self, *ways):
        before = self.routes()
        yield
        assert set(self.routes() - before) == set(ways)

    def cli(self, *arguments, env=None, **settings):
        return run_cli(*arguments, env=self.env | (env or {}), **settings)

    def json(self, *arguments, **settings):
        return json.loads(self.cli(*arguments, "--json", **settings).stdout)

    def spawn(self, *arguments, **settings):
        return subprocess.Popen(
            [*HOPCUT, *map(str, arguments)],
            env=os.environ | self.env,
            # A shell starts background jobs with Ctrl-C ignored, and children inherit that.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            **settings,
        )


class ContainerServer(Server):
    def container(self):
        from testcontainers.community.neo4j import Neo4jContainer

        made = Neo4jContainer(
            f"neo4j:{VERSION}-community", username="neo4j", password=secrets.token_hex(12)
        )
        made.with_env("NEO4J_dbms_usage__report_enabled", "false")
        if not VERSION.startswith("5."):
            made.with_env("NEO4J_server_fleet__discovery_enabled", "false")
            made.with_env("NEO4J_dbms_fleet__manager_enabled", "false")
        # Docker would otherwise publish the port on every interface.
        made.ports = {"7687": ("127.0.0.1", None)}
        if self.jar:
            self.home.chmod(0o755)  # for the image's own user
            plugin.install(self.home)
            made.with_volume_mapping(str(self.home), "/plugins")
        return made

    def start(self):
        self.running = self.container().start()
        self.connect(self.running.get_connection_url(), self.running.password)

    def __exit__(self, *error):
        self.db.close()
        self.running.stop()
