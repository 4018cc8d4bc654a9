"""From text to numbers, Booleans and Neo4j's dates and times, in each of its spellings."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

import pyarrow as pa
import pyarrow.compute as pc

TYPES = {
    "integer": pa.int64(),
    "float": pa.float64(),
    "boolean": pa.bool_(),
    "date": pa.date32(),
    "localdatetime": pa.timestamp("us"),
    "datetime": pa.timestamp("us", "UTC"),
}
TRUE_WORDS = ("true", "t", "yes", "y", "1")
FALSE_WORDS = ("false", "f", "no", "n", "0")
EXAMPLES = {
    "integer": " (a number with a fraction needs the type float)",
    "date": ", such as 2021-01-31",
    "datetime": ", such as 2021-01-31T10:00",
}
_BOOLEANS = dict.fromkeys(TRUE_WORDS, True) | dict.fromkeys(FALSE_WORDS, False)
# A month or day has one digit only after a dash, or Excel's day number 44197 would be July 4419.
_DATE = (
    r"\+?(?P<year>\d{4})(-?((?P<ordinalDay>\d{3})|(?P<month>\d\d|(?<=-)\d)"
    r"(-?(?P<day>\d\d|(?<=-)\d))?"
    r"|W(?P<week>\d\d?)(-?(?P<dayOfWeek>\d))?|Q(?P<quarter>\d)(-?(?P<dayOfQuarter>\d\d?))?))?"
)
_TIME = (
    r"([T ](?P<hour>\d\d?)(:?(?P<minute>\d\d?)(:?(?P<second>\d\d?)([.,](?P<fraction>\d{1,9}))?)?)?"
    r"(?P<offset>Z|[-+]\d\d(:?\d\d)?)?(\[(?P<timezone>[^\]]+)\])?)?"
)
_INSTANT = re.compile(_DATE + _TIME, re.IGNORECASE)
_MAY_BE = {
    "boolean": f"^({'|'.join(_BOOLEANS)})$",
    "date": r"^\+?\d{4}[-\dWQ]*$|^\{",
    "datetime": r"^\+?\d{4}|^\{",
}
# Neo4j tells this zone from an offset of zero, and it is the one that a typed column has.
_ARROWS_UTC = ZoneInfo("UTC")
_MAP_ONLY = ("millisecond", "microsecond", "nanosecond")


def parser(kind: str, zone: str = "UTC") -> Callable[[pa.ChunkedArray], pa.ChunkedArray]:
    """It raises ArrowInvalid at a value that is not of the kind. Times with no zone get `zone`."""

    def parse(column: pa.ChunkedArray) -> pa.ChunkedArray:
        if pa.types.is_temporal(TYPES[kind]) and not pa.types.is_temporal(column.type):
            column = column.cast(pa.string())  # Arrow would count a number from 1970.
        with suppress(pa.ArrowInvalid):
            return column.cast(TYPES[kind])
        distinct = pc.unique(column).drop_null()
        try:
            parsed = list(map(partial(_value, kind, zone), distinct.cast(pa.string()).to_pylist()))
            return pa.array(parsed, TYPES[kind]).take(pc.index_in(column, distinct))
        except (ValueError, LookupError, OverflowError, OSError) as error:
            raise pa.ArrowInvalid(str(error)) from None

    return parse


def readings(column: pa.ChunkedArray) -> dict[str, list[Any]]:
    """For each text in the column, the Booleans, dates and date-times that it could stand for."""
    distinct = pc.unique(column)
    found: dict[str, list[Any]] = {}
    for kind, pattern in _MAY_BE.items():
        fitting = distinct.filter(pc.match_substring_regex(distinct, pattern, ignore_case=True))
        for text in fitting.to_pylist():
            with suppress(ValueError, LookupError, OverflowError, OSError):
                found[text] = [*found.get(text, ()), _value(kind, "UTC", text)]
    return found


def _value(kind: str, zone: str, text: str) -> Any:
    if kind in ("integer", "float"):
        return (int if kind == "integer" else float)(text.replace("_", "?"))
    if kind == "boolean":
        return _BOOLEANS[text.lower()]
    parts = _parts(text)
    number = {name: int(v) for name, v in parts.items() if name not in ("offset", "timezone")}
    if kind == "date":
        if "hour" in number:
            raise ValueError("a date has no time")
        return _date(number)
    micros = number.get("millisecond", 0) * 1000 + number.get("microsecond", 0)
    micros += number.get("nanosecond", 0) // 1000 + int(parts.get("fraction", "").ljust(6, "0")[:6])
    clock = time(number.get("hour", 0), number.get("minute", 0), number.get("second", 0), micros)
    given = parts.get("offset") or parts.get("timezone")
    if kind == "localdatetime":
        if given:
            raise ValueError("a local time has no zone")
        return datetime.combine(_date(number), clock)
    return datetime.combine(_date(number), clock, _zone(given or zone)).astimezone(_ARROWS_UTC)


def _parts(text: str) -> dict[str, str]:
    if text.startswith("{") and text.endswith("}"):
        names = {name.lower(): name for name in (*_INSTANT.groupindex, *_MAP_ONLY)}
        pairs = (entry.partition(":") for entry in text[1:-1].split(","))
        return {names[name.strip().lower()]: value.strip(" '\"") for name, _, value in pairs}
    if not (found := _INSTANT.fullmatch(text)):
        raise ValueError(text)
    return {name: value for name, value in found.groupdict().items() if value}


def _date(number: dict[str, int]) -> date:
    year = number["year"]
    if "week" in number:
        return date.fromisocalendar(year, number["week"], number.get("dayOfWeek", 1))
    if "quarter" not in number and "ordinalDay" not in number:
        return date(year, number.get("month", 1), number.get("day", 1))
    first = date(year, 3 * number.get("quarter", 1) - 2, 1)
    day = first + timedelta(number.get("dayOfQuarter", number.get("ordinalDay", 1)) - 1)
    if day.year != year or ("quarter" in number and not 0 <= day.month - first.month < 3):
        raise ValueError("there is no such day")
    return day


def _zone(name: str) -> tzinfo:
    if name.upper() in ("Z", "UTC"):
        return UTC
    if offset := re.fullmatch(r"([-+])(\d\d):?(\d\d)?", name):
        away = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-away if offset[1] == "-" else away)
    return ZoneInfo(name.replace(" ", "_"))
