"""How a reader refuses input, and how it tells the user what it guessed or left out."""

from collections.abc import Callable
from dataclasses import dataclass, field

LISTED_BAD_ROWS = 20


class LoadError(ValueError):
    """The input cannot be read as a graph. The message says where, why, and what to do."""


@dataclass
class Report:
    """Collects what a load should tell its user. Warnings go to `say` at once."""

    skip_bad: bool
    say: Callable[[str], None]
    columns: list[str] = field(default_factory=list)  # for each table, which columns are the ends
    directions: list[str] = field(default_factory=list)  # for each graph file, what an edge means
    skipped: int = 0
    examples: list[str] = field(default_factory=list)
    _said: set[str] = field(default_factory=set)

    @classmethod
    def silent(cls) -> "Report":
        """For a first look at input that will be read again."""
        return cls(True, lambda _: None)

    def say_once(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            self.say(message)

    def left_out(self, name: str, count: int, noun: str, which: str) -> None:
        if count:
            self.say(f"{name}: left out {counted(count, noun)} {which}.")

    def bad_row(self, place: str, problem: str) -> None:
        if not self.skip_bad:
            raise LoadError(f"{place}: {problem}. Fix it, or leave such rows out with --skip-bad.")
        self.skipped += 1
        if len(self.examples) < LISTED_BAD_ROWS:
            self.examples.append(f"{place}: {problem}")
            self.say(f"Left out {self.examples[-1]}.")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def missing_library(name: str, format_name: str, library: str) -> LoadError:
    return LoadError(
        f"{name} is {format_name}, and reading that needs the {library} library. Run "
        f'`pip install {library}`, or `pip install ".[formats]"` in your clone of hopcut.'
    )
