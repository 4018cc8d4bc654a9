"""The ruled lines and row counts that database shells and Markdown put in a table."""

import re
from collections.abc import Iterable, Iterator

from hopcut_loaders.report import Report

_RULE = re.compile(
    rb"^(?:[+|: \t]*+(?:--|==|__)[-=_+|:,; \t]*+|\(\d+ rows?(?: affected)?\) *)$", re.MULTILINE
)
_SIGNS = (b"--", b"==", b"__", b" row")


def without_rules(
    blocks: Iterable[tuple[bytes, int]], name: str, report: Report
) -> Iterator[tuple[bytes, int]]:
    """Such lines become empty. They are sought in the first block, and in all if it has any."""
    is_first, has_rules = True, False
    for block, line in blocks:
        if (is_first or has_rules) and any(sign in block for sign in _SIGNS):
            block, first = _emptied(block)
            if first is not None and not has_rules:
                has_rules = True
                number = line + block.count(b"\n", 0, first)
                report.say(f"{name}: passed over ruled lines or row counts, as on line {number}.")
        is_first = False
        yield block, line


def _emptied(block: bytes) -> tuple[bytes, int | None]:
    """The block without its rules, and the offset of the first."""
    kept, start, scanned, quotes = [], 0, 0, 0
    for rule in _RULE.finditer(block):
        quotes, scanned = quotes + block.count(b'"', scanned, rule.start()), rule.start()
        if quotes % 2 == 0:  # Otherwise it is a line of a quoted field.
            kept.append(block[start : rule.start()])
            start = rule.end()
    return b"".join([*kept, block[start:]]), len(kept[0]) if kept else None
