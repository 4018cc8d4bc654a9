"""The one language of conditions, for builds and for questions. See docs/definitions.md."""

import datetime as dt
import math
from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from neo4j import time as neo4j_time

from hopcut.errors import UsageError, unknown
from hopcut.store.text import listed, literal, quoted
from hopcut.store.times import sendable

OR_MISSING = "orMissing"
_SIGNS = {"gt": ">", "gte": ">=", "lt": "<", "lte": "<=", "startsWith": "STARTS WITH"}
OPERATORS = ("eq", "ne", *_SIGNS, "has", OR_MISSING)
_SNAKE_CASE = {"starts_with": "startsWith", "or_missing": OR_MISSING}
PLAIN_KINDS = {bool: "boolean", int: "integer", float: "float", str: "string"}
TEMPORAL_KINDS = ("date", "datetime", "localdatetime", "time", "localtime", "duration")

# By property and operator, a list of operands. `orMissing` has True.
Conditions = dict[str, dict[str, Any]]


class Operand(NamedTuple):
    """A value as text, since a stored list holds one type only."""

    kind: str
    text: str

    def value(self) -> Any:
        """Instants are cut to microseconds, and times and durations stay text."""
        if self.kind.endswith("datetime"):
            text, _, zone = self.text.rstrip("]").partition("[")
            moment = dt.datetime.fromisoformat(text)
            return moment.astimezone(ZoneInfo(zone)) if zone else moment
        readers: dict[str, Any] = {"boolean": "true".__eq__, "integer": int, "float": float}
        return (readers | {"date": dt.date.fromisoformat}).get(self.kind, str)(self.text)

    def cypher(self) -> str:
        if self.kind in TEMPORAL_KINDS:
            return f"{self.kind}({literal(self.text)})"
        return literal(self.value())


class Rule(NamedTuple):
    """One operand of one condition. An operator with none has one rule with no kind."""

    type: str  # empty if it is for every type
    property: str
    operator: str
    kind: str
    text: str


def checked(given: Any, option: str) -> Conditions:
    """The same conditions, each with its operator spelled out and its operands in a list."""
    if not isinstance(given, Mapping | None):
        raise UsageError(f"{option} must map properties to values or conditions, not {given!r}.")
    return {name: _operators(name, rule, option) for name, rule in (given or {}).items()}


def checked_by_type(given: Any, types: Iterable[str]) -> dict[str, Conditions]:
    if not isinstance(given, Mapping | None):
        raise UsageError(f"where_by_type must map types to conditions, not {given!r}.")
    for name in set(given or ()) - set(types):
        raise UsageError(unknown("type in where_by_type:", str(name), types))
    return {name: checked(own, "where_by_type") for name, own in (given or {}).items()}


def _operators(name: str, rule: Any, option: str) -> dict[str, Any]:
    quoted(name)
    found: dict[str, Any] = {}
    for written, operands in rule.items() if isinstance(rule, Mapping) else [("eq", rule)]:
        if (operator := _SNAKE_CASE.get(written, written)) not in OPERATORS:
            raise UsageError(unknown("operator", str(written), OPERATORS))
        if operator == OR_MISSING:
            if not isinstance(operands, bool):
                raise UsageError(f"{written} must be true or false, not {operands!r}.")
            found |= {OR_MISSING: True} if operands else {}
            continue
        single = isinstance(operands, Operand | neo4j_time.Duration | bytes | None)
        found[operator] = list(map(sendable, [operands] if single else listed(operands)))
        kinds = {_operand(value).kind for value in found[operator]}
        if "" in kinds or (operator == "startsWith" and kinds - {"string"}):
            wanted = "text" if operator == "startsWith" else "strings, numbers, booleans or times"
            raise UsageError(f"{option} needs {wanted} for {name!r}, but it has {operands!r}.")
    if not found.keys() - {OR_MISSING}:
        raise UsageError(
            f"The condition on {name!r} has no operator. To ask that it is absent, write"
            " {'eq': [], 'orMissing': True}."
        )
    return found


def _operand(value: Any) -> Operand:
    """It has no kind if Neo4j cannot compare with it."""
    if isinstance(value, Operand):
        return value
    if isinstance(value, str):
        return Operand("string", value)
    if type(value) in PLAIN_KINDS:
        fits = -(2**63) <= value < 2**63 if isinstance(value, int) else math.isfinite(value)
        return Operand(PLAIN_KINDS[type(value)] if fits else "", str(value).lower())
    if isinstance(value, dt.timedelta):
        value = neo4j_time.Duration(
            days=value.days, seconds=value.seconds, microseconds=value.microseconds
        )
    if isinstance(value, neo4j_time.Duration):
        return Operand("duration", value.iso_format())
    if isinstance(value, dt.datetime | neo4j_time.DateTime):
        zone = getattr(value.tzinfo, "key", None) or getattr(value.tzinfo, "zone", None)
        kind = "datetime" if value.tzinfo else "localdatetime"
        return Operand(kind, value.isoformat() + (f"[{zone}]" if zone else ""))
    if isinstance(value, dt.time | neo4j_time.Time):
        return Operand("time" if value.tzinfo else "localtime", value.isoformat())
    if isinstance(value, dt.date | neo4j_time.Date):
        return Operand("date", value.isoformat())
    return Operand("", "")


def rules_of(where: Conditions, by_type: Mapping[str, Conditions]) -> tuple[Rule, ...]:
    rules = {
        Rule(type_, name, operator, *operand)
        for type_, conditions in {"": where, **by_type}.items()
        for name, operators in conditions.items()
        for operator, values in operators.items()
        for operand in (operator != OR_MISSING and list(map(_operand, values))) or [Operand("", "")]
    }
    return tuple(sorted(rules))


def _grouped(rules: Iterable[Rule]) -> dict[tuple[str, str], dict[str, list[Operand]]]:
    return {
        subject: {
            operator: [Operand(rule.kind, rule.text) for rule in same if rule.kind]
            for operator, same in groupby(some, lambda rule: rule.operator)
        }
        for subject, some in groupby(rules, lambda rule: (rule.type, rule.property))
    }


def shown(rules: Iterable[Rule]) -> dict[str, dict[str, Any]]:
    """By type, the conditions as a user could write them. Plain equality is a list of values."""
    found: dict[str, dict[str, Any]] = {}
    for (type_, name), operators in _grouped(rules).items():
        told = {o: o == OR_MISSING or [v.value() for v in some] for o, some in operators.items()}
        found.setdefault(type_, {})[name] = told["eq"] if told.keys() == {"eq"} else told
    return found


def tests(rules: Iterable[Rule], entity: str) -> list[str]:
    """A Cypher predicate for each condition."""
    found = []
    for (type_, name), operators in _grouped(rules).items():
        value = f"{entity}.{quoted(name)}"
        parts = [_test(value, o, some) for o, some in operators.items() if o != OR_MISSING]
        either = [f"NOT {entity}:{quoted(type_)}"] if type_ else []
        if OR_MISSING in operators:
            either.append(f"{value} IS NULL")
        text = " OR ".join([*either, " AND ".join(parts)])
        found.append(f"({text})" if either else text)
    return found


def _test(value: str, operator: str, operands: list[Operand]) -> str:
    written = [operand.cypher() for operand in operands]
    among = f"{value} IN [{', '.join(written)}]"
    if operator in ("eq", "ne"):
        return among if operator == "eq" else f"{value} IS NOT NULL AND NOT {among}"
    each = [
        f"{w} IN {value}" if operator == "has" else f"{value} {_SIGNS[operator]} {w}"
        for w in written
    ]
    return f"({' OR '.join(each or ['false'])})"
