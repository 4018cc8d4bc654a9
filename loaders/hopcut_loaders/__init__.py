"""Reads edge lists and graph files into Arrow tables. The public API is `__all__`."""

from hopcut_loaders.edge_table import read_edges
from hopcut_loaders.report import LoadError

__all__ = ["LoadError", "read_edges"]
