"""Jars from a Maven repository, kept in the user's cache folder and verified before each use."""

import hashlib
import io
import json
import os
import re
import shutil
import time
import zipfile
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname
from xml.etree import ElementTree

import platformdirs
from filelock import FileLock

from hopcut.errors import HopcutError
from hopcut.progress import SILENT, Progress

PARALLEL_DOWNLOADS = 8
TIMEOUT_SECONDS = 60
PAUSES_SECONDS = (0.5, 2.0, 5.0)
CHECKSUMS = "checksums.json"
VERSION_RANGE = re.compile(rb"<version>\s*\[\s*(?P<lowest>[\w.-]+)[^<]*</version>")


class _DownloadError(Exception):
    """Its message is the cause."""


class _AbsentError(_DownloadError):
    pass


def fetch_neo4j(version: str, progress: Progress = SILENT) -> Path:
    return fetch(f"org.neo4j:neo4j:{version}", progress)


def fetch(coordinate: str, progress: Progress = SILENT) -> Path:
    """A folder with an artifact's jar and all it depends on. A damaged one is fetched again."""
    cache = Path(os.environ.get("HOPCUT_CACHE") or platformdirs.user_cache_dir("hopcut"))
    name = "-".join(coordinate.split(":")[1:])
    folder = cache.absolute() / name
    try:
        if not _whole(folder):
            cache.mkdir(parents=True, exist_ok=True)
            with FileLock(cache / "downloads.lock"):
                if not _whole(folder):
                    why = "Its copy there is damaged." if folder.exists() else "This happens once."
                    progress.say(f"Downloading {name} into {cache}. {why}")
                    _fill(folder, coordinate, progress)
    except _DownloadError as error:
        raise HopcutError(
            f"Could not download {name} ({error}). Check the version and the network, or name a"
            " mirror in HOPCUT_MAVEN_REPOSITORY, and try again."
        ) from error
    except OSError as error:
        raise HopcutError(
            f"Cannot use the cache folder {cache} ({error.strerror}). Set HOPCUT_CACHE to another."
        ) from error
    return folder


def _checksums(folder: Path) -> dict[str, int]:
    return {jar.name: zlib.crc32(jar.read_bytes()) for jar in folder.glob("*.jar")}


def _whole(folder: Path) -> bool:
    try:
        return bool(json.loads((folder / CHECKSUMS).read_bytes()) == _checksums(folder))
    except FileNotFoundError:
        # The first release kept no checksums, but a jar has its own.
        jars = list(folder.glob("*.jar"))
        return bool(jars) and all(_readable(jar.name, jar.read_bytes()) for jar in jars)
    except ValueError:
        return False


def _readable(name: str, content: bytes) -> bool:
    try:
        if name.endswith(".jar"):
            return zipfile.ZipFile(io.BytesIO(content)).testzip() is None
        return ElementTree.fromstring(content).tag.endswith("project")
    except (zipfile.BadZipFile, zlib.error, SyntaxError, ValueError, EOFError, RuntimeError):
        return False


def _fill(folder: Path, coordinate: str, progress: Progress) -> None:
    """It appears whole or not at all. An interrupted download leaves only verified files."""
    repository, partial = folder.with_name("verified"), folder.with_name(f"{folder.name}.part")
    try:
        jars = _download(coordinate, repository, progress)
    except (RuntimeError, ValueError, SyntaxError) as error:
        shutil.rmtree(repository, ignore_errors=True)
        raise _DownloadError(type(error).__name__) from error
    for leftover in (partial, folder):
        shutil.rmtree(leftover, ignore_errors=True)
    partial.mkdir()
    for jar in jars:
        shutil.move(jar, partial / f"{jar.parents[2].name}-{jar.name}")
    (partial / CHECKSUMS).write_text(json.dumps(_checksums(partial)))
    partial.rename(folder)
    shutil.rmtree(repository, ignore_errors=True)


def _download(coordinate: str, repository: Path, progress: Progress) -> list[Path]:
    # Late, like numba: a question would wait for its HTTP library to load.
    from jgo.constants import MAVEN_CENTRAL_URL
    from jgo.maven import MavenContext, PythonResolver

    remote = (os.environ.get("HOPCUT_MAVEN_REPOSITORY") or MAVEN_CENTRAL_URL).rstrip("/")
    resolver = PythonResolver()
    # jgo's own download leaves a broken file in the cache if it is interrupted.
    resolver.download = _downloader(remote)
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


def _downloader(remote: str) -> Callable[[Any], Path]:
    def download(artifact: Any) -> Path:
        url = f"{remote}/{artifact.component.path_prefix.as_posix()}/{artifact.filename}"
        target: Path = artifact.cached_path
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(target.name + ".part")
        content = _verified(url)
        if url.endswith(".pom"):
            # jgo cannot resolve a range such as [1.81,1.82). Its lowest version is always allowed.
            content = VERSION_RANGE.sub(rb"<version>\g<lowest></version>", content)
        partial.write_bytes(content)
        return partial.replace(target)

    return download


def _verified(url: str) -> bytes:
    for pause in PAUSES_SECONDS:
        try:
            return _verified_once(url)
        except _AbsentError:
            raise
        except _DownloadError:
            time.sleep(pause)
    return _verified_once(url)


def _verified_once(url: str) -> bytes:
    name, content = url.rpartition("/")[2], _get(url)
    # A description only lists what to fetch, and a second request for each would double the wait.
    if name.endswith(".jar"):
        try:
            stated = _get(url + ".sha1").decode(errors="replace").lower()
        except _AbsentError:
            stated = None  # A folder of copied jars may have none.
        if stated is not None and hashlib.sha1(content).hexdigest() not in stated:
            raise _DownloadError(f"wrong checksum for {name}")
        if stated is not None:
            return content
    if not _readable(name, content):
        raise _DownloadError(f"{name} is damaged")
    return content


def _get(url: str) -> bytes:
    from jgo.util import http

    name = url.rpartition("/")[2]
    try:
        if url.startswith("file:"):
            return Path(url2pathname(urlsplit(url).path)).read_bytes()
        response = http.get(url, timeout=TIMEOUT_SECONDS)
    except FileNotFoundError:
        raise _AbsentError(f"the mirror has no {name}") from None
    except OSError as error:
        raise _DownloadError(error.strerror or type(error).__name__) from error
    if response.status_code != 200:
        kind = _AbsentError if response.status_code == 404 else _DownloadError
        raise kind(f"HTTP {response.status_code} for {name}")
    return bytes(response.content)
