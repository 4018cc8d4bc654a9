"""Whatever the bytes, a reader gives a graph or a LoadError. HOPCUT_FUZZ sets a longer run."""

import os
import random

import pytest

from hopcut_loaders import LoadError
from samples import SPELLINGS, graphml, pairs, read

ROUNDS = int(os.environ.get("HOPCUT_FUZZ", 25))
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
    "networkx data": "a b {'w': 1, 'k': ['x']}\nb c {}\n",
}
PIECES = [*(bytes([byte]) for byte in b"\"'\n,;\t {}[]<>\\\0\xff"), b":ID", b"9" * 25, b"\\ud800"]


def damaged(data, chance):
    data = bytearray(data.encode() if isinstance(data, str) else data)
    for _ in range(chance.randint(1, 3)):
        at, other = chance.randint(0, len(data)), chance.randint(0, len(data))
        piece = chance.choice([chance.choice(PIECES), chance.randbytes(1), data[other : other + 9]])
        data[at : at + chance.choice([0, 1, len(piece), 40])] = piece
    return bytes(data)


@pytest.mark.parametrize("name", SEEDS)
def test_damage_gives_a_graph_or_a_clear_error(name):
    chance = random.Random(name)
    for _ in range(ROUNDS):
        try:
            table = read(damaged(SEEDS[name], chance), skip_bad=chance.random() < 0.5)
        except LoadError as error:
            assert "the input" in str(error).lower()
        else:
            assert all(end not in (None, "") for pair in pairs(table) for end in pair)
