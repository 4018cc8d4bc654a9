"""The options that settle how input is read. Each is declared and checked here, once."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from hopcut_loaders.report import LoadError

COLUMN_TYPES = ("integer", "float", "boolean", "date", "datetime")
_CHOICES = {
    "key_type": ("string", "integer"),
    "inactive": ("skip", "keep"),
    "link_by": ("id", "position"),
}
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "whitespace": " "}


@dataclass(kw_only=True)
class Options:
    """`read_edges` describes the options that users set. None means that the reader decides."""

    source: str | int | None = None
    target: str | int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    quote: str | None = None  # empty if nothing is quoted
    null: str | None = None
    key_type: str | None = None
    skip_bad: bool = False
    array_delimiter: str | None = None
    prefix_ids: bool = False
    column_types: Mapping[str, str] | None = None
    inactive: str | None = None
    link_by: str | None = None
    #: The node property that holds the keys.
    key: str = "key"
    #: The rows are pairs to ask about. They need not form a graph, and none may be dropped.
    are_pairs: bool = False

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> "Options":
        """Pick the options out of a function's arguments, by name."""
        return cls(**{f.name: arguments[f.name] for f in fields(cls) if f.name in arguments})

    @property
    def names_columns(self) -> bool:
        return self.source is not None or self.target is not None

    def __post_init__(self) -> None:
        if self.delimiter is not None:
            self.delimiter = _DELIMITER_NAMES.get(self.delimiter.lower(), self.delimiter)
            if (
                len(self.delimiter) != 1
                or not self.delimiter.isascii()
                or self.delimiter in '"\r\n\0'
            ):
                raise LoadError(
                    f"--delimiter takes one ASCII character, tab or space, not {self.delimiter!r}."
                )
        self.quote = "" if self.quote == "none" else self.quote
        if self.quote not in (None, "", '"', "'"):
            raise LoadError(f"--quote takes \", ' or none, not {self.quote!r}.")
        if self.array_delimiter is not None and len(self.array_delimiter) != 1:
            raise LoadError(f"--array-delimiter is one character, not {self.array_delimiter!r}.")
        for name, kind in (self.column_types or {}).items():
            if kind not in COLUMN_TYPES:
                known = ", ".join(COLUMN_TYPES)
                raise LoadError(f"--column-type gives {name!r} the type {kind!r}. Use {known}.")
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except LookupError:
                raise LoadError(
                    f"Unknown --encoding {self.encoding!r}. Try utf-8, utf-16 or cp1252."
                ) from None
            self.encoding = codecs.lookup(self.encoding).name
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                flag = "--" + name.replace("_", "-")
                raise LoadError(f"{flag} is {' or '.join(choices)}, not {value!r}.")
