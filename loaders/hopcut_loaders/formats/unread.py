"""Files that hold no edge list, or one in a format that is not read. They are named as such."""

import re
from collections.abc import Iterator

from hopcut_loaders.formats import graphml
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.options import LoadError

_EXPORT = "which is not read. Export it as GraphML or CSV."
_TEXTS = {
    r"version https://(git-lfs|hawser)\.github\.com/": "a Git LFS pointer. Run `git lfs pull`.",
    r"(/annex|(\.\./)*\.git/annex)/objects/": "a git-annex pointer. Run `git annex get`.",
    r"(<\?xml[^>]*>\s*)?(<!--[^>]*>\s*)*<(!doctype html|html|head|body|title|h1)[\s>]": (
        "an HTML page, perhaps an error in place of a download. Fetch the raw file."
    ),
    r"<\?xml|<gexf[\s>]|<Error>": f"XML but not GraphML, {_EXPORT}",
    r"([45]\d\d:? )?(not found|forbidden|unauthorized|bad gateway)\s*\Z": (
        "a web server's error message. Fetch the file again."
    ),
    r"(%[^\n]*\n\s*)*\*(vertices +\d|network )": f"a Pajek file, {_EXPORT}",
    r"((//|#)[^\n]*\n\s*)*(strict\s+)?(di)?graph\s*(\"[^\"\n]*\"|\w*)\s*\{\s": f"DOT, {_EXPORT}",
    r"((creator|version) [^\n]*\n\s*)*graph\s*\[\s": f"GML, {_EXPORT}",
    r"%PDF-": "a PDF document. Save its table as CSV.",
}
_BINARIES = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook. Save it as .xlsx or CSV.",
    b"7z\xbc\xaf": "a 7-Zip archive. Unpack it first.",
    b"Rar!\x1a": "a RAR archive. Unpack it first.",
    b"SQLite format 3": "an SQLite database. Export the table as CSV.",
}


def _what(given: Input) -> str | None:
    for magic, what in _BINARIES.items():
        if given.head.startswith(magic):
            return what
    for pattern, what in _TEXTS.items():
        if re.match(pattern, given.start[:4096], re.IGNORECASE | re.DOTALL):
            return what
    return None


def recognises(given: Input) -> bool:
    return _what(given) is not None and not graphml.recognises(given)


def read(given: Input) -> Iterator[Opened]:
    raise LoadError(f"{given.name} is {_what(given)}")
