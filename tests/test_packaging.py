"""The wheel, the container files, and the direction of imports."""

import ast
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import yaml

from hopcut.server.downloads import NEO4J_VERSION
from oracle import chain
from servers import VERSION, ContainerServer

ROOT = Path(__file__).parent.parent
MAY_IMPORT = {
    "graph": {"graph", "errors"},
    "modes": {"graph", "modes", "errors", "progress"},
    "store": {"graph", "modes.bounds", "store", "server.downloads", "errors", "progress"},
    "server": {"server", "errors", "progress"},
}


def test_the_wheel_runs_the_main_job_outside_the_checkout(jar, tmp_path):
    for name in ("plugin", "loaders", "procedures"):
        shutil.copytree(
            ROOT / name,
            tmp_path / "source" / name,
            ignore=shutil.ignore_patterns("*.jar", "__pycache__"),
        )
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, tmp_path / "source")
    subprocess.run(
        [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "./source"],
        cwd=tmp_path,
        check=True,
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {"hopcut/server/hopcut.jar", "hopcut/py.typed", "hopcut_loaders/reader.py"} <= set(
            wheel.namelist()
        )
        wheel.extractall(tmp_path / "site")
    code = (
        f"import hopcut; db = hopcut.connect(); db.load({chain(3)}); print(hopcut.__file__,"
        " db.build('q', 'LINK', hops=4).reaches('n0', 'n3'))"
    )
    environment = os.environ | jar.env | {"PYTHONPATH": str(tmp_path / "site")}
    printed = subprocess.check_output(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True
    )
    assert printed.startswith(str(tmp_path / "site")) and printed.endswith(" True\n")


def imports_of(folder):
    nodes = (
        node
        for file in folder.rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
    )
    return {
        f"{n.module}.{name.name}"
        for n in nodes
        if isinstance(n, ast.ImportFrom)
        for name in n.names
    }


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_point_one_way(layer):
    ours = [
        name
        for name in imports_of(ROOT / "plugin" / "hopcut" / layer)
        if name.startswith("hopcut.")
    ]
    assert [
        n for n in ours if not n.startswith(tuple(f"hopcut.{m}." for m in MAY_IMPORT[layer]))
    ] == []


def test_the_loaders_know_nothing_of_hopcut_and_need_no_data_frame_library(tmp_path):
    roots = {name.partition(".")[0] for name in imports_of(ROOT / "loaders" / "hopcut_loaders")}
    assert not roots & {"hopcut", "neo4j"}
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
