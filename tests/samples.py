"""One small graph, in every form that the loaders read."""

import bz2
import gzip
import io
import json
import lzma
import tarfile
import zipfile

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq

from hopcut_loaders import read_edges
from hopcut_loaders.text.sources import zstd

EDGES = [("007", "1e5"), ("NA", "null"), ("café", "Zoë"), ("1e5", "x")]
CLEAN = "source,target\n" + "".join(f"{a},{b}\n" for a, b in EDGES)
TABLE = pa.table(list(map(list, zip(*EDGES, strict=True))), ["source", "target"])


def read(data, **options):
    return read_edges(io.BytesIO(data.encode() if isinstance(data, str) else data), **options)


def pairs(table):
    return list(zip(table["source"].to_pylist(), table["target"].to_pylist(), strict=True))


def rows(template, header):
    return header + "".join(template.format(a=a, b=b) for a, b in EDGES)


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def columnar(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def arrow(opener):
    def write(buffer):
        with opener(buffer, TABLE.schema) as writer:
            writer.write_table(TABLE)

    return columnar(write)


def tarred(mode, **members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode=mode) as archive:
        for name, text in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(text.encode())
            archive.addfile(member, io.BytesIO(text.encode()))
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    return columnar(book.save)


def graphml(body, direction="directed"):
    return (
        '<?xml version="1.0"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
        f'<graph edgedefault="{direction}">{body}</graph></graphml>'
    )


RECORDS = [{"source": a, "target": b} for a, b in EDGES]
SPELLINGS = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN[:-1],
    **{f"delimiter {d!r}": CLEAN.replace(",", d) for d in ";\t| "},
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "title": "Links from parts to products, 2026\n\n" + CLEAN,
    "padded title": "Export;\n;\n" + CLEAN.replace(",", ";"),
    "empty rows": "\n" + CLEAN.replace("\n", "\n\n,\n  \n"),
    "quoted": rows('"{a}","{b}"\n', '"source","target"\n'),
    "spaces": rows(" {a} ,\t{b} \n", " source , target\n"),
    "spaces and quotes": rows(' "{a}" , "{b}"\n', "source, target\n"),
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    **{
        h: rows("{a},{b}\n", h + "\n")
        for h in ("FROM,TO", "Src,Dst", "start,end", "subject,object", "Source ID,target_id")
    },
    "other order": rows("{b},{a}\n", "target,source\n"),
    "row numbers": rows("1,{a},{b}\n", ",source,target\n"),
    "no header": rows("{a},{b}\n", ""),
    "snap": rows("{a}\t{b}\n", "# Directed graph, of things\n# FromNodeId\tToNodeId\n") + "# end\n",
    "aligned": rows("  {a}    {b}\n", "# comment\n"),
    "json lines": "".join(json.dumps({"from": a, "to": b}) + "\n" for a, b in EDGES),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "zip": zipped(**{"README.txt": "hello", "edges.csv": CLEAN, "__MACOSX/._edges.csv": "\0"}),
    "parquet": columnar(lambda buffer: pq.write_table(TABLE, buffer)),
    "arrow file": arrow(pa.ipc.new_file),
    "arrow stream": arrow(pa.ipc.new_stream),
    "bz2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zstd": zstd.compress(CLEAN.encode()),
    **{mode: tarred(mode, **{"v1/links.csv": CLEAN}) for mode in ("w", "w:gz", "w:xz")},
    "excel": workbook(Notes=[["Made by hand"]], Links=[["Parts"], ["From", "To"], *EDGES]),
    "json array": json.dumps(RECORDS, indent=2),
    "json pairs": json.dumps(EDGES),
    "node-link": json.dumps({"directed": True, "nodes": [{"id": "x"}], "edges": RECORDS}),
    "graphml": graphml(rows('<edge source="{a}" target="{b}"/>', "")),
    "r row names": '"from" "to"\n'
    + "".join(f'"{n}" "{a}" "{b}"\n' for n, (a, b) in enumerate(EDGES, 7)),
    "networkx": rows("{a} {b} {{}}\n", ""),
    "repeated header": rows("{a},{b}\nsource,target\n", "source,target\n"),
    "qualified names": rows("{b},{a}\n", "target_job,source_job\n"),
    "single quotes": rows("'{a}','{b}'\n", ":START_ID,:END_ID\n"),
    "neo4j-admin": rows("{b},{a}\n", ":END_ID(Pkg),:START_ID(Pkg)\n"),
}
