"""The plugin's own tests, which need no server, no JDK and no Maven."""

import subprocess
import sys
from pathlib import Path

from hopcut.server.releases import NEO4J_VERSION
from procedures import build


def test_the_junit_tests_pass():
    command = [sys.executable, Path(build.__file__), "--test"]
    ran = subprocess.run(command, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout[-8000:] + ran.stderr[-4000:]


def test_the_plugin_is_compiled_against_the_release_that_the_local_server_runs():
    assert build.NEO4J_VERSION == NEO4J_VERSION
