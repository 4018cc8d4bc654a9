"""The wheel, outside the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

from oracle import chain
from paths import ROOT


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
