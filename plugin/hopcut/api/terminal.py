"""Progress bars and messages on standard error."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING

from hopcut.progress import Advance, Progress

if TYPE_CHECKING:
    from rich.console import Console

# A log file gets one line per stage, and only for stages that someone had to wait for.
WORTH_A_LINE_SECONDS = 1.0


class TerminalProgress(Progress):
    """It loads rich only for a progress bar, which a question never has."""

    @cached_property
    def _console(self) -> "Console":
        from rich.console import Console

        return Console(stderr=True, markup=False, highlight=False, emoji=False)

    @contextmanager
    def stage(self, title: str, total: int | None = None) -> Iterator[Advance]:
        from rich import progress as bars

        started = time.monotonic()
        with bars.Progress(
            bars.TextColumn("{task.description}", markup=False),
            bars.BarColumn(),
            bars.TaskProgressColumn(),
            bars.TimeElapsedColumn(),
            console=self._console,
            transient=True,
            redirect_stdout=False,
            disable=not self._console.is_terminal,
        ) as display:
            task = display.add_task(title, total=total)
            yield lambda done: display.advance(task, done)
        if (seconds := time.monotonic() - started) >= WORTH_A_LINE_SECONDS:
            self.say(f"{title}: {seconds:.1f} s")

    def say(self, message: str) -> None:
        if "_console" in vars(self):
            self._console.print(message, soft_wrap=True)  # above any bar
        else:
            print(message, file=sys.stderr, flush=True)
