"""Reads chosen parts of a JSON text, without holding the rest in memory."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import Any

import ijson

from hopcut_loaders import limits
from hopcut_loaders.report import LoadError

OBJECT_FIRST = re.compile(r'(\[\s*)?\{\s*"')
#: In a path, this stands for every item of an array and every value of an object.
EACH = "*"
Path = tuple[str, ...]
Events = Iterator[tuple[str, Any]]

_STEPS = {"start_map": 1, "start_array": 1, "end_map": -1, "end_array": -1}
_OUTLINE_DEPTH = 5
_OUTLINE_WIDTH = 64


def items(
    text: limits.Content, paths: Sequence[Path], several: bool = False
) -> Iterator[tuple[Path, Any]]:
    """Each value at one of the paths, with its own path, in the order of the text.

    With `several`, the text may hold one JSON value after another, as JSON Lines does.
    """
    events = _events(text, several)
    for event, value in events:
        yield from _search(events, event, value, (), paths, text.name)


def outline(text: limits.Content) -> dict[str, Any]:
    """The top of the first object, with only the first item of each array.

    It stops quietly at a syntax error, which the format's reader reports later.
    """
    found: dict[str, Any] = {}
    events = _events(text, True)
    with suppress(_InvalidError):
        next(event for event, _ in events if event == "start_map")
        _sketch(events, found, 1, [10_000])
    return found


class _InvalidError(LoadError):
    pass


def _events(text: limits.Content, several: bool) -> Events:
    parse, depth = partial(ijson.basic_parse, multiple_values=several), 0
    try:
        for pair in limits.bounded_events(parse, text):
            if pair[0] in _STEPS and (depth := depth + _STEPS[pair[0]]) > limits.MAX_NESTING:
                raise limits.too_deep(text.name)
            yield pair
    except LoadError:
        raise
    except (ijson.JSONError, ValueError, ArithmeticError, SystemError) as error:
        cause = error.args[0] if error.args else ""
        said = cause.decode(errors="replace") if isinstance(cause, bytes) else str(cause)
        reason = said.partition("\n")[0][:100]
        raise _InvalidError(
            f"{text.name} is not valid JSON ({reason}). Fix it, or export it again."
        ) from None


def _search(
    events: Events, event: str, value: Any, path: Path, wanted: Sequence[Path], name: str
) -> Iterator[tuple[Path, Any]]:
    if () in wanted:
        yield path, _build(events, event, value, name)
    elif not wanted:
        _skip(events, event)
    elif event in _STEPS:
        for event, value in events:
            if event in ("end_map", "end_array"):
                return
            key = EACH
            if event == "map_key":
                key, (event, value) = value, next(events)
            inner = [each[1:] for each in wanted if each[0] in (key, EACH)]
            yield from _search(events, event, value, (*path, key), inner, name)


def _skip(events: Events, event: str) -> None:
    depth = _STEPS.get(event, 0)
    while depth:
        depth += _STEPS.get(next(events)[0], 0)


def _build(events: Events, event: str, value: Any, name: str) -> Any:
    builder, depth = ijson.ObjectBuilder(), 0
    for _ in range(limits.MAX_ITEM_VALUES):
        builder.event(event, float(value) if type(value) is Decimal else value)
        if not (depth := depth + _STEPS.get(event, 0)):
            return builder.value
        event, value = next(events)
    raise limits.too_many_values(name)


def _sketch(events: Events, into: Any, depth: int, room: list[int]) -> None:
    """Fill a dictionary or list. Below the top level, `room` counts down what may be kept."""
    for event, value in events:
        if event in ("end_map", "end_array"):
            return
        key = None
        if event == "map_key":
            key, (event, value) = value, next(events)
        most = 1 if key is None else limits.MAX_COLUMNS if depth == 1 else _OUTLINE_WIDTH
        if len(into) >= most or depth > _OUTLINE_DEPTH or (depth > 2 and room[0] <= 0):
            _skip(events, event)
            continue
        room[0] -= 1
        kept: Any = value[:200] if event == "string" else value
        if event in _STEPS:
            kept = {} if event == "start_map" else []
        if key is None:
            into.append(kept)
        else:
            into[key] = kept
        if event in _STEPS:
            _sketch(events, kept, depth + 1, room)
