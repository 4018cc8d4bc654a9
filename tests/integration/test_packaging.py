"""The full package, installed by pip into an environment of its own."""

import shutil

import pytest

from environments import Environment
from paths import ROOT

pytestmark = pytest.mark.thorough


@pytest.mark.timeout(900)
def test_the_full_package_runs_the_main_job_outside_the_checkout(jar, tmp_path):
    source = tmp_path / "source"
    for name in ("plugin", "loaders", "procedures"):
        built = shutil.ignore_patterns("*.jar", "__pycache__", "target")
        shutil.copytree(ROOT / name, source / name, ignore=built)
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, source)
    full = Environment(tmp_path)
    full.install("--no-compile", source)
    shutil.rmtree(source)

    assert list(tmp_path.glob("venv/lib/*/site-packages/hopcut/py.typed"))
    (tmp_path / "plugins").mkdir()
    full.run("hopcut", "plugin", "install", "plugins")
    assert list(tmp_path.glob("plugins/hopcut-*.jar"))
    (tmp_path / "edges.csv").write_text("source,target\na,b\nb,c\nc,d\n")
    for command in ("load edges.csv", "build q --type LINK --hops 4", "reaches q a d"):
        done = full.run("hopcut", *command.split(), env=jar.env)
    assert done.stdout == "true\n"
