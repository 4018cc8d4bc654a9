"""Takes fields out of parsed JSON, and refuses one that is not of the kind that a format needs."""

from typing import Any


class ShapeError(Exception):
    """`graphs.opened` turns it into a message that names the file and its format."""


def as_object(value: Any, what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ShapeError(f"{what} should be an object, not {str(value)[:60]!r}")
    return value


def as_text(value: Any, what: str) -> str:
    if isinstance(value, dict | list) or value is None or value == "":
        raise ShapeError(f"{what} is missing, or is not text")
    return str(value)


def text(item: dict[str, Any], name: str) -> str | None:
    return None if item.get(name) in (None, "") else as_text(item[name], repr(name))


def required(item: dict[str, Any], name: str) -> str:
    return as_text(item.get(name), repr(name))


def inner(item: dict[str, Any], name: str) -> dict[str, Any]:
    return as_object(item.get(name) or {}, repr(name))


def objects(item: dict[str, Any], name: str) -> list[dict[str, Any]]:
    return [as_object(each, f"each of {name!r}") for each in _array(item, name)]


def texts(item: dict[str, Any], name: str) -> list[str]:
    return [as_text(each, f"one of {name!r}") for each in _array(item, name)]


def peek(value: Any, *path: str | int) -> Any:
    """The value at a path, or None if there is none. For recognising a format."""
    for step in path:
        try:
            value = value[step]
        except (LookupError, TypeError):
            return None
    return value


def _array(item: dict[str, Any], name: str) -> list[Any]:
    if not isinstance(found := item.get(name) or [], list):
        raise ShapeError(f"{name!r} should be an array")
    return found
