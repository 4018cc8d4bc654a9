"""Holds the Java packages to their order, and Neo4j's kernel API to one of them."""

import re
from collections.abc import Iterator
from pathlib import Path

# Each may use those after it.
PACKAGES = ["api", "search", "passes", "image", "changes", "catalog", "neo4j"]
STABLE_API = ("org.neo4j.graphdb.", "org.neo4j.procedure.")


def faults(root: Path) -> Iterator[str]:
    for file in sorted(root.rglob("*.java")):
        own, text = file.parent.name, file.read_text("utf-8")
        if own not in PACKAGES:
            yield f"{file} is in none of the packages {', '.join(PACKAGES)}"
            continue
        for used in sorted(set(re.findall(r"\bhopcut\.([a-z0-9]+)\.[A-Z]", text))):
            if used not in PACKAGES[PACKAGES.index(own) :]:
                yield f"{file} uses hopcut.{used}, which lies above it"
        for used in re.findall(r"\borg\.neo4j\.[\w.]+", text):
            if own != "neo4j" and not used.startswith(STABLE_API):
                yield f"{file} uses {used}, which belongs in hopcut.neo4j"


if __name__ == "__main__":
    if found := list(faults(Path(__file__).parent / "src")):
        raise SystemExit("\n".join(found))
