"""The picture that `draw` returns."""

from pathlib import Path

from hopcut.api.drawing.dot import as_dot
from hopcut.api.drawing.mermaid import as_mermaid
from hopcut.api.drawing.picture import Picture
from hopcut.api.drawing.rendering import can_render, render
from hopcut.errors import HopcutError, UsageError
from hopcut.progress import counted

_FORMATS = {".svg": "svg", ".png": "png", ".dot": "dot", ".gv": "dot"}
_FORMATS |= {".mmd": "mermaid", ".mermaid": "mermaid"}


class Drawing:
    """A picture of a part of a graph, made by `draw`. It shows itself in a notebook.

    DOT and Mermaid need no other package. For SVG and PNG, run `pip install ".[draw]"` in a clone
    of hopcut.
    """

    def __init__(self, picture: Picture) -> None:
        self._picture = picture

    def __repr__(self) -> str:
        boxes, arrows = len(self._picture.boxes), len(self._picture.arrows)
        return f"<Drawing of {counted(boxes, 'node')} and {counted(arrows, 'arrow')}>"

    @property
    def dot(self) -> str:
        """The picture in Graphviz's DOT language."""
        return as_dot(self._picture)

    @property
    def mermaid(self) -> str:
        """The picture as a Mermaid flowchart, which GitHub shows in a `mermaid` code block."""
        return as_mermaid(self._picture)

    def save(self, path: str | Path) -> Path:
        """Write the picture to a file, and return its path.

        The ending of the name chooses the format: `.svg`, `.png`, `.dot`, or `.mmd` for Mermaid.
        """
        format = format_of(path := Path(path))
        is_image = format in ("svg", "png")
        data = render(self.dot, format) if is_image else getattr(self, format).encode()
        try:
            path.write_bytes(data)
        except OSError as error:
            raise HopcutError(f"Cannot write {path}: {error.strerror or error}.") from error
        return path

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        if can_render():
            return {"image/svg+xml": render(self.dot, "svg").decode()}
        return {"text/markdown": f"```mermaid\n{self.mermaid}```"}


def format_of(path: Path) -> str:
    if path.suffix.lower() not in _FORMATS:
        raise UsageError(f"End {path} in .svg, .png, .dot or .mmd to choose the picture's format.")
    if path.is_dir() or not path.absolute().parent.is_dir():
        raise HopcutError(f"Cannot write {path}. Name a file in a folder that exists.")
    return _FORMATS[path.suffix.lower()]
