"""Splits delimited text by hand. It is slow, forgiving, and knows the line of every record."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from hopcut_loaders.limits import MAX_FIELD_BYTES

WHITESPACE = " "
# All that `str.strip` drops, as a character class for Arrow's regular expressions.
SPACES = r"\s\pZ\v\x1c-\x1f\x85"
UNCLOSED = "a quote is not closed (--quote none takes quotes as plain text)"


class Record(NamedTuple):
    line: int
    start: int  # where it begins in the text
    cells: list[str]
    problem: str | None = None


def with_usual_quotes(block: bytes, quote: str) -> bytes:
    """For text with another quote, or none. Its double quotes hide as NUL, which no text has."""
    hidden = block.replace(b'"', b"\0")
    return hidden.replace(quote.encode(), b'"') if quote else hidden


@cache
def _field(delimiter: str) -> re.Pattern[str]:
    stop = r" \t" if delimiter == WHITESPACE else re.escape(delimiter)
    pad = "" if delimiter == WHITESPACE else rf"[^\S\n{stop}]*+"
    ending = r"[ \t]*\n|[ \t]+" if delimiter == WHITESPACE else rf"[{stop}\n]"
    return re.compile(rf'{pad}(?:"((?:[^"]++|"")*+)"{pad}|(?!")([^{stop}\n]*+))({ending})')


def records(text: str, first_line: int, delimiter: str, comments: bool) -> Iterator[Record]:
    """`text` ends in a line feed. Spaces around a field are dropped, but not inside its quotes."""
    field = _field(delimiter).match
    start, line = 0, first_line
    while start < len(text):
        end = text.index("\n", start) + 1
        row = text[start:end]
        if row == "\n" or (comments and row.lstrip().startswith("#")):
            pass
        elif '"' not in row:
            cells = row.split() if delimiter == WHITESPACE else row.split(delimiter)
            yield Record(line, start, [cell.strip() for cell in cells])
        else:
            cells = []
            position = start + (len(row) - len(row.lstrip()) if delimiter == WHITESPACE else 0)
            while match := field(text, position, position + 2 * MAX_FIELD_BYTES):
                cells.append(match[2].strip() if match[1] is None else match[1].replace('""', '"'))
                position = match.end()
                if match[3].endswith("\n"):
                    end = position
                    break
            unclosed = text[position : position + 100].lstrip().startswith('"')
            problem = UNCLOSED if unclosed else f"a field is longer than {MAX_FIELD_BYTES:,} bytes"
            yield Record(line, start, cells, None if match else problem)
        line += text.count("\n", start, end)
        start = end
