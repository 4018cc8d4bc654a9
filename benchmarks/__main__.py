"""Runs the benchmarks. With the real graphs it rewrites their tables in docs/performance.md and
benchmarks/results.md. With no folder it runs on generated graphs, and only prints.
"""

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
    "peers",
    "whole",
    "rows",
    "tenants",
    "rivals",
    "fallbacks",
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


PAGES = (DOCS / "performance.md", Path(__file__).with_name("results.md"))


def replace_section(name: str, text: str) -> None:
    start, end = f"<!-- {name} -->", f"<!-- end of {name} -->"
    for page in PAGES:
        before, found, rest = page.read_text("utf-8").partition(start)
        if found:
            page.write_text(f"{before}{start}\n{text}\n{end}{rest.partition(end)[2]}", "utf-8")
            return
    raise SystemExit(f"No page has the section {name}.")


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = model[1] if model else platform.machine()
    return (
        f"The latest run was on {os.cpu_count()} cores of {processor}, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}, Python "
        f"{platform.python_version()}, Neo4j {NEO4J_VERSION}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="the folder of real graphs")
    parser.add_argument("--only", nargs="+", choices=NAMES, default=NAMES)
    arguments = parser.parse_args()
    if arguments.data and not (arguments.data / "git-history.csv.gz").is_file():
        parser.error(f"{arguments.data} does not hold the graphs that benchmarks/results.md lists")
    if not arguments.data:
        print("Each graph's name stands for a generated graph of about its kind and size.\n")
    for name in arguments.only:
        section = Section(draws=bool(arguments.data))
        import_module(f"benchmarks.{name}").run(arguments.data or Path(os.devnull), section)
        text = section.finish()
        if arguments.data:
            replace_section(name, text)
            replace_section("machine", machine())


if __name__ == "__main__":
    main()
