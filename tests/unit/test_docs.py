"""The docs are complete, and their links lead somewhere."""

import re

import click
import pytest

import reference
from hopcut.store.asking.options import OPTIONS
from paths import FIXTURES, ROOT, blocks
from surface import public_objects

PAGES = [
    page for folder in (".", "docs", "benchmarks") for page in sorted((ROOT / folder).glob("*.md"))
]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def anchors(page):
    """As GitHub makes them of the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def examples(page):
    return "".join(text for _, text in blocks(f"docs/{page}"))


@pytest.mark.parametrize("page", reference.SECTIONS)
def test_the_generated_reference_is_up_to_date(page):
    written = (ROOT / "docs" / page).read_text("utf-8")
    assert written == reference.rewritten(page), "Run PYTHONPATH=tests python tests/reference.py"


def test_every_public_name_and_flag_is_explained():
    unexplained = [name for name, each in public_objects().items() if not each.__doc__]
    unexplained += [
        f"{name} {option.opts[0]}"
        for name, command in reference.commands()
        for option in command.params
        if isinstance(option, click.Option) and not re.match(r"[^\[]{3}", option.help or "")
    ]
    assert unexplained == []


def test_every_procedure_has_an_example():
    names = re.findall(r"^hopcut\.\w+\(", (FIXTURES / "signatures.txt").read_text(), re.MULTILINE)
    assert names and [name for name in names if name not in examples("cypher.md")] == []


def test_every_option_has_an_example_in_each_language():
    missing = [name for name in OPTIONS if f"{name}=" not in examples("python.md")]
    for option in OPTIONS.values():
        if option.cypher and f"{option.cypher}:" not in examples("cypher.md"):
            missing.append(option.cypher)
        if option.flag and not re.search(f"{option.flag}\\s", examples("command-line.md")):
            missing.append(option.flag)
    assert missing == []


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
