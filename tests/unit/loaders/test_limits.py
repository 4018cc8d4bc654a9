"""A small file cannot take much time or memory, whatever it expands to."""

import gzip
import io
import json
import subprocess
import sys
import time
import zipfile
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import graph_samples
from graph_samples import GRAPHS, component, cyclonedx
from hopcut_loaders import LoadError
from samples import columnar, graphml, read, workbook, zipped

MEBIBYTE = gzip.compress(b"x" * (1 << 20))


def around_a_huge_value(text, marker):
    """The text, packed, with 120 MiB after the marker."""
    before, found, after = text.partition(marker)
    assert found
    return (
        gzip.compress((before + marker).encode()) + MEBIBYTE * 120 + gzip.compress(after.encode())
    )


def sheet_with(rows):
    with zipfile.ZipFile(io.BytesIO(workbook(Edges=[["from", "to"]]))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped(
        **{n: p.replace(b"</sheetData>", rows + b"</sheetData>") for n, p in parts.items()}
    )


def repeated_keys():
    choices = np.arange(150_000).clip(0, 1)
    column = pa.DictionaryArray.from_arrays(choices, ["a short first key", "x" * 4000])
    return pa.table({"source": column, "target": column})


def parquet(table, **settings):
    return columnar(lambda out: pq.write_table(table, out, compression="zstd", **settings))


def packed_arrow(table):
    def write(out):
        options = pa.ipc.IpcWriteOptions(compression="zstd")
        with pa.ipc.new_file(out, table.schema, options=options) as writer:
            writer.write_table(table)

    return columnar(write)


def prefixed_keys():
    keys = pa.chunked_array([pa.array(["x" * 4000] * 1000)] * 100)
    table = pa.table({"source": keys, "target": keys})
    return parquet(table, use_dictionary=False, column_encoding="DELTA_BYTE_ARRAY")


def nested_entities():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    return graph_samples.RDF_XML.replace('"urn:x:">', f'"urn:x:"><!ENTITY e0 "ha">{entities}')


def dense_dot():
    names = " ".join(f"n{number}" for number in range(9000))
    return f"digraph {{ {{{names}}} -> {{{names}}} }}"


QUICK = {
    "json": lambda: around_a_huge_value('[{"from": "a", "to": "b", "x": ""}]', '"x": "'),
    "graphml": lambda: around_a_huge_value(graphml('<edge source="a" target="b"/>'), 'target="'),
    **{
        name: lambda name=name, marker=marker: around_a_huge_value(GRAPHS[name][0], marker)
        for name, marker in {
            "cyclonedx": "shop",
            "cyclonedx xml": "shop",
            "spdx": "billing",
            "spdx tags": "billing",
            "dbt": "orders",
            "openlineage lines": "clean",
            "obo": "limb",
            "obo graph": "arm",
            "turtle": "Arm",
            "rdf/xml": "&x;arm",
            "dot": "Lib B",
            "gml": 'label "',
            "gexf": 'label="',
            "apoc lines": "git",
        }.items()
    },
    "a wide row": lambda: sheet_with(b"<row>" + b"<c><v>1</v></c>" * 200_000 + b"</row>"),
    "a row of empty cells": lambda: sheet_with(b"<row>" + b"<c/>" * 200_000 + b"</row>"),
    "parquet's dictionary": lambda: parquet(
        repeated_keys(), store_schema=False, write_statistics=False
    ),
    "arrow's dictionary": lambda: packed_arrow(repeated_keys()),
    "deep gml": lambda: "graph [ " + "x [ " * 5000,
}
SLOW = {
    "a huge array": lambda: gzip.compress(b'{"links": [], "x": [' + b"0," * (50 << 20) + b"0]}"),
    "countless tags": lambda: gzip.compress(b"<gexf>" + b"<a/>" * (25 << 20) + b"</gexf>"),
    "countless gml keys": lambda: gzip.compress(b"graph [\n" + b"a 1\n" * (25 << 20) + b"]"),
    "parquet's prefixes": prefixed_keys,
    "arrow's compression": lambda: packed_arrow(
        pa.table(dict.fromkeys(("source", "target"), pa.array(np.zeros(50_000_000, np.int64))))
    ),
    "nested entities": nested_entities,
    "a product of subgraphs": dense_dot,
    "a long key on many edges": lambda: cyclonedx(
        component("0", f"pkg:npm/{'x' * 4000}@1"), [], {"0": [*map(str, range(1, 60_000))]}
    ),
}
MEASURE = """
import json, resource, sys, hopcut_loaders
try:
    hopcut_loaders.read_edges(sys.argv[1])
except hopcut_loaders.LoadError as error:
    used = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    peak = int(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0])
    seconds = sum(each.ru_utime + each.ru_stime for each in used)
    print(json.dumps([str(error), seconds, peak >> 10]))
"""


@pytest.mark.parametrize("name", QUICK)
def test_input_past_a_limit_is_refused(name):
    data, started = QUICK[name](), time.process_time()
    with pytest.raises(LoadError, match="limit"):
        read(data)
    assert time.process_time() - started < 5


@pytest.mark.thorough
@pytest.mark.skipif(sys.platform != "linux", reason="It reads its peak memory from /proc.")
@pytest.mark.parametrize("name", QUICK | SLOW)
def test_a_refusal_takes_little_time_and_memory(tmp_path, name):
    data = (QUICK | SLOW)[name]()
    (tmp_path / "input").write_bytes(data.encode() if isinstance(data, str) else data)
    printed = subprocess.check_output([sys.executable, "-c", MEASURE, tmp_path / "input"])
    message, seconds, megabytes = json.loads(printed)
    assert "limit" in message and seconds < 8 and megabytes < 500


@pytest.mark.parametrize("line", ["%% \n\n", "# \n \n", "a: b\n \n", "/**/ ", "! \n \n", "<a> "])
def test_recognising_a_format_takes_little_time(line):
    started = time.process_time()
    with suppress(LoadError):
        read(line * 2000)
    assert time.process_time() - started < 2


def test_parquet_columns_keep_their_types_when_they_are_measured():
    table = pa.table({"source": ["a"], "target": ["b"], "tags": [["x", "y"]], "n": [1]})
    viewed = table.set_column(0, "source", table["source"].cast(pa.string_view()))
    assert read(parquet(viewed)) == table == read(packed_arrow(viewed))
