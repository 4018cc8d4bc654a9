"""Background processes that outlive the command that starts them."""

import subprocess
import sys
import time
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import psutil

# A process is known by its id and its age at boot, since ids are used again.
Handle = tuple[int, float]
DYING_SECONDS = 10


def spawn(command: Sequence[str], log: Path, environment: Mapping[str, str]) -> Handle:
    detach = 0
    if sys.platform == "win32":
        detach = subprocess.DETACHED_PROCESS | subprocess.CREATE_NEW_PROCESS_GROUP
    with log.open("ab") as output, warnings.catch_warnings():
        warnings.simplefilter("ignore", ResourceWarning)  # It is meant to keep running.
        pid = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            cwd=log.parent,
            env=environment,
            start_new_session=True,
            creationflags=detach,
        ).pid
    return pid, _started(psutil.Process(pid))


def _started(process: psutil.Process) -> float:
    # Linux derives the start from the boot time, which moves whenever the clock is set.
    return process.create_time() - (psutil.boot_time() if sys.platform == "linux" else 0)


def find(handle: Handle | None) -> psutil.Process | None:
    if handle is None:
        return None
    with suppress(psutil.Error):
        process = psutil.Process(handle[0])
        if abs(_started(process) - handle[1]) >= 0.5:
            return None
        if process.status() != psutil.STATUS_ZOMBIE:
            return process
        # A killed process shows as dead while its other threads still hold its port and locks.
        deadline = time.monotonic() + DYING_SECONDS
        while process.num_threads() > 1 and time.monotonic() < deadline:
            time.sleep(0.01)
    return None


def end(handle: Handle | None, patience: float) -> None:
    """Ask the process to stop, and after `patience` seconds make it."""
    for stop in (psutil.Process.terminate, psutil.Process.kill):
        if process := find(handle):
            with suppress(psutil.NoSuchProcess):
                stop(process)
        deadline = time.monotonic() + patience
        while find(handle) and time.monotonic() < deadline:
            time.sleep(0.05)
