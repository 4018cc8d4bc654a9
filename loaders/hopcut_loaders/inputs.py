"""What a format's reader is given, and what it gives back."""

import codecs
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import IO, Any, NamedTuple, TypeVar

from hopcut_loaders.limits import Budget, Content
from hopcut_loaders.options import Options
from hopcut_loaders.report import LoadError, Report
from hopcut_loaders.rows import Rows
from hopcut_loaders.syntax import json_stream, xml_stream
from hopcut_loaders.text.decoding import Text, declared_encoding
from hopcut_loaders.text.dialect import Dialect
from hopcut_loaders.text.sources import Source

HEAD_BYTES = 1 << 16
Found = TypeVar("Found")


@dataclass
class Input:
    name: str
    stream: IO[bytes]  # unpacked, at its start, and able to seek
    options: Options
    report: Report
    source: Source
    files: "Files"
    header: Dialect | None = None  # of an earlier neo4j-admin file in the same argument

    @cached_property
    def budget(self) -> Budget:
        return Budget(self.name, self.source.most_bytes)

    @cached_property
    def head(self) -> bytes:
        self.stream.seek(0)
        head = self.stream.read(HEAD_BYTES)
        self.stream.seek(0)
        return head

    @cached_property
    def start(self) -> str:
        """The head as text without leading space, decoded well enough to recognise a format."""
        encoding = declared_encoding(self.head) or "utf-8"
        text = codecs.getincrementaldecoder(encoding)("replace").decode(self.head)
        return text.lstrip("\ufeff \t\r\n").replace("\r\n", "\n").replace("\r", "\n")

    @cached_property
    def first_object(self) -> dict[str, Any]:
        """An outline of the file's first JSON object, which is empty if it is not JSON."""
        if self.options.delimiter or not json_stream.OBJECT_FIRST.match(self.start):
            return {}
        return json_stream.outline(self.utf8())

    @cached_property
    def xml_root(self) -> str | None:
        """The name of the outermost element, without its prefix, if the file is XML."""
        return xml_stream.root_name(self.start)

    def text(self) -> Text:
        self.stream.seek(0)
        return Text(self.stream, self.name, self.options.encoding, self.report)

    def utf8(self) -> Content:
        chunks = (chunk for chunk, _ in self.text().chunks())
        return Content(self.name, chunks, self.source.stored_bytes)

    def raw(self) -> Content:
        """The bytes as they are, for a format that declares its own encoding."""
        self.stream.seek(0)
        chunks = iter(partial(self.stream.read, 1 << 20), b"")
        return Content(self.name, chunks, self.source.stored_bytes)


@dataclass
class Files:
    """All the files of one load, for a format in which one file refers to another."""

    sources: list[Source]
    options: Options
    _surveys: dict[Any, Any] = field(default_factory=dict)

    def survey(self, gather: Callable[["Files"], Found]) -> Found:
        """Call `gather` the first time, and return the same result after that."""
        if gather not in self._surveys:
            self._surveys[gather] = gather(self)
        return self._surveys[gather]

    def preview(self, look: Callable[[Input], None]) -> None:
        for source in self.sources:
            # A file that cannot be read is reported when its turn comes.
            with suppress(LoadError), source.open() as stream:
                look(Input(source.name, stream, self.options, Report.silent(), source, self))


class Opened(NamedTuple):
    """A series of tables from one file or sheet."""

    name: str
    tables: Iterator[Rows]
    names: list[str] = []  # noqa: RUF012  Empty where each table names its own columns.
    dialect: Dialect | None = None
    undirected: bool = False
    #: What an edge means, if the format fixes that. The ends are then the first two columns.
    direction: str | None = None
    #: Whether columns such as `active` and `directed` say something about the edge itself.
    marks_rows: bool = True
