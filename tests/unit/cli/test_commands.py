"""What the command line does with no server."""

import os
import subprocess
import sys

from hopcut.cli.main import cli
from hopcut_loaders import read_edges
from oracle import chain
from servers import run_cli

EDGES = (
    "from,to,scope\n"
    + "".join(f"{a},{b},5\n" for a, b in chain(9))
    + "n9,=1+1,5\nn1,n0,5\nn9,x,6\n"
)


def test_construct_and_a_dry_run_need_no_database(tmp_path):
    (tmp_path / "in.csv").write_text(EDGES)
    assert "'n0' -> 'n1'" in run_cli("load", "in.csv", "--dry-run", cwd=tmp_path).stdout
    run_cli("construct", "in.csv", "--mode", "closure", "--out", "out.csv", cwd=tmp_path)
    assert {"source": "n0", "target": "=1+1"} in read_edges(tmp_path / "out.csv").to_pylist()
    run_cli("construct", "in.csv", "--admin-index", "deps", "--out", "admin.parquet", cwd=tmp_path)
    assert set(read_edges(tmp_path / "admin.parquet")["type"].to_pylist()) == {
        "HOPCUT_UP_DEPS",
        "HOPCUT_DOWN_DEPS",
    }
    assert os.listdir(os.environ["HOPCUT_HOME"]) == []


def test_every_command_takes_json():
    def commands(group):
        for command in group.commands.values():
            yield from commands(command) if hasattr(command, "commands") else [command]

    assert [c.name for c in commands(cli) if not any("--json" in p.opts for p in c.params)] == []


def test_help_and_completion_load_nothing_heavy():
    code = "import sys, hopcut.cli.main; print({'numpy', 'neo4j', 'pyarrow'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
    assert "_HOPCUT_COMPLETE" in run_cli("completion", "zsh").stdout
    words = {"_HOPCUT_COMPLETE": "bash_complete", "COMP_WORDS": "hopcut desc", "COMP_CWORD": "1"}
    assert "descendants" in run_cli(env=words).stdout
