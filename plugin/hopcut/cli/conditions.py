"""Conditions and keys as a shell spells them."""

import json
import math
import re
from contextlib import suppress
from datetime import UTC, date, datetime
from typing import Any

import click

from hopcut.errors import UsageError

_SIGNS = {">=": "gte", "<=": "lte", "!=": "ne", "^=": "startsWith", "~=": "has"}
_SIGNS |= {"=": "eq", ">": "gt", "<": "lt"}
_RULE = re.compile(rf"(.+?)(\??)({'|'.join(map(re.escape, _SIGNS))})(.*)", re.DOTALL)
_NEAR_MISSES = {"==": "=", "=>": ">=", "=<": "<=", "<>": "!="}
_ORDERING = ("gt", "gte", "lt", "lte")


def parse(context: click.Context, option: click.Parameter, rules: Any) -> dict[str, Any]:
    """Each is like `at>=20`, with `?` after the property if it may be absent, or a JSON map."""
    where: dict[str, Any] = {}
    for rule in (each for each in rules if not each.startswith("{")):
        if not (found := _RULE.fullmatch(rule)):
            raise UsageError(f"{option.opts[0]} takes PROPERTY=VALUE or the like, not {rule!r}.")
        name, optional, sign, text = found.groups()
        # A build has always taken all after the first = for the value.
        builds = sign == "=" and context.command.name in ("build", "estimate")
        if (meant := _NEAR_MISSES.get(sign + text[:1])) and not builds:
            raise UsageError(
                f"Unknown operator {sign + text[0]!r} in {rule!r}. Did you mean {meant!r}? For a"
                " value that begins so, pass a JSON map."
            )
        tests = where.setdefault(name, {})
        if _SIGNS[sign] in _ORDERING and _SIGNS[sign] in tests:
            raise UsageError(f"{option.opts[0]} has two such conditions on {name!r}. Give one.")
        tests[_SIGNS[sign]] = [*tests.get(_SIGNS[sign], ()), *_readings(text, _SIGNS[sign])]
        tests |= {"orMissing": True} if optional else {}
    return _with_json_maps(where, rules, option)


def parse_by_type(context: click.Context, option: click.Parameter, rules: Any) -> dict[str, Any]:
    by_type: dict[str, list[str]] = {}
    for rule in (each for each in rules if not each.startswith("{")):
        name, colon, rest = rule.partition(":")
        if not (name and colon):
            raise UsageError(
                f"--where-by-type takes TYPE:PROPERTY=VALUE or the like, not {rule!r}."
            )
        by_type.setdefault(name, []).append(rest)
    parsed = {name: parse(context, option, own) for name, own in by_type.items()}
    return _with_json_maps(parsed, rules, option)


def without_times(where: dict[str, Any]) -> dict[str, Any]:
    """`day=2020-01-31` as the first release's plugin can take it: for the text alone."""
    return {
        name: tests | {"eq": [value for value in tests["eq"] if not isinstance(value, date)]}
        if isinstance(tests, dict) and isinstance(tests.get("eq"), list)
        else tests
        for name, tests in where.items()
    }


def _with_json_maps(parsed: dict[str, Any], rules: Any, option: click.Parameter) -> dict[str, Any]:
    for given in (_json_map(rule, option) for rule in rules if rule.startswith("{")):
        for name in given.keys() & parsed.keys():
            raise UsageError(
                f"{option.opts[0]} names {name!r} in a JSON map and again. Put it all in the map."
            )
        parsed |= given
    return parsed


def _json_map(text: str, option: click.Parameter) -> dict[str, Any]:
    try:
        return dict(json.loads(text))
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{option.opts[0]} is not valid JSON ({error}).") from None


def _readings(text: str, operator: str) -> list[Any]:
    """A shell has no types, so 5 and 2020-01-31 match both the text and the value."""
    if operator == "startsWith":
        return [text]
    with suppress(ValueError, RecursionError):
        value = json.loads(text)
        if isinstance(value, int | float) and math.isfinite(value) and abs(value) < 2**63:
            # As text, 100 would come before 20.
            return [value] if operator in _ORDERING else [text, value]
    with suppress(ValueError):
        if re.match(r"\d{4}-\d\d-\d\d", text):
            moment = datetime.fromisoformat(text)
            moments = [moment] if moment.tzinfo else [moment, moment.replace(tzinfo=UTC)]
            if len(text) > len("2020-01-31"):
                return [text, *moments]
            return [text, date.fromisoformat(text), *moments * (operator in _ORDERING)]
    return [text]


def parse_key(context: click.Context, option: click.Parameter, given: Any) -> Any:
    by_label: dict[str, list[str]] = {}
    for each in given:
        label, _, name = each.rpartition("=")
        by_label.setdefault(label, []).append(name)
    if "" in by_label and len(by_label) > 1:
        raise UsageError("Give every --key a label, as in Person=name, or none.")
    return by_label.get("", by_label) or None
