"""Users' names and values as Cypher text, where a parameter cannot stand."""

from collections.abc import Iterable
from typing import Any

from hopcut.errors import UsageError

Value = str | int | float | bool


def quoted(name: str) -> str:
    """A label, type or property name in backticks."""
    # Neo4j decodes \u escapes before it parses, even between backticks.
    if not isinstance(name, str) or not name or "\0" in name or "\\u" in name:
        raise UsageError(
            f"{name!r} cannot name a label, type or property: it must be text, not empty, "
            "and without NUL or a backslash before a u."
        )
    return "`" + name.replace("`", "``") + "`"


def any_of(names: Iterable[str]) -> str:
    return "|".join(map(quoted, names))


def literal(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return repr(value).replace("e+", "e")
    escaped = value.replace("\\", "\\\\").replace("'", "\\'").replace("\n", "\\n")
    return "'" + escaped.replace("\\u", "\\' + 'u") + "'"


def listed(values: Any) -> list[Any]:
    """One value, several or none as a list. Text is one value."""
    if values is None:
        return []
    if hasattr(values, "to_pylist"):
        return list(values.to_pylist())
    values = values.tolist() if hasattr(values, "tolist") else values
    return (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )
