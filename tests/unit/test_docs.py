"""The docs are complete, and their links lead somewhere."""

import re

import pytest

from hopcut.cli.main import cli
from paths import ROOT, blocks

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]


def test_the_reference_names_every_command():
    reference = (ROOT / "docs" / "reference.md").read_text("utf-8")
    assert [name for name in cli.commands if f"`{name}" not in reference] == []


def test_ci_runs_the_readmes_test_command():
    [command] = [
        line for _, text in blocks("README.md") for line in text.splitlines() if "pytest" in line
    ]
    assert command in (ROOT / ".ci" / "run").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
