"""What was released keeps working: names, arguments, fields, commands and flags."""

import re

import pytest

import surface


def test_nothing_pinned_is_gone_and_nothing_is_added_by_accident():
    assert surface.lines() == surface.PINNED.read_text().splitlines()


def test_every_public_name_has_a_docstring_of_its_own():
    described = surface.public_objects().items()
    # A dataclass that has none is given its signature, which is no sentence.
    assert [n for n, each in described if not re.match(r".*\.$", each.__doc__ or "", re.M)] == []


@pytest.mark.parametrize(
    "name", [n for n in surface.with_examples() if not n.startswith(surface.NEED_A_SERVER)]
)
def test_docstring_examples(name):
    surface.run_examples(name)
