"""A fresh virtual environment, which sees nothing of the checkout."""

import os
import subprocess
import sys
import venv


class Environment:
    def __init__(self, folder):
        self.folder, self.programs = folder, folder / "venv" / "bin"
        venv.create(folder / "venv", symlinks=True)
        self.variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    def install(self, *requirements, **variables):
        """With the tests' own pip, so that the environment holds only what was asked for."""
        pip = [sys.executable, "-m", "pip", "--python", self.programs / "python"]
        subprocess.run(
            [*pip, "install", "-q", *requirements], env=self.variables | variables, check=True
        )

    def run(self, program, *arguments, status=0, env=None):
        done = subprocess.run(
            [self.programs / program, *arguments],
            cwd=self.folder,
            env=self.variables | (env or {}),
            capture_output=True,
            text=True,
        )
        assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
        return done

    def megabytes(self):
        files = (self.folder / "venv" / "lib").rglob("*")
        return sum(file.stat().st_size for file in files if file.is_file()) / 1e6
