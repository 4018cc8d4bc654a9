"""What a picture shows, in no particular format."""

from typing import Any, NamedTuple

LONGEST_TEXT = 100

INK, FAINT, PAPER = "#1f2937", "#8a94a3", "#f3f5f8"
GIVEN, GIVEN_INK = "#1d4ed8", "#ffffff"
CYCLE, CYCLE_PAPER = "#d97706", "#fffbeb"
ARROW, SHORTCUT = "#64748b", "#ec4899"


class Box(NamedTuple):
    """A node."""

    lines: list[str]
    given: bool  # whether it is a source or a target
    cut: bool  # whether some of its neighbours are left out


class Arrow(NamedTuple):
    """All the relationships from one box to another, or a shortcut."""

    tail: int
    head: int
    lines: list[str]
    shortcut: bool = False


class Picture(NamedTuple):
    boxes: list[Box]
    arrows: list[Arrow]
    cycles: list[list[int]]
    notes: list[str]


def lines_of(value: Any) -> list[str]:
    """A key or a caption as lines that any format can hold."""
    text = ", ".join(map(str, value)) if isinstance(value, tuple | list) else str(value)
    if len(text) > LONGEST_TEXT:
        text = text[: LONGEST_TEXT - 1] + "…"
    return [
        "".join(each if each.isprintable() else repr(each)[1:-1] for each in line)
        for line in text.splitlines() or [""]
    ]
