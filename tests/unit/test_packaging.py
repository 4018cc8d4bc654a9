"""The container files, and what the package does not need."""

import re
import subprocess
import sys

import yaml

from hopcut.server.downloads import NEO4J_VERSION
from paths import ROOT
from servers import VERSION, ContainerServer


def test_the_loaders_need_no_data_frame_library(tmp_path):
    for library in ("pandas", "polars", "networkx"):
        (tmp_path / f"{library}.py").write_text("raise ImportError")
    code = "import hopcut_loaders; print(len(hopcut_loaders.read_edges([(1, 2)])))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True) == "1\n"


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
