"""Scripts read these fields, so none may go."""

import json

from oracle import chain
from paths import FIXTURES


def fields(value, path=""):
    if isinstance(value, list):
        return {path} | {field for each in value for field in fields(each, f"{path}[]")}
    if isinstance(value, dict):
        return {path} | {f for name, each in value.items() for f in fields(each, f"{path}.{name}")}
    return {path}


def test_every_released_field_is_still_printed(jar, tmp_path):
    rows = "".join(f"{a},{b}\n" for a, b in [("source", "target"), *chain(9), ("n1", "n0")])
    (tmp_path / "edges.csv").write_text(rows)
    (tmp_path / "plugins").mkdir()
    pinned = json.loads((FIXTURES / "json-fields.json").read_text())
    missing = {}
    for command, expected in pinned.items():
        local = {"HOPCUT_HOME": str(jar.home)}
        printed = fields(jar.json(*command.split(), cwd=tmp_path, env=local))
        missing[command] = set(expected.split()) - printed
    assert missing == {command: set() for command in pinned}
