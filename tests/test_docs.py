"""The docs' examples run, and give what the docs say."""

import doctest
import json
import re
from pathlib import Path

import pytest

from hopcut.cli.main import cli
from servers import VERSION

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.mark.every_release
@pytest.mark.parametrize(
    "page", ["README.md", "docs/reference.md", "docs/recipes.md", "docs/loading.md"]
)
def test_examples(jar, monkeypatch, page):
    """A `pycon` block is a doctest. A Cypher block may end in a comment that lists its rows."""
    for name, value in jar.env.items():
        monkeypatch.setenv(name, value)
    names, checked = {}, 0
    for language, text in blocks(page):
        if language == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page, page, 0)
            report = []
            failed, tried = doctest.DocTestRunner().run(test, out=report.append, clear_globs=False)
            assert not failed, "".join(report)
            names, checked = test.globs, checked + tried
        elif language == "cypher":
            prefixes = ["CYPHER 5 "] + ["CYPHER 25 "] * (
                not VERSION.startswith("5.") and "CREATE" not in text
            )
            for prefix in prefixes:
                rows = [list(row) for row in jar.run(prefix + text)]
                for expected in re.findall(r"// rows: (.*)", text):
                    assert rows == json.loads(f"[{expected}]"), text
    assert checked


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
