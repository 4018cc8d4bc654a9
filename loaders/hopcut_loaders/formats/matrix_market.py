"""Matrix Market's coordinate format. Row i and column j are the edge from i to j."""

import re
from collections.abc import Iterator
from itertools import chain

import pyarrow as pa
import pyarrow.compute as pc

from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.report import LoadError
from hopcut_loaders.rows import Rows
from hopcut_loaders.text.dialect import Dialect
from hopcut_loaders.text.records import WHITESPACE
from hopcut_loaders.text.splitting import read_delimited

_VALUES = {"pattern": [], "complex": ["weight", "imaginary"]}


def recognises(given: Input) -> bool:
    return bool(re.match(r"%%?\s*MatrixMarket", given.start, re.IGNORECASE))


def read(given: Input) -> Iterator[Opened]:
    name, blocks = given.name, iter(given.text())
    first = next(blocks)
    lines = first[0].decode().lower().split("\n")
    banner = next(filter(None, map(str.split, lines)), [])
    if "coordinate" not in banner:
        raise LoadError(f"{name} is not a sparse Matrix Market file. Save it as coordinates.")
    data = ((n, text.split()) for n, text in enumerate(lines, 1) if text.strip()[:1] not in "%")
    line, size = next(data, (1, []))
    if len(size) != 3 or not all(re.fullmatch("[0-9]{1,18}", number) for number in size):
        raise LoadError(f"{name}, line {line}: expected the numbers of rows, columns and entries.")
    if size[0] != size[1]:
        raise LoadError(
            f"{name} has {size[0]} rows and {size[1]} columns, so they cannot number the same "
            "nodes. Only a square matrix is a graph."
        )
    kind = next((word for word in banner if word in _VALUES), "real")
    # Some collections say pattern, and give weights all the same.
    values = _VALUES.get(kind, ["weight"])
    if not values and len(next(data, (0, []))[1]) > 2:
        values = ["weight"]
    dialect = Dialect(WHITESPACE, False, ["source", "target", *values], line + 1, False)

    def tables() -> Iterator[Rows]:
        entries = 0
        for rows in read_delimited(
            chain([first], blocks), dialect, name, given.options, given.report
        ):
            rows = rows.without(pc.starts_with(rows.table["source"], "%").fill_null(True))
            entries += len(rows.table)
            zero = pa.array([bool(values)] * len(rows.table), pa.bool_())
            for column in values:
                nought = pc.match_substring_regex(rows.table[column], r"^[-+]?[0.]+([eE].*)?$")
                zero = pc.and_(zero, nought.fill_null(False))
            yield rows.without(zero)
        if entries != int(size[2]) and not given.options.skip_bad:
            raise LoadError(
                f"{name} promises {int(size[2]):,} entries and has {entries:,}. Fetch it again, or "
                "take what is there with --skip-bad."
            )

    symmetric = bool({"symmetric", "skew-symmetric", "hermitian"} & set(banner))
    yield Opened(name, tables(), undirected=symmetric)
