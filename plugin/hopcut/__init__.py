"""hopcut: a reachability index for Neo4j. The names in `__all__` are its whole public API."""

import ast as _ast
from importlib import import_module as _import_module
from pathlib import Path as _Path

from hopcut.distribution import explaining_missing_packages as _explaining_missing_packages

__version__ = "0.3.0"

# The stub lists the public names, for editors and for this table. Each is imported on first use,
# since numba and the driver take a second to import and `--help` needs neither.
_MODULE_BY_NAME = {
    alias.name: str(statement.module)
    for statement in _ast.parse(_Path(__file__).with_suffix(".pyi").read_bytes()).body
    if isinstance(statement, _ast.ImportFrom)
    for alias in statement.names
}
__all__ = sorted(_MODULE_BY_NAME)


@_explaining_missing_packages
def __getattr__(name: str) -> object:
    if name not in _MODULE_BY_NAME:
        raise AttributeError(f"module 'hopcut' has no attribute {name!r}")
    return getattr(_import_module(_MODULE_BY_NAME[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
