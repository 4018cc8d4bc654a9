"""Reads chosen elements of an XML file. Entities are refused, and nothing is fetched."""

import re
from collections.abc import Collection, Iterator
from functools import partial
from itertools import chain
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from hopcut_loaders import limits
from hopcut_loaders.report import LoadError

_ROOT = re.compile(
    r"(?>\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>)*+"
    r"<(?:[\w.-]+:)?([\w.-]+)(?:\s|/?>)",
    re.DOTALL,
)


def root_name(start: str) -> str | None:
    found = _ROOT.match(start)
    return found[1] if found else None


def tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def children(element: Element, *path: str) -> list[Element]:
    """The elements at a path of names below this one, in whatever namespace."""
    found = [element]
    for name in path:
        found = [child for each in found for child in each if tag(child) == name]
    return found


def elements(
    content: limits.Content, wanted: Collection[str]
) -> Iterator[tuple[Element, list[Element]]]:
    """Each element with a wanted name, once it has ended, with the elements around it.

    It is then let go, so one that is nested in another comes first and is no longer inside it.
    """
    around: list[Element] = []
    held_before: list[int] = []  # for each open element with a wanted name
    held = 0
    for event, element in _events(content):
        is_wanted = tag(element) in wanted
        if event == "start":
            around.append(element)
            if is_wanted:
                held_before.append(held)
            if len(around) > limits.MAX_NESTING:
                raise limits.too_deep(content.name)
            if (held := held + 1 + len(element.attrib)) > limits.MAX_ITEM_VALUES:
                raise limits.too_many_values(content.name)
            continue
        around.pop()
        if is_wanted:
            yield element, around
            held = held_before.pop()
        elif held_before:
            continue
        else:
            held -= 1 + len(element.attrib)
        if around:
            around[-1].remove(element)


def _events(content: limits.Content) -> Iterator[tuple[str, Element]]:
    name, rest = content.name, iter(content.chunks)
    # XML allows nothing before its declaration, but templates often leave a line there.
    first = re.sub(rb"\A\s+(?=<)", b"", next(rest, b""))
    parse = partial(iterparse, events=("start", "end"))
    try:
        yield from limits.bounded_events(parse, content._replace(chunks=chain([first], rest)))
    except DefusedXmlException:
        raise LoadError(
            f"{name} declares XML entities, which are not read. Remove its DOCTYPE."
        ) from None
    except LoadError:
        raise
    except (ParseError, LookupError, ValueError) as error:
        raise LoadError(f"{name} is not valid XML ({error}). Fix it, or export it again.") from None
