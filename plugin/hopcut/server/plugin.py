"""Puts the procedures jar into a server's plugins folder."""

import re
import shutil
import zipfile
from contextlib import suppress
from pathlib import Path

import hopcut
from hopcut.errors import HopcutError

JAR = Path(__file__).with_name("hopcut.jar")
# Where each release has kept its procedures.
MARKS = {"hopcut/Procedures.class", "hopcut/api/Procedures.class"}


def installed_jars(folder: Path) -> list[Path]:
    """Found by content, so that a renamed copy is replaced too and nothing else ever is."""
    return [jar for jar in sorted(folder.glob("*.jar")) if _is_ours(jar)]


def _is_ours(jar: Path) -> bool:
    try:
        with zipfile.ZipFile(jar) as archive:
            return not MARKS.isdisjoint(archive.namelist())
    except (OSError, zipfile.BadZipFile):
        return False


def _version(jar: Path) -> str:
    with zipfile.ZipFile(jar) as archive, suppress(KeyError):
        manifest = archive.read("META-INF/MANIFEST.MF").decode(errors="replace")
        for version in re.findall(r"^Implementation-Version: *(\S+)", manifest, re.MULTILINE):
            return str(version)
    return "0"


def _order(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"[0-9]+", version)[:3]]


def install(folder: Path, force: bool = False) -> tuple[Path, list[Path]]:
    """Copy the jar into `folder`. Returns it, and the jars that it replaces."""
    if not JAR.is_file():
        raise HopcutError("This copy of hopcut has no jar. Install hopcut again with pip.")
    if not folder.is_dir():
        raise HopcutError(f"{folder} is not a folder. Name the server's plugins folder.")
    if (folder / "plugins").is_dir():
        raise HopcutError(f"{folder} is not the plugins folder. Did you mean {folder / 'plugins'}?")
    target = folder / f"hopcut-{hopcut.__version__}.jar"
    older = installed_jars(folder)
    for jar in () if force else older:
        if _order(_version(jar)) > _order(hopcut.__version__):
            raise HopcutError(
                f"{jar} is version {_version(jar)}, which is newer than this package's"
                f" {hopcut.__version__}. Upgrade the package, or pass --force to go back."
            )
    try:
        # By renaming, so that a running server keeps reading the file that it opened.
        partial = Path(shutil.copyfile(JAR, folder / ".hopcut.part"))
        partial.chmod(0o644)
        partial.replace(target)
        for jar in older:
            if jar != target:
                jar.unlink()
    except OSError as error:
        raise HopcutError(
            f"Cannot write to {folder} ({error.strerror}). Run this as the user who owns it."
        ) from error
    return target, older
