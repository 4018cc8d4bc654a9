"""What a format's reader is given, and what it gives."""

import codecs
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import IO, NamedTuple

from hopcut_loaders.options import Options, Report, Rows
from hopcut_loaders.text.decoding import Text, declared_encoding
from hopcut_loaders.text.dialect import Dialect

HEAD_BYTES = 1 << 16


@dataclass
class Input:
    name: str
    stream: IO[bytes]  # unpacked, at its start, and able to seek
    options: Options
    report: Report
    header: Dialect | None = None  # of an earlier neo4j-admin file in the same argument

    @cached_property
    def head(self) -> bytes:
        head = self.stream.read(HEAD_BYTES)
        self.stream.seek(0)
        return head

    @cached_property
    def start(self) -> str:
        """The head as text, near enough to tell a format by, without leading space."""
        encoding = declared_encoding(self.head) or "utf-8"
        text = codecs.getincrementaldecoder(encoding)("replace").decode(self.head)
        return text.lstrip("\ufeff \t\r\n").replace("\r\n", "\n").replace("\r", "\n")

    def text(self) -> Text:
        self.stream.seek(0)
        return Text(self.stream, self.name, self.options.encoding, self.report)


class Opened(NamedTuple):
    """A run of tables. Unless they are nodes, their ends are found by the columns' names."""

    name: str
    tables: Iterator[Rows]
    names: list[str] = []  # noqa: RUF012  Empty where each table names its own.
    dialect: Dialect | None = None
    undirected: bool = False
