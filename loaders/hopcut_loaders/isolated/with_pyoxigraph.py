"""`with_pyoxigraph.py FILE FORMAT BASE` prints the triples between IRIs, and the names of IRIs."""

import json
import sys

from pyoxigraph import Literal, NamedNode, RdfFormat, parse

_NAMING = (
    "http://www.w3.org/2000/01/rdf-schema#label",
    "http://www.w3.org/2004/02/skos/core#prefLabel",
)


def main(path: str, format_name: str, base: str) -> None:
    literals = others = 0
    write = sys.stdout.write
    # Lenient, since published ontologies often have an IRI with a space or a stray percent sign.
    for quad in parse(
        path=path, format=getattr(RdfFormat, format_name), base_iri=base, lenient=True
    ):
        subject, value = quad.subject, quad.object
        is_named = isinstance(subject, NamedNode)
        if isinstance(value, Literal):
            literals += 1
            if is_named and quad.predicate.value in _NAMING:
                write(json.dumps(["name", subject.value, value.value, value.language]) + "\n")
        elif is_named and isinstance(value, NamedNode):
            write(json.dumps(["edge", subject.value, quad.predicate.value, value.value]) + "\n")
        else:
            others += 1
    write(json.dumps(["left out", literals, others]) + "\n")


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except (SyntaxError, ValueError) as error:
        sys.exit(f"Error: {getattr(error, 'msg', error)}")
