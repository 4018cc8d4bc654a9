"""The docs' examples run, and give what the docs say."""

import doctest
import json
import re

import pytest

from paths import blocks
from servers import VERSION
from surface import NEED_A_SERVER, run_examples, with_examples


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


@pytest.mark.same_schema
@pytest.mark.parametrize("name", [n for n in with_examples() if n.startswith(NEED_A_SERVER)])
def test_docstring_examples(jar, monkeypatch, name):
    for variable, value in jar.env.items():
        monkeypatch.setenv(variable, value)
    edges = [("git", "curl"), ("curl", "ssl"), ("ssl", "libc6"), ("git", "perl"), ("perl", "libc6")]
    jar.db.load(edges, "Package", "DEPENDS")
    run_examples(name, db=jar.db, index=jar.db.build("deps", "DEPENDS"))
