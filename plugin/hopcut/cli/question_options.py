"""The flags of a question, made from the options that it declares."""

from typing import Any

import click

from hopcut.cli import conditions
from hopcut.cli.options import Decorator, together
from hopcut.store.asking import checks
from hopcut.store.asking.options import Option, declared


def listed(context: click.Context, option: click.Parameter, given: Any) -> list[Any] | None:
    """A tuple would be one composite key, and an empty list would choose nothing."""
    return list(given) or None


def _keep_edges(context: click.Context, option: click.Parameter, given: Any) -> None:
    context.meta["avoided edges"] = [{"source": a, "target": b} for a, b in given]


def _with_edges(context: click.Context, option: click.Parameter, given: Any) -> list[Any]:
    return [*given, *context.meta.get("avoided edges", ())]


_AVOID_EDGE = click.option(
    "--avoid-edge",
    nargs=2,
    multiple=True,
    metavar="A B",
    is_eager=True,
    expose_value=False,
    callback=_keep_edges,
    help="Paths do not follow any relationship from A to B. Repeatable.",
)
_CONDITIONS = (
    " Besides =, there are != > >= < <=, ^= (starts with) and ~= (the list has). PROP? also allows"
    " a missing property. A JSON map works too."
)


def _repeated(metavar: str, callback: Any = listed, more_help: str = "") -> dict[str, Any]:
    help = f"{more_help} Repeatable."
    return {"multiple": True, "metavar": metavar, "callback": callback, "help": help}


# How a shell spells each kind of value.
_SETTINGS: dict[checks.Check, dict[str, Any]] = {
    checks.keys: _repeated("KEY"),
    checks.stops: _repeated("KEY"),
    checks.avoided: _repeated("KEY", _with_edges),
    checks.types: _repeated("TYPE"),
    checks.labels: _repeated("LABEL"),
    checks.conditions: _repeated("PROP=VALUE", conditions.parse, _CONDITIONS),
    checks.conditions_by_type: _repeated("TYPE:PROP=VALUE", conditions.parse_by_type),
    checks.property_name: {"metavar": "PROP"},
    checks.flag: {"is_flag": True},
    checks.hops: {"type": click.IntRange(0), "metavar": "N"},
    checks.count: {"type": click.IntRange(0), "metavar": "N"},
    checks.positive_count: {"type": click.IntRange(1), "metavar": "N"},
    checks.finite_number: {"type": float, "metavar": "NUMBER"},
    checks.fraction: {"type": float, "metavar": "FRACTION"},
}


def _flag(name: str, spelling: str, option: Option) -> Decorator:
    if isinstance(option.check, checks.OneOf):
        settings: dict[str, Any] = {"type": click.Choice(option.check.choices)}
    else:
        settings = _SETTINGS[option.check]
    help = option.help + settings.get("help", "")
    if option.default:
        help += f" [default: {option.default}]"
    flag = click.option(spelling, name, **settings | {"help": help})
    return together(flag, _AVOID_EDGE) if option.check is checks.avoided else flag


def flags(options: type) -> Decorator:
    """The command gets each value under its Python name. Filters are listed last."""
    ordered = sorted(declared(options).items(), key=lambda item: item[1].is_filter)
    return together(*(_flag(name, each.flag, each) for name, each in ordered if each.flag))
