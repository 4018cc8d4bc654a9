"""Putting the jar into a plugins folder."""

import os
import shutil
import zipfile

import hopcut
from hopcut.server import plugin
from servers import run_cli


def test_plugin_install_replaces_older_jars_and_no_others(tmp_path):
    folder = tmp_path / "plugins"
    folder.mkdir()
    shutil.copy(plugin.JAR, folder / "renamed.jar")
    zipfile.ZipFile(folder / "hopcut-extras.jar", "w").close()
    assert "restart Neo4j" in run_cli("plugin", "install", folder).stdout
    assert sorted(os.listdir(folder)) == [f"hopcut-{hopcut.__version__}.jar", "hopcut-extras.jar"]
    assert "Did you mean" in run_cli("plugin", "install", tmp_path, status=1).stderr


def test_a_newer_jar_is_replaced_only_by_force(tmp_path):
    with zipfile.ZipFile(tmp_path / "renamed.jar", "w") as jar:
        jar.writestr("hopcut/api/Procedures.class", "")
        jar.writestr("META-INF/MANIFEST.MF", "Implementation-Version: 0.10.0\r\n")
    assert "--force" in run_cli("plugin", "install", tmp_path, status=1).stderr
    assert [file.name for file in tmp_path.iterdir()] == ["renamed.jar"]
    run_cli("plugin", "install", tmp_path, "--force")
    assert [file.name for file in tmp_path.iterdir()] == [f"hopcut-{hopcut.__version__}.jar"]
