"""From bytes in any encoding to blocks of whole UTF-8 lines that end in a line feed."""

import codecs
import re
from collections.abc import Iterator
from typing import IO

import numpy as np

from hopcut_loaders.limits import MAX_LINE_BYTES
from hopcut_loaders.report import LoadError, Report
from hopcut_loaders.text import code_pages
from hopcut_loaders.text.sources import read_some

# Small enough to stay in cache through all the checks, and for one odd line to slow little else.
BLOCK_BYTES = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


class Text:
    """Iterates over each block with the number of its first line."""

    def __init__(self, stream: IO[bytes], name: str, encoding: str | None, report: Report) -> None:
        self._stream, self.name, self._report = stream, name, report
        self._encoding = encoding
        self._decoder: codecs.IncrementalDecoder | None = None
        self._line = 1

    def chunks(self) -> Iterator[tuple[bytes, bool]]:
        """The text as UTF-8, cut anywhere, each piece with whether more follows."""
        raw, first = self._read(), True
        if not _marked(raw) and self._encoding is None and (wide := _wide(raw)):
            self._encoding = self._guessed(wide)
        self._encoding = _marked(raw) or self._encoding
        while raw:
            following = self._read() if len(raw) == BLOCK_BYTES else b""
            data = self._as_utf8(raw, following)
            yield data.removeprefix(codecs.BOM_UTF8) if first else data, bool(following)
            first, raw = False, following

    def __iter__(self) -> Iterator[tuple[bytes, int]]:
        rest = b""
        for data, more in self.chunks():
            end = _after_last_line(data) if more else len(data)
            if more and not end:
                block, rest = b"", rest + data
            else:
                block, rest = b"".join((rest, memoryview(data)[:end])), data[end:]
            if len(rest) > MAX_LINE_BYTES:
                raise LoadError(
                    f"{self._place(block)}: a line is longer than the limit of "
                    f"{MAX_LINE_BYTES:,} bytes."
                )
            if block := self._tidy(block):
                yield block, self._line
                if more:
                    self._line += int(np.count_nonzero(np.frombuffer(block, np.uint8) == 10))

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line that is not empty, with its number."""
        for block, first in self:
            yield from (pair for pair in enumerate(block.decode().split("\n"), first) if pair[1])

    def _place(self, before: bytes = b"") -> str:
        ends = len(re.findall(rb"\r\n?|\n", before))
        return f"{self.name}, line {self._line + ends}"

    def _read(self) -> bytes:
        return read_some(
            self._stream, BLOCK_BYTES, lambda: f"{self.name}, line {self._line} or later"
        )

    def _tidy(self, block: bytes) -> bytes:
        if (nul := block.find(b"\0")) >= 0:
            raise LoadError(
                f"{self._place(block[:nul])}: there is a NUL byte, so this is not text or a "
                "format that hopcut reads. If it is text, name its --encoding."
            )
        if b"\r" in block:
            block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        block = block.removesuffix(b"\x1a")
        return block if block.endswith(b"\n") or not block else block + b"\n"

    def _guessed(self, encoding: str) -> str:
        self._report.say_once(
            f"{self.name} is not UTF-8; guessed {encoding}. Set --encoding if wrong."
        )
        return encoding

    def _as_utf8(self, raw: bytes, following: bytes) -> bytes:
        # Until a byte beyond ASCII comes, the encoding need not be known.
        if self._encoding is None:
            if raw.isascii():
                return raw
            self._encoding = self._choose(raw + following[:4], final=len(following) <= 4)
        if self._decoder is None:
            self._decoder = codecs.getincrementaldecoder(self._encoding)()
        try:
            return self._decoder.decode(raw, not following).encode()
        except UnicodeError as error:
            before = raw[: getattr(error, "start", 0)].decode(self._encoding, "ignore")
            raise LoadError(
                f"{self._place(before.encode(errors='replace'))}: the text is not valid "
                f"{self._encoding}. Name the right --encoding."
            ) from None

    def _choose(self, raw: bytes, final: bool) -> str:
        text = codecs.getincrementaldecoder("utf-8")("replace").decode(raw, final)
        wrong = text.count("\ufffd") - raw.count("\ufffd".encode())
        # Code pages seldom form valid UTF-8 by chance, so mostly valid text is damaged UTF-8.
        if 2 * wrong <= len(text) - len(text.encode("ascii", "ignore")):
            return "utf-8"
        fitting = code_pages.fitting(raw)
        if len(fitting) == 1:
            return self._guessed(fitting[0])
        cause = "no code page fits" if not fitting else " and ".join(fitting[:3]) + " fit alike"
        raise LoadError(f"{self.name} is not UTF-8, and {cause}. Name its --encoding.")


def _after_last_line(data: bytes) -> int:
    end = data.rfind(b"\n") + 1
    # A carriage return at the very end may be half of a line end.
    return max(end, data.rfind(b"\r", end, -1) + 1)


def _marked(raw: bytes) -> str | None:
    return next((name for mark, name in _MARKS if raw.startswith(mark)), None)


def _wide(raw: bytes) -> str | None:
    even, odd = raw[0:400:2], raw[1:400:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 3 and low.count(0) <= len(low) / 20:
            return name
    return None


def declared_encoding(raw: bytes) -> str | None:
    """What a byte-order mark says, or the zeros of UTF-16."""
    marked = _marked(raw)
    if marked in ("utf-16", "utf-32"):
        return marked + ("-le" if raw.startswith(codecs.BOM_UTF16_LE) else "-be")
    return marked or _wide(raw)
