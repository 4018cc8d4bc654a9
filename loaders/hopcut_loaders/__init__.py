"""Edge lists, as people really have them, to Arrow tables. The public API is `__all__`."""

from hopcut_loaders.options import LoadError
from hopcut_loaders.reader import read_edges

__all__ = ["LoadError", "read_edges"]
