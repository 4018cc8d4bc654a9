"""Runs the benchmarks, and rewrites their sections and plots in docs/performance.md."""

import argparse
import os
import platform
import re
from importlib import import_module
from pathlib import Path

import psutil

from benchmarks.reporting import DOCS, Section
from hopcut.server.releases import NEO4J_VERSION

NAMES = (
    "queries",
    "filters",
    "client",
    "changes",
    "pruning",
    "shapes",
    "stores",
    "grouping",
    "footprint",
    "families",
    "moving",
    "hub",
    "paper",
    "safety",
    "scale",
    "construction",
    "cluster",
)


def replace_section(name: str, text: str) -> None:
    page = DOCS / "performance.md"
    start, end = f"<!-- {name} -->", f"<!-- end of {name} -->"
    pattern = re.compile(f"{start}.*{end}", re.DOTALL)
    updated, found = pattern.subn(lambda _: f"{start}\n{text}\n{end}", page.read_text("utf-8"))
    if not found:
        raise SystemExit(f"{page} has no section {name}")
    page.write_text(updated, "utf-8")


def machine() -> str:
    """It is told under each part, since parts can be measured apart."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return (
        f"<sub>{os.cpu_count()} cores of {model[1] if model else platform.machine()}, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}, Python "
        f"{platform.python_version()}, Neo4j {NEO4J_VERSION}.</sub>"
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of real graphs")
    parser.add_argument("--only", nargs="+", choices=NAMES, default=NAMES)
    arguments = parser.parse_args()
    if not (arguments.data / "git-history.csv.gz").is_file():
        parser.error(f"{arguments.data} does not hold the graphs that docs/performance.md lists")
    for name in arguments.only:
        section = Section()
        import_module(f"benchmarks.{name}").run(arguments.data, section)
        replace_section(name, f"{section.finish()}\n\n{machine()}")


if __name__ == "__main__":
    main()
