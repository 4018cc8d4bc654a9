"""Gives each question the options that its `**options: Unpack[...]` declares."""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, TypeVar, cast, get_args, get_type_hints

from hopcut.store.asking.options import Option, checked, declared

Method = TypeVar("Method", bound=Callable[..., Any])


def with_options(method: Method) -> Method:
    """The method gets its options checked, and `help` shows each one in its signature."""
    signature = inspect.signature(method)
    *own, rest = signature.parameters.values()
    [options] = get_args(rest.annotation)
    own_names = {parameter.name for parameter in own}

    @wraps(method)
    def ask(*arguments: Any, **given: Any) -> Any:
        named = {name: given.pop(name) for name in own_names.intersection(given)}
        return method(*arguments, **named, **checked(options, given))

    hints = get_type_hints(options)
    keywords = [
        inspect.Parameter(name, rest.KEYWORD_ONLY, default=option.default, annotation=hints[name])
        for name, option in declared(options).items()
    ]
    vars(ask)["__signature__"] = signature.replace(parameters=[*own, *keywords])
    return cast(Method, ask)


def described(options: Mapping[str, Option]) -> str:
    """Options as a section of a class's docstring."""
    indent = " " * 8
    return "".join(
        f"\n    {name}\n{textwrap.indent(textwrap.fill(option.help, 92), indent)}"
        for name, option in options.items()
    )
