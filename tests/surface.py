"""The public surface, as lines of text. Run this file to pin what was added to it."""

import dataclasses
import doctest
import inspect
import re
from functools import cached_property

import hopcut
import hopcut_loaders
from hopcut.cli.main import cli
from paths import FIXTURES

PINNED = FIXTURES / "surface.txt"
NEED_A_SERVER = tuple(
    f"hopcut.{name}" for name in ("connect", "Database", "Index", "Questions", "Snapshot")
)


def public_objects():
    found = {}
    for package in (hopcut, hopcut_loaders):
        for name in package.__all__:
            found[path := f"{package.__name__}.{name}"] = each = getattr(package, name)
            owners = [c for c in getattr(each, "__mro__", ()) if c.__module__.startswith("hopcut")]
            for member, value in (item for c in reversed(owners) for item in vars(c).items()):
                described = inspect.isfunction(value) or isinstance(
                    value, property | cached_property
                )
                if described and not member.startswith("_"):
                    found[f"{path}.{member}"] = value
    return found


def with_examples():
    """An inherited method is named once."""
    names = {each.__doc__ or "": name for name, each in reversed(public_objects().items())}
    return sorted(name for text, name in names.items() if ">>>" in text)


def run_examples(name, **given):
    names = {each: getattr(p, each) for p in (hopcut, hopcut_loaders) for each in p.__all__}
    text = inspect.cleandoc(public_objects()[name].__doc__)
    test = doctest.DocTestParser().get_doctest(text, names | given, name, name, 0)
    report = []
    failed, tried = doctest.DocTestRunner().run(test, out=report.append)
    assert tried and not failed, "".join(report)


def python_lines():
    for name, each in public_objects().items():
        yield name
        if inspect.isfunction(each):
            for place, p in enumerate(inspect.signature(each).parameters.values()):
                where = "keyword" if p.kind is p.KEYWORD_ONLY else place
                default = "" if p.default is p.empty else f" = {p.default!r}"
                yield f"{name} argument {where} {p.name}{default}"
        elif dataclasses.is_dataclass(each) or hasattr(each, "_fields"):
            fields = getattr(each, "_fields", None) or [f.name for f in dataclasses.fields(each)]
            yield from (f"{name} field {place} {field}" for place, field in enumerate(fields))
        elif inspect.isclass(each) and issubclass(each, Exception):
            yield from (f"{name} is a {base.__name__}" for base in each.__bases__)


def command_lines(command=cli, name="$ hopcut"):
    yield name
    for parameter in command.params:
        shape = "flag" if getattr(parameter, "is_flag", False) else parameter.type.name
        shape += " repeated" * (parameter.multiple or parameter.nargs == -1)
        shape += " required" * parameter.required
        for spelling in (*parameter.opts, *parameter.secondary_opts):
            yield f"{name} {re.sub('^(?!-)', ':', spelling)} {shape}"
    for word, inner in getattr(command, "commands", {}).items():
        yield from command_lines(inner, f"{name} {word}")


def lines():
    return sorted([*python_lines(), *command_lines()])


if __name__ == "__main__":
    PINNED.write_text("\n".join(lines()) + "\n")
