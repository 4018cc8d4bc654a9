"""Lays the facts out as bar charts in plain HTML, with no script and nothing to fetch."""

import itertools
from collections.abc import Sequence
from html import escape
from pathlib import Path

import numpy as np

from hopcut.api.report.facts import SAMPLED_SOURCES, Facts, gather
from hopcut.errors import HopcutError
from hopcut.graph.csr import Array
from hopcut.progress import Progress
from hopcut.store.connection import Connection

MOST_BARS = 10
CAVEAT = (
    " Neo4j's search is timed with the shortcuts in place. They can slow it down, by several times"
    " on a deep graph, so it may have been faster before the build."
)
Bar = tuple[str, float, str]  # label, length, and the length in words

STYLE = """
:root { color-scheme: light dark; --ink: #1c2430; --soft: #5a6675; --paper: #f5f6f8;
  --card: #fff; --with: #1f77b4; --without: #c8742a }
@media (prefers-color-scheme: dark) { :root { --ink: #e6eaf0; --soft: #a3aebb; --paper: #14181d;
  --card: #1e242c } }
body { font: 15px/1.45 system-ui, sans-serif; color: var(--ink); background: var(--paper);
  max-width: 1120px; margin: 0 auto; padding: 20px; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 26px } h2 { margin: 0; font-size: 17px }
p { margin: 2px 0 12px; color: var(--soft) }
main { display: grid; gap: 14px;
  grid-template-columns: repeat(auto-fit, minmax(min(440px, 100%), 1fr)) }
section { background: var(--card); border-radius: 8px; padding: 14px 18px }
table { width: 100%; border-collapse: collapse; table-layout: fixed }
th, td { padding: 2px 0; font-weight: 400; font-variant-numeric: tabular-nums }
th { width: 32%; padding-right: 10px; text-align: right; white-space: nowrap; overflow: hidden;
  text-overflow: ellipsis }
td:last-child { width: 22%; text-align: right }
td div { height: 14px; border-radius: 2px; background: var(--with) }
td div.without { background: var(--without) }
"""


def write_report(connection: Connection, name: str, out: Path, progress: Progress) -> Path:
    if out.is_dir() or not out.absolute().parent.is_dir():
        raise HopcutError(f"Cannot write {out}. Name a file in a folder that exists.")
    out.write_text(render(gather(connection, name, progress)), "utf-8")
    return out


def render(facts: Facts) -> str:
    status = facts.status
    summary = (
        f"{status.state.title()}{f' ({status.reason})' if status.reason else ''}. Mode "
        f"{status.mode} at {status.hops} hops: {status.shortcuts:,} shortcuts "
        f"({status.size_bytes / 1e6:,.1f} MB) on {status.nodes:,} nodes and {status.edges:,} edges "
        f"of {', '.join(status.types)}."
    )
    sampled = f"Share of the reachable pairs from up to {SAMPLED_SOURCES} random nodes, by hops."
    sizes = [(f"{s.hops} hops", s.shortcuts, f"{s.shortcuts:,}") for s in facts.sizes]
    cycles = [
        (", ".join(map(str, [*some, "…"] if size > len(some) else some)), size, f"{size:,}")
        for some, size in facts.cycles
    ]
    hubs = [(str(key), degree, f"{degree:,}") for key, degree in facts.hubs]
    charts = [
        _chart(
            "Hop distances before",
            sampled,
            _shares(facts.hops_before),
            without=range(MOST_BARS + 1),
        ),
        _chart("Hop distances after", sampled, _shares(facts.hops_after)),
        _chart("Query times", *_times(facts), without=[1]),
        _chart("Size by bound", "Shortcuts that mode hub needs for this graph.", sizes),
        _chart(
            "Shortcuts per node",
            "Share of the nodes, by shortcuts in and out.",
            _shares(np.bincount(facts.degrees)),
        ),
        _chart("Top hubs", "The nodes with the most shortcuts.", hubs),
        _chart("Largest cycles", "Groups of nodes that all reach each other, by size.", cycles),
    ]
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; style-src'
        " 'unsafe-inline'\">"
        f"<title>hopcut: {escape(status.name)}</title><style>{STYLE}</style></head><body>"
        f"<h1>Index {escape(status.name)}</h1><p>{escape(summary)}</p>"
        f"<main>{''.join(charts)}</main></body></html>\n"
    )


def _times(facts: Facts) -> tuple[str, list[Bar]]:
    if facts.timings is None:
        return "Time for a pair test.", []
    ways = zip(("hopcut", "Neo4j's search"), facts.timings, strict=True)
    pairs = min(len(timing.answers) for timing in facts.timings)
    return (
        (
            f"Time for a pair test on this database, over {pairs:,} pairs or more, at least half"
            " reachable." + CAVEAT * (facts.status.store != "packed")
        ),
        [(way, timing.microseconds, f"{timing.microseconds:,.1f} µs") for way, timing in ways],
    )


def _shares(counts: Array) -> list[Bar]:
    """A histogram of counts by value, in ranges that widen if the values spread far."""
    present = np.flatnonzero(counts)
    if not len(present):
        return []
    low, high = int(present[0]), int(present[-1]) + 1
    edges = np.arange(low, high + 1)
    if high - low > MOST_BARS:
        edges = np.unique(np.geomspace(low + 1, high + 1, MOST_BARS + 1).round().astype(int)) - 1
    bars = []
    for first, end in itertools.pairwise(edges):
        share = float(counts[first:end].sum() / counts.sum())
        label = f"{first:,}" if end == first + 1 else f"{first:,} to {end - 1:,}"
        bars.append((label, share, "< 0.1%" if 0 < share < 0.001 else f"{share:.1%}"))
    return bars


def _chart(title: str, note: str, bars: Sequence[Bar], without: Sequence[int] = ()) -> str:
    """Bars whose places are in `without` get the colour of life without the index."""
    longest = max((length for _, length, _ in bars), default=0) or 1
    rows = [
        f'<tr><th scope="row" title="{escape(label)}">{escape(label)}</th><td>'
        f'<div class="{"without" if at in without else "with"}" '
        f'style="width:max({int(length > 0)}px,{length / longest:.1%})"></div></td>'
        f"<td>{escape(words)}</td></tr>"
        for at, (label, length, words) in enumerate(bars)
    ]
    body = f"<table>{''.join(rows)}</table>" if rows else "There are none."
    return f"<section><h2>{title}</h2><p>{escape(note)}</p>{body}</section>"
