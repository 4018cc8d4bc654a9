"""Timing, targets, and the tables and plots that a benchmark contributes to the docs."""

import math
import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import psutil

DOCS = Path(__file__).parent.parent / "docs"
ROUNDS = 3


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def best(work: Callable[[], Any], seconds: float = 2.0, runs: int = 30) -> tuple[float, Any]:
    return best_each([work], seconds, runs)[0]


def best_each(
    works: Sequence[Callable[[], Any]], seconds: float, runs: int = 400
) -> list[tuple[float, Any]]:
    """The fastest time and the result of each, as they take turns. Noise only ever adds."""
    deadline = time.perf_counter() + seconds
    found = list(map(timed, works))
    for _ in range(runs - 1):
        if time.perf_counter() > deadline:
            break
        found = [
            (min(fastest, timed(work)[0]), result)
            for work, (fastest, result) in zip(works, found, strict=True)
        ]
    return found


class Rounds(NamedTuple):
    """The time of one piece of work in each round, and its result."""

    times: list[float]
    result: Any

    @property
    def median(self) -> float:
        return statistics.median(self.times)

    def scaled(self, factor: float) -> "Rounds":
        return Rounds([time * factor for time in self.times], self.result)

    def over(self, other: "Rounds") -> "Rounds":
        """The ratio in each round, which a change in the machine's speed leaves alone."""
        return Rounds([a / b for a, b in zip(self.times, other.times, strict=True)], None)

    def __str__(self) -> str:
        return f"{figure(self.median)} ({figure(min(self.times))} to {figure(max(self.times))})"


def in_turns(works: Sequence[Callable[[], Any]], seconds: float = 0.25) -> list[Rounds]:
    """After a round that warms them up, each work takes its turn in every round.

    A turn repeats the work for `seconds`, and counts its median.
    """

    def turn(work: Callable[[], Any]) -> tuple[float, Any]:
        deadline, runs = time.perf_counter() + seconds, [timed(work)]
        while time.perf_counter() < deadline:
            runs.append(timed(work))
        return statistics.median(took for took, _ in runs), runs[0][1]

    _, *rounds = [list(map(turn, works)) for _ in range(1 + ROUNDS)]
    return [Rounds([took for took, _ in own], own[0][1]) for own in zip(*rounds, strict=True)]


def same_answers(measured: Sequence[Rounds]) -> Sequence[Rounds]:
    if any(each.result != measured[0].result for each in measured):
        raise AssertionError(f"the answers differ: {[str(each.result)[:80] for each in measured]}")
    return measured


def peak_bytes() -> int:
    """Linux carries `ru_maxrss` over from the parent process, so it is asked by its own name."""
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])


def with_memory(work: Any) -> tuple[float, float, Any]:
    """Seconds, peak bytes above what the process holds now, and the result."""
    resting = psutil.Process().memory_info().rss
    if (reset := Path("/proc/self/clear_refs")).exists():
        reset.write_text("5")
    seconds, result = timed(work)
    return seconds, peak_bytes() - resting, result


def in_new_process(function: Callable[..., Any], *arguments: Any) -> Any:
    """For work whose peak memory is to be measured."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def geometric_mean(values: Iterable[float]) -> float:
    logs = [math.log(value) for value in values]
    return math.exp(sum(logs) / len(logs))


def figure(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:#.3g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


class Section:
    def __init__(self, draws: bool = True) -> None:
        self._draws = draws
        self._parts: list[str] = []
        self._targets: list[Sequence[Any]] = []

    def text(self, text: str) -> None:
        print(text, end="\n\n", flush=True)
        self._parts.append(text)

    def table(self, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        lines = [header, ["---", *["---:"] * (len(header) - 1)], *rows]
        self.text("\n".join(f"| {' | '.join(map(figure, line))} |" for line in lines))

    def at_least(self, measure: str, value: float, target: float) -> None:
        self._target(measure, value, f"at least {target:,g}", value >= target)

    def at_most(self, measure: str, value: float, target: float) -> None:
        self._target(measure, value, f"at most {target:,g}", value <= target)

    def _target(self, measure: str, value: float, target: str, met: bool) -> None:
        self._targets.append((measure, value, target, "met" if met else "MISSED"))

    def plot(
        self,
        name: str,
        title: str,
        axes: tuple[str, str],
        lines: Mapping[str, Sequence[Sequence[Any]]],
    ) -> None:
        """Lines of points on logarithmic axes. A point's third item, if any, labels it."""
        if not self._draws:
            return
        from matplotlib.figure import Figure

        picture = Figure(figsize=(7.5, 4.2), layout="constrained")
        chart = picture.add_subplot(
            xscale="log", yscale="log", xlabel=axes[0], ylabel=axes[1], title=title
        )
        families: dict[str, int] = {}
        for label, points in lines.items():
            # Lines whose names begin alike share a colour.
            family, variant, _ = label.partition(",")
            colour = f"C{families.setdefault(family, len(families))}"
            xs, ys = [p[0] for p in points], [p[1] for p in points]
            chart.plot(xs, ys, "o--" if variant else "o-", color=colour, label=label)
            for x, y, *notes in points:
                for note in notes:
                    chart.annotate(
                        note, (x, y), xytext=(4, 4), textcoords="offset points", fontsize=8
                    )
        chart.yaxis.set_major_formatter("{x:g}")
        chart.yaxis.set_minor_formatter("{x:g}")
        chart.grid(alpha=0.3)
        picture.legend(loc="outside right upper", fontsize=9)
        (DOCS / "images").mkdir(exist_ok=True)
        picture.savefig(DOCS / "images" / f"{name}.png", dpi=100, metadata={"Software": None})
        self.text(f"![{title}](../docs/images/{name}.png)")

    def finish(self) -> str:
        """The text for the docs. Targets are only printed."""
        for measure, value, target, outcome in self._targets:
            print(f"{outcome:<7}{measure}: {figure(value)} ({target})")
        return "\n\n".join(self._parts)
