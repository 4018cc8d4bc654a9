"""How long work tells its caller what it is doing."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Advance = Callable[[int], None]
LOG = logging.getLogger("hopcut")


class Progress:
    """Only logs. Subclasses draw bars or record a job's progress."""

    @contextmanager
    def stage(self, title: str, total: int | None = None) -> Iterator[Advance]:
        """Enter a stage of `total` units, and yield a function that counts finished units."""
        LOG.debug(title)
        yield lambda _: None

    def say(self, message: str) -> None:
        """Pass on one line that the user should see."""
        LOG.info(message)

    def guess(self, message: str) -> None:
        """Tell of a guess or a skipped row. These are logged as warnings."""
        (LOG.warning if self is SILENT else self.say)(message)


SILENT = Progress()


def counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def size(count: float, up: bool = False) -> str:
    """A number of bytes. Rounded `up`, it is enough to hold them."""
    for unit, scale, digits in (("GB", 1e9, 1), ("MB", 1e6, 1), ("kB", 1e3, 0)):
        if count >= scale:
            return f"{count / scale + up * 0.5 / 10**digits:,.{digits}f} {unit}"
    return f"{count:.0f} B"
