"""The generated parts of the reference pages. Run this file to rewrite them."""

import inspect
import re

import click

from hopcut.cli.main import cli
from hopcut.store.asking.options import OPTIONS
from paths import ROOT
from surface import public_objects

# The classes that a reader meets first. The rest follow by name.
LEADING = ("connect", "Database", "Index", "Questions", "Snapshot", "Drawing")
# The page has a table of its own for these.
CONNECTING = {
    "--uri",
    "--username",
    "--password",
    "--database",
    "--env-file",
    "--timeout",
    "--json",
}


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(c.replace("|", "\\|") for c in line) + " |" for line in lines
    )


def as_markdown(docstring):
    """From numpydoc. Examples are marked `python`, since the docstrings' own tests run them."""
    blocks, listing = [], False
    for block in re.split(r"\n\s*\n", inspect.cleandoc(docstring)):
        if titled := re.match(r"(\w+)\n-{3,}\n", block):
            blocks.append(f"*{titled[1]}*")
            block, listing = block[titled.end() :], titled[1] != "Examples"
        if block.startswith(">>>"):
            blocks.append(f"```python\n{block}\n```")
        elif listing and (entries := re.findall(r"^(\S.*)\n((?: +.*\n?)+)", block, re.MULTILINE)):
            blocks.append(
                "\n".join(f"- `{term}`: {' '.join(text.split())}" for term, text in entries)
            )
        else:
            blocks.append(block)
    return "\n\n".join(blocks)


def called(name, value):
    if not inspect.isfunction(value):
        return name
    own = [p for p in inspect.signature(value).parameters.values() if p.name != "self"]
    shown = [p.name if p.default is p.empty else f"{p.name}={p.default!r}" for p in own]
    if "Questions." in name:
        # The table of options has their defaults.
        shown = [p.name for p in own]
    if keywords := [at for at, p in enumerate(own) if p.kind is p.KEYWORD_ONLY]:
        shown.insert(keywords[0], "*")
    return f"{name}({', '.join(shown)})"


def documented_elsewhere(path, value):
    """An inherited method, or the awaited twin of a question."""
    owner = path.split(".")[1]
    defined_in = getattr(value, "__qualname__", owner).split(".")[0]
    return path.count(".") == 2 and (defined_in != owner or owner == "AsyncQuestions")


def python_names():
    def place(path):
        package, owner, *_ = path.split(".")
        return package, LEADING.index(owner) if owner in LEADING else len(LEADING), owner.lower()

    parts = []
    for path, value in sorted(public_objects().items(), key=lambda item: place(item[0])):
        name = path.removeprefix("hopcut.")
        text = (value.__doc__ or "").partition("Each question's signature shows")[0]
        if path.count(".") == 1:
            parts.append(f"## {name}")
            parts += [f"`{called(path, value)}`"] if inspect.isfunction(value) else []
        elif documented_elsewhere(path, value):
            continue
        else:
            parts.append(f"**`{called(name, value)}`**")
        parts += [as_markdown(text)] if text else []
    return "\n\n".join(parts)


def python_options():
    return table(("Option", "Meaning"), [(f"`{name}`", o.help) for name, o in OPTIONS.items()])


def commands(group=cli, prefix=""):
    for name, command in sorted(group.commands.items()):
        if hasattr(command, "commands"):
            yield from commands(command, f"{prefix}{name} ")
        else:
            yield prefix + name, command


def command_entries():
    """An option that means the same for several commands is explained for the first of them."""
    parts, explained = [], {}
    for option in (reading := cli.commands["load"]).params:
        explained[option.get_help_record(click.Context(reading))] = "load"
    for name, command in commands():
        context = click.Context(command)
        usage = " ".join(["hopcut", name, *command.collect_usage_pieces(context)[1:]])
        parts += [f"## {name}", f"`{usage}`", " ".join(command.help.split())]
        rows, shared = [], {}
        for option in command.params:
            record = option.get_help_record(context)
            if (
                record is None
                or isinstance(option, click.Argument)
                or CONNECTING & set(option.opts)
            ):
                continue
            if explained.setdefault(record, name) == name:
                rows.append((f"`{record[0]}`", " ".join(record[1].split())))
            else:
                shared.setdefault(explained[record], []).append(f"`{option.opts[-1]}`")
        parts += [table(("Option", "Meaning"), rows)] if rows else []
        for other, flags in shared.items():
            link = f"[`{other}`](#{other.replace(' ', '-')})"
            parts.append(f"It takes {', '.join(flags)} as {link} does.")
    return "\n\n".join(parts)


SECTIONS = {
    "python.md": {"options": python_options, "names": python_names},
    "command-line.md": {"commands": command_entries},
}


def rewritten(page):
    text = (ROOT / "docs" / page).read_text("utf-8")
    for name, make in SECTIONS[page].items():
        start, end = f"<!-- {name} -->", f"<!-- end of {name} -->"
        text = f"{text.partition(start)[0]}{start}\n{make()}\n{end}{text.partition(end)[2]}"
    return text


if __name__ == "__main__":
    for page in SECTIONS:
        (ROOT / "docs" / page).write_text(rewritten(page), "utf-8")
