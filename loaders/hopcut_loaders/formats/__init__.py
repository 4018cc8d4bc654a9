"""One module reads each format. A new module is found automatically, and has two functions:

    def recognises(given: Input) -> bool
    def read(given: Input) -> Iterator[Opened]

A format that describes a whole graph gives its nodes and edges to `graphs.opened`.
"""

import pkgutil
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from types import ModuleType

from hopcut_loaders.inputs import Input, Opened

# These would also accept files of a more specific format, so they are asked last, in this order.
_GENERAL = ("unread", "node_link", "json_lines", "json_array", "networkx_list", "sif", "delimited")


@cache
def _modules() -> list[ModuleType]:
    specific = sorted({each.name for each in pkgutil.iter_modules(__path__)} - {*_GENERAL})
    return [import_module(f"{__name__}.{name}") for name in (*specific, *_GENERAL)]


def read(given: Input) -> Iterator[Opened]:
    return next(module for module in _modules() if module.recognises(given)).read(given)
