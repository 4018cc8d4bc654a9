"""`limited.py BYTES SECONDS SCRIPT ARGUMENT...` runs a script with limited memory and time."""

import runpy
import sys
from contextlib import suppress

if __name__ == "__main__":
    memory, seconds, *sys.argv = sys.argv[1:]
    if sys.platform != "win32":
        import resource

        wanted = {
            resource.RLIMIT_DATA: int(memory),
            resource.RLIMIT_CPU: int(seconds),
            resource.RLIMIT_CORE: 0,
        }
        for kind, most in wanted.items():
            with suppress(ValueError, OSError):  # A lower limit is in force already.
                resource.setrlimit(kind, (most, most))
    runpy.run_path(sys.argv[0], run_name="__main__")
