"""A picture as a Mermaid flowchart."""

import re

from hopcut.api.drawing import picture as colours
from hopcut.api.drawing.picture import Arrow, Picture

# Labels are read as HTML and as Markdown. Signs are harmless only inside a word or a number.
_SIGN = re.compile(r"(?<=[^\W_])(?:(?<!www)[-+./_](?=[^\W_])|[:,](?=\d))|([^\w ]|_)")
_CLASSES = {
    "default": f"fill:{colours.PAPER},stroke:{colours.FAINT},color:{colours.INK}",
    "given": f"fill:{colours.GIVEN},stroke:{colours.GIVEN},color:{colours.GIVEN_INK}",
    "cut": "stroke-dasharray:4 3",
    "cycle": f"fill:{colours.CYCLE_PAPER},stroke:{colours.CYCLE},color:{colours.CYCLE}",
    "note": "fill:none,stroke:none",
}


def as_mermaid(picture: Picture) -> str:
    lines = [f"note[{_quoted(picture.notes)}]"] if picture.notes else []
    lines += [f"n{at}({_quoted(box.lines)})" for at, box in enumerate(picture.boxes)]
    for at, members in enumerate(picture.cycles):
        lines += [f'subgraph cycle{at} ["cycle"]', *(f"  n{member}" for member in members), "end"]
    lines += map(_arrow, picture.arrows)
    classes = {
        "given": [f"n{at}" for at, box in enumerate(picture.boxes) if box.given],
        "cut": [f"n{at}" for at, box in enumerate(picture.boxes) if box.cut],
        "cycle": [f"cycle{at}" for at in range(len(picture.cycles))],
        "note": ["note"] if picture.notes else [],
    }
    lines.append(f"classDef default {_CLASSES['default']}")
    for name, styled in classes.items():
        if styled:
            lines += [f"classDef {name} {_CLASSES[name]}", f"class {','.join(styled)} {name}"]
    if shortcuts := [str(at) for at, arrow in enumerate(picture.arrows) if arrow.shortcut]:
        lines.append(f"linkStyle {','.join(shortcuts)} stroke:{colours.SHORTCUT}")
    return "\n  ".join(["flowchart LR", *lines]) + "\n"


def _arrow(arrow: Arrow) -> str:
    label = f"|{_quoted(arrow.lines)}|" if arrow.lines else ""
    return f"n{arrow.tail} {'-.->' if arrow.shortcut else '-->'}{label} n{arrow.head}"


def _quoted(lines: list[str]) -> str:
    def escaped(sign: re.Match[str]) -> str:
        return f"#{ord(sign[1])};" if sign[1] else sign[0]

    return '"' + "<br>".join(_SIGN.sub(escaped, line).strip() or "#32;" for line in lines) + '"'
