"""The docs are complete, and their links lead somewhere."""

import re

import pytest

from hopcut.cli.main import cli
from paths import ROOT, blocks

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def anchors(page):
    """As GitHub makes them of the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def commands(group, prefix=""):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, f"{prefix}{name} ")
        else:
            yield prefix + name


def test_the_references_tables_of_commands_have_every_command_and_no_other():
    reference = prose(ROOT / "docs" / "reference.md")
    tables = "".join(re.findall(r"^\| Command \|.*\n((?:\|.*\n)+)", reference, re.MULTILINE))
    first_cells = "".join(re.findall(r"^\|(.*?) \|", tables, re.MULTILINE))
    listed = re.findall(r"`(?:hopcut )?([a-z][a-z-]*(?: [a-z]+\b)?)[^`]*`", first_cells)
    assert set(listed) == set(commands(cli))


def test_ci_runs_the_readmes_test_command():
    [command] = [
        line for _, text in blocks("README.md") for line in text.splitlines() if "pytest" in line
    ]
    assert command in (ROOT / ".ci" / "run").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_to_a_file_and_a_heading_of_it(page):
    def leads_somewhere(link):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        return target.exists() and (not anchor or anchor in anchors(target))

    links = re.findall(r"\]\(([^):]+)\)", prose(page))
    assert [link for link in links if not leads_somewhere(link)] == []
