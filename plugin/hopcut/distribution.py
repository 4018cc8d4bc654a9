"""Says what to install when the small `hopcut-client` distribution is asked for more.

It has the same source as the full one but few of its dependencies, which are imported late.
"""

from collections.abc import Callable
from functools import wraps
from types import FunctionType
from typing import Any, TypeVar, cast

from hopcut.errors import HopcutError

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)


class MissingPackageError(HopcutError, ImportError):
    """The call needs a package that `hopcut-client` leaves out."""


def explaining_missing_packages(function: Function) -> Function:
    @wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        try:
            return function(*arguments, **named)
        except ModuleNotFoundError as error:
            if not _is_client():
                raise
            raise MissingPackageError(_advice(error.name), name=error.name) from error

    return cast(Function, call)


def methods_explaining_missing_packages(cls: Class) -> Class:
    for name, member in list(vars(cls).items()):
        if isinstance(member, FunctionType) and not name.startswith("_"):
            setattr(cls, name, explaining_missing_packages(member))
    return cls


def _is_client() -> bool:
    from importlib.metadata import distributions  # It is slow to import.

    return any(distributions(name="hopcut-client"))


def _advice(module: str | None) -> str:
    advice = (
        f"This needs {module}, which hopcut-client leaves out. To get the full package, run"
        " `pip uninstall hopcut-client` and then `pip install .` in a clone of hopcut."
    )
    if module == "pyarrow":
        advice += " For questions whose answer is a table, `pip install pyarrow` is enough."
    return advice
