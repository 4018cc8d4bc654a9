"""The docs' examples run, and give what the docs say."""

import pytest

from pages import Reader
from paths import blocks
from surface import NEED_A_SERVER, run_examples, with_examples

# The reference pages share one graph.
EXAMPLE_GRAPH = blocks("docs/cypher.md")[0][1]


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        pytest.param("docs/cypher.md", marks=pytest.mark.every_release),
        "docs/python.md",
        "docs/command-line.md",
        pytest.param("docs/recipes.md", marks=pytest.mark.every_release),
        "docs/loading.md",
    ],
)
def test_examples(jar, monkeypatch, tmp_path, page):
    for name, value in jar.env.items():
        monkeypatch.setenv(name, value)
    if page in ("docs/python.md", "docs/command-line.md"):
        jar.run(EXAMPLE_GRAPH)
    Reader(jar, tmp_path).follow(page)


@pytest.mark.thorough
def test_the_tutorial_works_and_leaves_nothing_behind(spare, tmp_path):
    spare.restart(jar=False)
    before = spare.contents()
    Reader(spare, tmp_path).follow("docs/tutorial.md")
    assert spare.contents() == before


@pytest.mark.same_schema
@pytest.mark.parametrize("name", [n for n in with_examples() if n.startswith(NEED_A_SERVER)])
def test_docstring_examples(jar, monkeypatch, name):
    for variable, value in jar.env.items():
        monkeypatch.setenv(variable, value)
    jar.run("CREATE CONSTRAINT IF NOT EXISTS FOR (n:Package) REQUIRE n.key IS UNIQUE")
    jar.run(EXAMPLE_GRAPH)
    run_examples(name, db=jar.db, index=jar.db.build("deps", ["DEPENDS", "RECOMMENDS"]))
