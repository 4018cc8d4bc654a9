"""A picture in Graphviz's DOT language."""

from hopcut.api.drawing import picture as colours
from hopcut.api.drawing.picture import Arrow, Box, Picture

# The two limits bound the slowest phases of the layout.
_STYLE = f"""\
  graph [rankdir=LR, nodesep=0.1, pad=0.2, newrank=true, nslimit=5, mclimit=1,
         fontname=Helvetica, fontsize=11, fontcolor="{colours.INK}", labelloc=t, labeljust=l];
  node [shape=box, style="rounded,filled", height=0.28, margin="0.1,0.04", fontname=Helvetica,
        fontsize=11, color="{colours.FAINT}", fillcolor="{colours.PAPER}",
        fontcolor="{colours.INK}"];
  edge [arrowsize=0.6, color="{colours.ARROW}", fontname=Helvetica, fontsize=8,
        fontcolor="{colours.INK}"];"""
_GIVEN = f'color="{colours.GIVEN}", fillcolor="{colours.GIVEN}", fontcolor="{colours.GIVEN_INK}"'
_CYCLE = (
    f'label="cycle"; style="rounded,filled"; color="{colours.CYCLE}"; '
    f'fillcolor="{colours.CYCLE_PAPER}"; fontcolor="{colours.CYCLE}"; fontsize=9; labeljust=r;'
)
_SHORTCUT = f'style=dashed, penwidth=0.7, weight=0, color="{colours.SHORTCUT}"'


def as_dot(picture: Picture) -> str:
    # In a tall picture, arrows need more room between columns to be told apart.
    inches_between_columns = min(max(0.45, len(picture.boxes) / 100), 2)
    lines = ["digraph {", _STYLE, f"  ranksep={inches_between_columns:.2f};"]
    if picture.notes:
        lines.append(f"  label={_quoted([*picture.notes, ''], 'l')};")
    lines += [f"  n{at} [{_box(box)}];" for at, box in enumerate(picture.boxes)]
    for at, members in enumerate(picture.cycles):
        lines.append(
            f"  subgraph cluster_{at} {{ {_CYCLE} {' '.join(f'n{m};' for m in members)} }}"
        )
    lines += [f"  n{arrow.tail} -> n{arrow.head}{_arrow(arrow)};" for arrow in picture.arrows]
    return "\n".join([*lines, "}\n"])


def _box(box: Box) -> str:
    attributes = [f"label={_quoted(box.lines)}"]
    if box.given:
        attributes.append(_GIVEN)
    if box.cut:
        attributes.append('style="rounded,filled,dashed"')
    return ", ".join(attributes)


def _arrow(arrow: Arrow) -> str:
    if arrow.shortcut:
        return f" [{_SHORTCUT}]"
    return f" [label={_quoted(arrow.lines)}]" if arrow.lines else ""


def _quoted(lines: list[str], alignment: str = "n") -> str:
    """Graphviz reads backslashes and HTML entities even between quotes."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + f"\\{alignment}".join(line.translate(escapes) for line in lines) + '"'
