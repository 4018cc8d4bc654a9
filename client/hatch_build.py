"""Puts the Python source of the full package into the client's wheel, without the plugin."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

SOURCE_SUFFIXES = {".py", ".pyi", ".typed"}


class SourceHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        source = Path(self.root).parent / "plugin"
        for file in (source / "hopcut").rglob("*"):
            if file.suffix in SOURCE_SUFFIXES:
                build_data["force_include"][str(file)] = file.relative_to(source).as_posix()
