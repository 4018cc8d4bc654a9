"""CSV, TSV and whitespace-separated text."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from hopcut_loaders import columns
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.report import LoadError
from hopcut_loaders.text.dialect import Dialect, choose_quote, sniff
from hopcut_loaders.text.rules import without_rules
from hopcut_loaders.text.splitting import read_delimited


def recognises(given: Input) -> bool:
    """Nothing marks it, so it takes what no other format does."""
    return True


def read(given: Input) -> Iterator[Opened]:
    name, header = given.name, given.header
    blocks = without_rules(given.text(), name, given.report)
    first = next(blocks, None)
    if first is None or first[0].isspace():
        if header is None:
            raise LoadError(f"{name} is empty.")
        return
    top = first[0][: first[0].index(b"\n")].decode().replace('"', "")
    if header is not None and not columns.is_import(top.split(header.delimiter)):
        quote = choose_quote(first[0], header, name, given.options, given.report)
        dialect = replace(header, data_line=1, headed=False, quote=quote)
    else:
        dialect = _sniffed(first[0], given)
    tables = read_delimited(chain([first], blocks), dialect, name, given.options, given.report)
    yield Opened(name, tables, dialect.names, dialect)


def _sniffed(block: bytes, given: Input) -> Dialect:
    try:
        return sniff(block, given.name, given.options, given.report)
    except LoadError as error:
        if not given.source.archive:
            raise
        raise LoadError(
            f"{error} If it holds no edges, unpack the archive and name the files that do."
        ) from None
