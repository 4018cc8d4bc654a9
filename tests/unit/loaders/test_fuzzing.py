"""Whatever the bytes, a reader gives a graph or a LoadError. HOPCUT_FUZZ sets a longer run."""

import io
import json
import os
import random
import re
import zipfile

import pytest

from graph_samples import GRAPHS, ISOLATED
from hopcut_loaders import LoadError
from samples import SPELLINGS, graphml, pairs, read, zipped

ROUNDS = int(os.environ.get("HOPCUT_FUZZ", 15))
SEEDS = SPELLINGS | {
    "matrix": "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n1 2 0.5\n3 1 2\n",
    "typed import": ":START_ID(A),:END_ID(B),:TYPE,on:date,at:datetime{timezone:UTC},n:int[]\n"
    "a,b,T,2015-W30-2,2015-07-21T21:40[Europe/Oslo],1;2\n",
    "import nodes": "id:ID(A){id-type:int},:LABEL,x:float\n1,P;Q,0.5\n",
    "apoc": '"_id","_labels","key","_start","_end","_type"\n"0",":P","a",,,\n,,,"0","0","T"\n',
    "typed graphml": graphml('<edge source="a" target="b"><data key="w">1</data></edge>').replace(
        "<graph ", '<key id="w" for="edge" attr.name="w" attr.type="int"/><graph '
    ),
    "nested lines": '{"from": 1, "to": 2, "x": [1.5, {"y": null}]}\n{"from": 2, "to": "c"}\n',
    "by position": '{"nodes": [{"name": "a"}, {}], "links": [{"source": 0, "target": 1}]}',
    "networkx data": "a b {'w': 1, 'k': ['x']}\nb c {}\n",
}
SEEDS |= {name: text for name, (text, _) in GRAPHS.items()}
PIECES = [*(bytes([byte]) for byte in b"\"'\n,;\t {}[]<>\\\0\xff"), b":ID", b"9" * 25, b"\\ud800"]


def damaged(data, chance):
    data = bytearray(data.encode() if isinstance(data, str) else data)
    for _ in range(chance.randint(1, 3)):
        at, other = chance.randint(0, len(data)), chance.randint(0, len(data))
        piece = chance.choice([chance.choice(PIECES), chance.randbytes(1), data[other : other + 9]])
        data[at : at + chance.choice([0, 1, len(piece), 40])] = piece
    return bytes(data)


def misshapen(value, chance):
    """Valid JSON in which one value is of another kind."""
    if not value or not isinstance(value, dict | list) or chance.random() < 0.15:
        return chance.choice([None, True, 0, -1, 1.5, "", "x", [], [[]], [None], {}, {"id": {}}])
    changed = value.copy()
    place = chance.choice([*value] if isinstance(value, dict) else range(len(value)))
    changed[place] = misshapen(value[place], chance)
    return changed


def require_a_graph_or_a_clear_error(data, chance):
    try:
        table = read(data, skip_bad=chance.random() < 0.5)
    except LoadError as error:
        assert "the input" in str(error).lower()
    else:
        assert all(end not in (None, "") for pair in pairs(table) for end in pair)


@pytest.mark.parametrize(
    "name",
    [pytest.param(n, marks=pytest.mark.thorough) if n in ISOLATED else n for n in SEEDS],
)
def test_damaged_bytes(name):
    chance = random.Random(name)
    for _ in range(ROUNDS):
        require_a_graph_or_a_clear_error(damaged(SEEDS[name], chance), chance)


@pytest.mark.parametrize("name", [name for name, seed in SEEDS.items() if seed[0] in ("[", "{")])
def test_json_of_the_wrong_shape(name):
    chance = random.Random(name)
    value, end = json.JSONDecoder().raw_decode(SEEDS[name])
    for _ in range(ROUNDS):
        text = json.dumps(misshapen(value, chance)) + SEEDS[name][end:]
        require_a_graph_or_a_clear_error(text, chance)


def test_damaged_parts_of_a_workbook():
    chance = random.Random(0)
    with zipfile.ZipFile(io.BytesIO(SEEDS["excel"])) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for name in chance.choices([name for name in parts if name.startswith("xl/")], k=4 * ROUNDS):
        # Damage to the text between the tags and quotes leaves the XML well formed.
        pieces = re.split(rb'(?<=[">])([\w./]+)(?=["<])', parts[name])
        pieces[chance.randrange(1, len(pieces), 2)] = chance.choice(
            [b"", b"-1", b"9" * 25, b"n", b"s"]
        )
        require_a_graph_or_a_clear_error(zipped(**parts | {name: b"".join(pieces)}), chance)
