"""The releases of Neo4j that hopcut runs on."""

import re

from hopcut.errors import UsageError

NEO4J_VERSION = "5.26.30"
# The releases that the tests run, by their short names.
NEO4J_RELEASES = {"5": NEO4J_VERSION, "5.26": NEO4J_VERSION, "2026.08": "2026.08.1"}


def supported(version: str) -> bool:
    match = re.match(r"(\d+)\.(\d+)", version)
    return match is not None and (int(match[1]), int(match[2])) >= (5, 26)


def neo4j_release(version: str) -> str:
    release = NEO4J_RELEASES.get(version, version)
    if not (re.fullmatch(r"\d+\.\d+\.\d+", release) and supported(release)):
        raise UsageError(
            f"Neo4j {version!r} is not supported. Use 5.26, 2026.08, or the full number of any"
            " release from 5.26.0 on, such as 2025.10.1."
        )
    return release
