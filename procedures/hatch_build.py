"""Compiles the procedures into the wheel, so that installing needs no JDK."""

import runpy
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class JarHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        sys.path.insert(0, str(root / "plugin"))
        jar = runpy.run_path(str(root / "procedures" / "build.py"))["build_jar"]()
        build_data["artifacts"].append("/" + jar.relative_to(root).as_posix())
