"""How an index names its nodes: by one property, by several, by one for each label, or by id."""

import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby, product
from numbers import Integral
from typing import Any

from hopcut.errors import HopcutError, UsageError
from hopcut.store.text import listed, quoted

Part = str | int
Key = Part | tuple[Part, ...]
DEFAULT_KEY = "key"
# No node has this property, so each goes by its element id.
BY_ELEMENT_ID = "elementId"
# Text that is exactly how an integer is written, so 007 is not.
INTEGER = r"^(0|-?[1-9][0-9]{0,18})$"
_ELEMENT_ID = re.compile(r"\d+:[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}:\d+")
# A seek on every part tries each combination of them.
MOST_COMBINED = 64


def twin(key: Part) -> Part | None:
    """The same key as the other type. A command line and a CSV file cannot tell the two apart."""
    if isinstance(key, int):
        return str(key)
    return int(key) if re.fullmatch(INTEGER, key) and -(2**63) <= int(key) < 2**63 else None


def spellings(key: Key) -> list[Key]:
    """The key itself, and then those that may be meant by it."""
    if isinstance(key, tuple):
        return list(product(*map(spellings, key)))  # type: ignore[arg-type]
    return [key] if (other := twin(key)) is None else [key, other]


def is_element_id(key: Key) -> bool:
    return isinstance(key, str) and _ELEMENT_ID.fullmatch(key) is not None


def as_key(found: Any) -> Key:
    """Cypher has lists where Python needs tuples."""
    return tuple(found) if isinstance(found, list) else found


def in_cypher_order(key: Key) -> tuple[int, Any]:
    """What to sort by, so that keys of any kinds come as Cypher's ORDER BY has them."""
    if isinstance(key, tuple):
        return 0, tuple(map(in_cypher_order, key))
    return 1 if isinstance(key, str) else 2, key


def _part(key: object) -> Part:
    if isinstance(key, str):
        return str(key)
    if isinstance(key, Integral) and not isinstance(key, bool) and -(2**63) <= int(key) < 2**63:
        return int(key)
    raise UsageError(f"A key is a string or a 64-bit integer, not {key!r}.")


