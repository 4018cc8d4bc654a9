"""The container files, and what the package does not need."""

import os
import re
import shutil
import subprocess
import sys
import tomllib

import pytest
import yaml

from hopcut.server.releases import NEO4J_VERSION
from paths import ROOT
from servers import VERSION, ContainerServer


def test_the_loaders_need_no_data_frame_library(tmp_path):
    for library in ("pandas", "polars", "networkx"):
        (tmp_path / f"{library}.py").write_text("raise ImportError")
    code = "import hopcut_loaders; print(len(hopcut_loaders.read_edges([(1, 2)])))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True) == "1\n"


def test_the_client_needs_only_what_the_full_package_needs():
    full, client = (
        tomllib.loads((folder / "pyproject.toml").read_text())["project"]
        for folder in (ROOT, ROOT / "client")
    )
    assert set(client["dependencies"]) < set(full["dependencies"])
    assert client["requires-python"] == full["requires-python"]


def test_the_compose_file_has_no_default_password_and_publishes_on_loopback():
    services = yaml.safe_load((ROOT / "docker" / "compose.yaml").read_text())["services"]
    dockerfile = (ROOT / "docker" / "Dockerfile").read_text()
    assert f"NEO4J_VERSION={NEO4J_VERSION}" in dockerfile and dockerfile.count("HEALTHCHECK") == 2
    for service in services.values():
        assert re.search(rf"^FROM \S+:\S+ AS {service['build']['target']}$", dockerfile, re.M)
        assert any("${NEO4J_PASSWORD:?" in value for value in service["environment"].values())
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", ()))


def test_the_test_container_is_pinned_and_mounts_the_jar(tmp_path, monkeypatch):
    # Only its settings are read, so it needs no engine to talk to.
    monkeypatch.setattr("testcontainers.core.container.DockerClient", lambda **_: None)
    container = ContainerServer(tmp_path, jar=True).container()
    container._configure()
    assert container.image == f"neo4j:{VERSION}-community"
    assert container.volumes[str(tmp_path)]["bind"] == "/plugins" and list(
        tmp_path.glob("hopcut-*.jar")
    )
    assert container.env["NEO4J_AUTH"] == f"neo4j/{container.password}"
    assert container.env["NEO4J_dbms_usage__report_enabled"] == "false"


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    """A file stands where each folder would go, since a test may run as root."""
    shutil.copytree(
        ROOT / "plugin" / "hopcut",
        tmp_path / "hopcut",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    for blocked in (tmp_path / "hopcut" / "graph" / "__pycache__", tmp_path / "home"):
        blocked.write_text("")
    homes = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(tmp_path / "home"))
    code = "from hopcut.graph import csr; print(csr.__file__, csr.empty(3).transposed().nodes)"
    printed = subprocess.check_output(
        [sys.executable, "-c", code], cwd=tmp_path, env=os.environ | homes, text=True
    )
    assert printed.startswith(str(tmp_path)) and printed.endswith(" 3\n")


@pytest.mark.parametrize("mounted", [False, True])
def test_the_images_start_script(tmp_path, mounted):
    """Run as the official entry point would source it, with a stand-in for neo4j-admin."""
    for folder in ("home/plugins", "volume"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "home/plugins/hopcut-0.2.0.jar").write_text("new")
    (tmp_path / "volume/hopcut-0.1.0.jar").write_text("old")
    script = (
        'set -eu; cmd=neo4j; neo4j_admin_cmd="printf %s|"; running_as_root() { false; }\n'
        f"NEO4J_HOME=home; {'NEO4J_server_directories_plugins=volume' * mounted}\n"
        f'HOPCUT_INITIAL_PASSWORD="-a/b c" . "{ROOT}/docker/before-start.sh"'
    )
    printed = subprocess.check_output(["bash", "-c", script], cwd=tmp_path, text=True)
    assert printed == "dbms|set-initial-password|--|-a/b c|"
    assert [jar.read_text() for jar in (tmp_path / "volume").iterdir()] == [
        "new" if mounted else "old"
    ]
