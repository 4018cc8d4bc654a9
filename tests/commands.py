"""Runs the `hopcut` command in the test's own process, which spares a second of imports."""

import logging
import signal
import subprocess
import sys
import warnings
from contextlib import chdir, contextmanager

import pytest
from click.testing import CliRunner

from hopcut.cli.main import main

# For tests whose subject is the process: its signals, its terminal, or what it imports.
HOPCUT = [sys.executable, "-m", "hopcut"]


def run_cli(*arguments, status=0, env=None, input=None, cwd="."):
    """An exception that escapes the command would be a traceback, and so fails the test."""
    arguments = ["hopcut", *map(str, arguments)]
    with (
        chdir(cwd),
        CliRunner().isolation(input, env) as (stdout, stderr, _),
        _as_a_process_of_its_own(arguments),
    ):
        with pytest.raises(SystemExit) as exited:
            main()
        sys.stdout.flush()
        sys.stderr.flush()
        printed = [each.getvalue().decode().replace("\r\n", "\n") for each in (stdout, stderr)]
    done = subprocess.CompletedProcess(arguments, exited.value.code or 0, *printed)
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stderr
    return done


@contextmanager
def _as_a_process_of_its_own(arguments):
    """Warnings and logs reach standard error, as they do outside pytest, and nothing is kept."""
    on_termination = signal.getsignal(signal.SIGTERM)
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings():
        patch.setattr(sys, "argv", arguments)
        patch.setattr("setproctitle.setproctitle", lambda title: None)
        patch.setattr(logging.root, "handlers", [])
        for library in ("neo4j", "distributed"):
            patch.setattr(logging.getLogger(library), "handlers", [])
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = lambda message, *_: print(message, file=sys.stderr)
        try:
            yield
        finally:
            signal.signal(signal.SIGTERM, on_termination)