@dataclass(frozen=True)
class Naming:
    # The properties for each label, of which a node's first counts. The label "" fits any node.
    by_label: tuple[tuple[str, tuple[str, ...]], ...] = (("", (DEFAULT_KEY,)),)

    @classmethod
    def parse(cls, key: Any) -> "Naming":
        if key is None:
            return cls()
        given = key.items() if isinstance(key, Mapping) else [(None, key)]
        by_label = []
        for label, named in given:
            for name in [*(names := listed(named)), *([] if label is None else [label])]:
                quoted(name)
            by_label.append((label or "", tuple(dict.fromkeys(names))))
        if not by_label or not all(names for _, names in by_label):
            raise UsageError(
                "key names a property, a list of them, or one of those for each label."
            )
        return cls(tuple(by_label))

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Naming":
        flat = stored.get("keys") or ["", stored["key"]]
        groups = groupby(zip(flat[::2], flat[1::2], strict=True), lambda pair: pair[0])
        return cls(tuple((label, tuple(name for _, name in some)) for label, some in groups))

    def stored(self) -> dict[str, Any]:
        flat = [part for label, names in self.by_label for name in names for part in (label, name)]
        return {"key": flat[1], "keys": None if self.plain else flat}

    @property
    def plain(self) -> bool:
        return not self.labels and not self.composite

    @property
    def composite(self) -> bool:
        return any(len(names) > 1 for _, names in self.by_label)

    @property
    def labels(self) -> list[str]:
        return [label for label, _ in self.by_label if label]

    @property
    def properties(self) -> list[str]:
        return [name for _, names in self.by_label for name in names if name != BY_ELEMENT_ID]

    @property
    def shown(self) -> Any:
        """As `parse` takes it."""
        told = {label: list(names) if names[1:] else names[0] for label, names in self.by_label}
        return told.get("", told)

    @property
    def described(self) -> str:
        """For a message: `name`, `(name, version)`, or `Person.login or Team.code`."""
        return " or ".join(
            (f"{label}." if label else "") + (f"({', '.join(names)})" if names[1:] else names[0])
            for label, names in self.by_label
        )

    def of(self, node: str) -> str:
        """An expression for a node's key. One that has none goes by its element id."""
        if self.plain:
            return f"coalesce({node}.{quoted(self.shown)}, elementId({node}))"
        cases = []
        for label, names in self.by_label:
            parts = [f"{node}.{quoted(name)}" for name in names]
            tests = [f"{node}:{quoted(label)}"] if label else []
            tests += [f"{part} IS NOT NULL" for part in parts]
            value = f"[{', '.join(parts)}]" if names[1:] else parts[0]
            cases.append(f"WHEN {' AND '.join(tests)} THEN {value}")
        return f"CASE {' '.join(cases)} ELSE elementId({node}) END"

    def search(self, name: str, keys: list[Key], labels: str) -> tuple[list[str], dict[str, Any]]:
        """Clauses that each match some `n` with these keys, and parameters that begin with `name`.

        `labels`, such as `:A|B`, is where to look if the key is not tied to a label.
        """
        wanted = list({spelling: None for key in keys for spelling in spellings(key)})
        parameters: dict[str, Any] = {name: wanted}
        matches = []
        for label, names in self.by_label:
            tests = [f"n.{quoted(names[0])} IN ${name}"]
            if names[1:]:
                whole = [key for key in wanted if isinstance(key, tuple)]
                tests = [f"n.{quoted(each)} IS NOT NULL" for each in names]
                for at in range(len(names) if len(whole) <= MOST_COMBINED else 1):
                    parameters[f"{name}{at}"] = list({key[at] for key in whole if key[at:]})
                    tests[at] = f"n.{quoted(names[at])} IN ${name}{at}"
            tests += [] if self.plain else [f"{self.of('n')} IN ${name}"]
            place = f":{quoted(label)}" if label else labels
            matches.append(f"MATCH (n{place}) WHERE {' AND '.join(tests)}")
        return matches, parameters

    def checked(self, key: object) -> Key:
        """As text, a composite key is a JSON array, or has commas between its parts."""
        if not self.composite:
            return _part(key)
        widths = {len(names) for _, names in self.by_label}
        if isinstance(key, str) and not is_element_id(key):
            text = key
            key = text if 1 in widths else text.split(",")
            with suppress(ValueError, RecursionError):
                key = json.loads(text) if text.startswith("[") else key
        if isinstance(key, tuple | list) and len(key) in widths - {1}:
            return tuple(map(_part, key))
        if 1 in widths or (isinstance(key, str) and is_element_id(key)):
            return _part(key)
        raise UsageError(f"A key of this index is a tuple of {self.described}, not {key!r}.")

    def each(self, given: tuple[Any, ...] | list[Any]) -> list[Key]:
        """Where keys are composite, a flat tuple is one of them."""
        if (
            self.composite
            and isinstance(given, tuple)
            and given
            and not isinstance(given[0], tuple | list)
        ):
            return [self.checked(given)]
        return list(dict.fromkeys(map(self.checked, given)))

    def distinct(self, found: Iterable[Any]) -> set[Key]:
        """The keys of different nodes as a set, in which none may vanish."""
        keys = list(map(as_key, found))
        if len(unique := set(keys)) < len(keys):
            seen: set[Key] = set()
            for key in keys:
                if key in seen:
                    raise self.ambiguity(key, keys.count(key))
                seen.add(key)
        return unique

    def ambiguity(self, key: Key, count: int, choice: str = "") -> HopcutError:
        return HopcutError(
            f"{count} nodes have {self.described} = {key!r}.{choice} So that keys are unique, build"
            " the index with another key, with a key of several properties, with the key"
            f" {BY_ELEMENT_ID}, or with fewer labels."
        )
