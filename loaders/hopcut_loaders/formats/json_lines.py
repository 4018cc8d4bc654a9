"""JSON Lines."""

import json
import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from pyarrow import json as arrow_json

from hopcut_loaders.columns import names_ends
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.limits import MAX_NESTING, too_deep
from hopcut_loaders.report import Report
from hopcut_loaders.rows import Rows, numbered
from hopcut_loaders.values import on_lines

# Arrow would take integers beside fractions for fractions, so it reads only these.
_EXACT = (pa.string(), pa.int64(), pa.bool_())


def recognises(given: Input) -> bool:
    first, _, rest = given.start.partition("\n")
    if given.options.delimiter or not re.match(r'\{\s*"', first):
        return False
    if rest.strip():
        return has_several_lines(given)
    # One object on one line is an edge only if it could be a row.
    top = given.first_object
    plain = sum(not isinstance(value, dict | list) for value in top.values())
    return plain == len(top) or given.options.names_columns or names_ends([*top], given.options)


def has_several_lines(given: Input) -> bool:
    first, _, rest = given.start.partition("\n")
    is_whole = first.rstrip().endswith("}") and not re.match(r"\s*[,\]}]", rest)
    return bool(rest.strip()) and (
        is_whole or (rest.lstrip("\n")[0] == "{" and first[-1] not in "[,")
    )


def read(given: Input) -> Iterator[Opened]:
    yield Opened(given.name, _tables(given))


def _tables(given: Input) -> Iterator[Rows]:
    schema = None
    for block, first in given.text():
        if schema is None:
            top = block[: block.index(b"\n")]
            schema = _parse_each(top, first, given.name, Report.silent()).table.schema
        table = _parse_known(block, schema)
        if table is not None:
            yield numbered(table, given.name, first - 1, "line")
        else:
            yield (rows := _parse_each(block, first, given.name, given.report))
            schema = rows.table.schema


def _parse_known(block: bytes, schema: pa.Schema) -> pa.Table | None:
    """Left to itself, Arrow would follow any nesting and any number of columns."""
    if not schema.names or not all(kind in _EXACT for kind in schema.types):
        return None
    parsing = arrow_json.ParseOptions(explicit_schema=schema, unexpected_field_behavior="error")
    try:
        table = arrow_json.read_json(pa.BufferReader(block), parse_options=parsing)
        table.validate(full=True)
    except (pa.ArrowException, UnicodeError):
        return None
    return table if len(table) == block.count(b"\n") else None


def _nesting(text: bytes) -> int:
    codes = np.frombuffer(re.sub(rb'"(?:[^"\\]++|\\.)*+"?', b"", text), np.uint8)
    steps = np.isin(codes, list(b"[{")).astype(int) - np.isin(codes, list(b"]}"))
    return int(steps.cumsum().max(initial=0))


def _parse_each(block: bytes, first: int, name: str, report: Report) -> Rows:
    objects, lines = [], []
    for line, text in enumerate(block.split(b"\n"), first):
        if not text.strip():
            continue
        if text.count(b"[") + text.count(b"{") > MAX_NESTING and _nesting(text) > MAX_NESTING:
            raise too_deep(f"{name}, line {line}")
        try:
            parsed = json.loads(text.decode())
            if b"\\u" in text:
                json.dumps(parsed, ensure_ascii=False).encode()  # refuses half a surrogate pair
        except ValueError:
            parsed = None
        if isinstance(parsed, dict):
            objects.append(parsed)
            lines.append(line)
        else:
            report.bad_row(f"{name}, line {line}", "it is not one JSON object on one line")
    return on_lines(objects, name, lines)
