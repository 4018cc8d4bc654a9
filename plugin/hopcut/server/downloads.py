"""Jars from a Maven repository, kept in the user's cache folder."""

import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import platformdirs
from filelock import FileLock

from hopcut.errors import HopcutError, UsageError
from hopcut.progress import SILENT, Progress

NEO4J_VERSION = "5.26.30"
# The releases that the tests run, by their short names.
NEO4J_RELEASES = {"5": NEO4J_VERSION, "5.26": NEO4J_VERSION, "2026.08": "2026.08.1"}
PARALLEL_DOWNLOADS = 8
TIMEOUT_SECONDS = 60


def supported(version: str) -> bool:
    match = re.match(r"(\d+)\.(\d+)", version)
    return match is not None and (int(match[1]), int(match[2])) >= (5, 26)


def neo4j_release(version: str) -> str:
    release = NEO4J_RELEASES.get(version, version)
    if not (re.fullmatch(r"\d+\.\d+\.\d+", release) and supported(release)):
        raise UsageError(
            f"Neo4j {version!r} is not supported. Use 5.26, 2026.08, or a full version from 5.26.0."
        )
    return release


def fetch_neo4j(version: str, progress: Progress = SILENT) -> Path:
    return fetch(f"org.neo4j:neo4j:{version}", progress)


def fetch(coordinate: str, progress: Progress = SILENT) -> Path:
    """A folder with an artifact's jar and all it depends on. It appears whole or not at all."""
    cache = Path(os.environ.get("HOPCUT_CACHE") or platformdirs.user_cache_dir("hopcut"))
    name = "-".join(coordinate.split(":")[1:])
    folder = cache.absolute() / name
    if folder.is_dir():
        return folder
    cache.mkdir(parents=True, exist_ok=True)
    with FileLock(cache / "downloads.lock"):
        if not folder.is_dir():
            progress.say(f"Downloading {name} into {cache}. This happens once.")
            try:
                jars = _download(coordinate, cache / "repository", progress)
            except (OSError, RuntimeError, ValueError, SyntaxError) as error:
                raise HopcutError(
                    f"Could not download {name} ({_cause(error)}). Check the version and the "
                    "network, or name a mirror in HOPCUT_MAVEN_REPOSITORY, and try again."
                ) from error
            partial = Path(tempfile.mkdtemp(dir=cache))
            for jar in jars:
                shutil.move(jar, partial / f"{jar.parents[2].name}-{jar.name}")
            partial.rename(folder)
    return folder


def _cause(error: Exception) -> str:
    return str(error) if type(error) is OSError else type(error).__name__


def _download(coordinate: str, repository: Path, progress: Progress) -> list[Path]:
    # Late, like numba: a question would wait for its HTTP library to load.
    from jgo.constants import MAVEN_CENTRAL_URL
    from jgo.maven import MavenContext, PythonResolver

    remote = (os.environ.get("HOPCUT_MAVEN_REPOSITORY") or MAVEN_CENTRAL_URL).rstrip("/")
    resolver = PythonResolver()
    # jgo's own download leaves a broken file in the cache if it is interrupted.
    resolver.download = _whole_downloader(remote)
    context = MavenContext(resolver=resolver, repo_cache=repository, remote_repos={"main": remote})
    with progress.stage("Listing the jars"):
        direct, indirect = resolver.resolve([context.create_dependency(coordinate)])
    wanted = {
        dependency.artifact.key: dependency.artifact
        for dependency in (*direct, *indirect)
        if dependency.scope in (None, "compile", "runtime") and dependency.type == "jar"
    }
    jars = []
    with (
        progress.stage("Downloading", len(wanted)) as advance,
        ThreadPoolExecutor(PARALLEL_DOWNLOADS) as pool,
    ):
        for jar in pool.map(lambda artifact: artifact.resolve(), wanted.values()):
            jars.append(jar)
            advance(1)
    return jars


def _whole_downloader(remote: str) -> Callable[[Any], Path]:
    from jgo.util import http

    def download(artifact: Any) -> Path:
        url = f"{remote}/{artifact.component.path_prefix.as_posix()}/{artifact.filename}"
        response = http.get(url, timeout=TIMEOUT_SECONDS)
        if response.status_code != 200:
            raise OSError(f"HTTP {response.status_code} for {artifact.filename}")
        if artifact.filename.endswith(".jar"):
            checksum = http.get(url + ".sha1", timeout=TIMEOUT_SECONDS)
            if (
                checksum.ok
                and hashlib.sha1(response.content).hexdigest() not in checksum.text.lower()
            ):
                raise OSError(f"wrong checksum for {artifact.filename}")
        target: Path = artifact.cached_path
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(target.name + ".part")
        partial.write_bytes(response.content)
        return partial.replace(target)

    return download
