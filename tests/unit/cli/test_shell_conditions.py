"""Conditions as a shell spells them."""

import pytest

import hopcut
from hopcut.cli.main import cli


def parsed(command, *arguments):
    ends = ["a", "b"] if command == "reaches" else ["--type", "T"]
    return cli.commands[command].make_context(command, ["q", *ends, *arguments]).params


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--where", "on==true"], "Did you mean '='"),
        (["--where", "at=>20"], "Did you mean '>='"),
        (["--where-by-type", "T:n<>1"], "Did you mean '!='"),
        (["--where", "at>=10", "--where", '{"at": {"lt": 20}}'], "'at' in a JSON map and again"),
        (["--where", '{"a": {"eq": 5}}', "--where", "a=6"], "'a' in a JSON map and again"),
        (["--where-by-type", '{"T": {"a": 1}}', "--where-by-type", "T:b=2"], "'T' in a JSON map"),
    ],
)
def test_a_slip_is_refused(arguments, message):
    with pytest.raises(hopcut.UsageError, match=message):
        parsed("reaches", *arguments)


def test_signs_and_json_go_together():
    where = parsed("reaches", "--where", "at?>=10", "--where", '{"by": "=x"}')["where"]
    assert where == {"at": {"gte": [10], "orMissing": True}, "by": "=x"}
    assert parsed("build", "--where", "by==x")["where"] == {"by": {"eq": ["=x"]}}
