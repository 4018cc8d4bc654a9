"""Cytoscape's SIF: a source, a type and any number of targets on each line, or a node alone."""

import re
from collections.abc import Iterator

from hopcut_loaders import values
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.rows import Rows


def recognises(given: Input) -> bool:
    """By its name, since nothing in it tells it from other text."""
    options = given.options
    unsettled = not options.names_columns and not options.header
    named = re.search(r"\.sif(\.\w+)?$", given.name, re.IGNORECASE)
    return bool(named and unsettled and re.match(r"(?!version https)\w", given.start))


def read(given: Input) -> Iterator[Opened]:
    yield Opened(given.name, _tables(given))


def _tables(given: Input) -> Iterator[Rows]:
    delimiter = "\t" if "\t" in given.start else None
    for block, first in given.text():
        edges, nodes, edge_lines, node_lines = [], [], [], []
        for line, text in enumerate(block.decode().split("\n"), first):
            cells = [cell.strip() for cell in text.split(delimiter) if cell.strip()]
            if len(cells) == 1:
                nodes.append(values.node(cells[0], {}))
                node_lines.append(line)
            elif len(cells) == 2:
                given.report.bad_row(f"{given.name}, line {line}", "it has a type and no target")
            edges += [values.edge(cells[0], end, {"type": cells[1]}) for end in cells[2:]]
            edge_lines += [line] * len(cells[2:])
        yield values.on_lines(nodes, given.name, node_lines)._replace(are_nodes=True)
        yield values.on_lines(edges, given.name, edge_lines)
