"""Load the is-a edges of an OBO ontology, and index which terms are kinds of which.

    python obo_ontology.py hp.obo

Run it again on a new release: the label Term is made to equal the file, removals included.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import hopcut


def is_a_edges(text: str) -> Iterator[tuple[str, str]]:
    for stanza in re.split(r"(?m)^(?=\[)", text):
        term = re.search(r"(?m)^id:\s*(\S+)", stanza)
        if (
            term
            and stanza.startswith("[Term]")
            and not re.search(r"(?m)^is_obsolete:\s*true", stanza)
        ):
            for parent in re.findall(r"(?m)^is_a:\s*([^\s!{]+)", stanza):
                yield term[1], parent


def main(file: Path) -> None:
    edges = list(is_a_edges(file.read_text("utf-8-sig")))
    if not edges:
        sys.exit(f"{file} has no is_a line in a [Term]. Is it in OBO format?")
    with hopcut.connect(progress=True) as db:
        db.load(edges, label="Term", type="IS_A", key="id", sync=True)
        db.build("isa", types=["IS_A"], labels=["Term"], key="id")
    print(f"Indexed {len(edges):,} edges. Ask `hopcut reaches isa NARROW_TERM BROAD_TERM`.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        main(Path(sys.argv[1]))
    except (hopcut.HopcutError, OSError) as error:
        sys.exit(f"Error: {error}")
