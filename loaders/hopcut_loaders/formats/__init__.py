"""One reader a format. Each module here has these two functions, and is found by itself:

    def recognises(given: Input) -> bool
    def read(given: Input) -> Iterator[Opened]

No two recognise the same input. Delimited text takes what none does.
"""

import pkgutil
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from types import ModuleType

from hopcut_loaders.inputs import Input, Opened


@cache
def _modules() -> dict[str, ModuleType]:
    names = sorted(each.name for each in pkgutil.iter_modules(__path__))
    return {name: import_module(f"{__name__}.{name}") for name in names}


def read(given: Input) -> Iterator[Opened]:
    found = (module for module in _modules().values() if module.recognises(given))
    return next(found, _modules()["delimited"]).read(given)
