"""Turns DOT into an image with Graphviz, in a process of its own so that it can be stopped."""

import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec

from hopcut.errors import HopcutError

SECONDS_PER_LAYOUT = 20.0
# The second one is much faster on a tangle, but has no levels and no boxes round cycles.
LAYOUTS = ("dot", "sfdp")
_PROGRAM = """
import sys, pygraphviz
layout, format = sys.argv[1:]
graph = pygraphviz.AGraph(string=sys.stdin.buffer.read().decode())
graph.graph_attr["overlap"] = "prism"
if format == "png":
    graph.graph_attr.update(dpi="144", size="80,80")
sys.stdout.buffer.write(graph.draw(format=format, prog=layout))
"""


def can_render() -> bool:
    return find_spec("pygraphviz") is not None


def render(dot: str, format: str) -> bytes:
    if not can_render():
        raise HopcutError(
            f'Writing {format.upper()} needs Graphviz. Run `pip install ".[draw]"` in a clone of'
            " hopcut, or write DOT or Mermaid, which need nothing more."
        )
    fault = f"it took over {SECONDS_PER_LAYOUT:g} s"
    for layout in LAYOUTS:
        with suppress(subprocess.TimeoutExpired):
            done = subprocess.run(
                [sys.executable, "-P", "-c", _PROGRAM, layout, format],
                input=dot.encode(),
                capture_output=True,
                timeout=SECONDS_PER_LAYOUT,
            )
            if done.returncode == 0:
                return done.stdout
            fault = done.stderr.decode(errors="replace").strip().rpartition("\n")[2] or "it crashed"
    raise HopcutError(f"Graphviz could not lay out the picture ({fault}). Draw fewer nodes.")
