"""A spreadsheet's number as text: as it is stored, and as its number format shows it."""

import re
from datetime import datetime
from decimal import Decimal
from functools import lru_cache

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|(?i:general)|.', re.DOTALL)
_DIGITS = ("0", "#", "?")


def stored(text: str, number_format: str, counts_from_1904: bool) -> str:
    """The number in full, or in ISO 8601 if the format makes it a date or a time."""
    value = int(text) if text.isdigit() else float(text)
    if letters := _date_letters(number_format):
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

        epoch = MAC_EPOCH if counts_from_1904 else WINDOWS_EPOCH
        try:
            moment = from_excel(value, epoch, timedelta="[" in letters)
        except (OverflowError, ValueError):
            return text
        is_date = isinstance(moment, datetime)
        return moment.isoformat().removesuffix("T00:00:00") if is_date else str(moment)
    return str(int(value)) if abs(value) < 2**53 and value == int(value) else str(value)


def shown(stored_text: str, number_format: str) -> str | None:
    """None if the format hides part of the value, or is a fraction, an exponent or conditional.

    A whole date stays in ISO 8601, since the way that Excel shows it depends on the computer.
    """
    if letters := _date_letters(number_format):
        return stored_text if {*"ymd"} <= letters or not {*"yd"} & letters else None
    if number_format.lower() in ("general", "@", ""):
        return stored_text
    value = Decimal(f"{float(stored_text):.15g}" if "." in stored_text else stored_text)
    sections = _sections(number_format)
    at = 1 if value < 0 else 2 if value == 0 else 0
    has_own = at < len(sections) and "@" not in sections[at]
    tokens = sections[at if has_own else 0]
    if not value.is_finite() or any(re.match(r"[Ee/]|\[[<>=]", token) for token in tokens):
        return None
    text = _filled(tokens, abs(value) * 100 ** tokens.count("%"))
    return text and ("-" if value < 0 and not has_own else "") + text.strip()


@lru_cache(256)
def _sections(number_format: str) -> list[list[str]]:
    """The tokens for positive numbers, then perhaps those for negative ones, zero and text."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections


@lru_cache(256)
def _date_letters(number_format: str) -> frozenset[str]:
    """Which of y, m, d, h and s the format has, and a bracket if it shows a length of time."""
    tokens = _sections(number_format.lower())[0]
    return frozenset(token[0] for token in tokens if re.fullmatch(r"[ymdhs]|\[[hms]+\]", token))


def _filled(tokens: list[str], value: Decimal) -> str | None:
    if any(token.lower() == "general" for token in tokens):
        return "".join(f"{value:f}" if t.lower() == "general" else _literal(t) for t in tokens)
    point = tokens.index(".") if "." in tokens else len(tokens)
    before, after = tokens[:point], tokens[point + 1 :]
    places = [at for at, token in enumerate(before) if token in _DIGITS]
    whole, _, fraction = f"{value.normalize():f}".partition(".")
    is_scaled = bool(places) and "," in tokens[places[-1] :]
    if not places or is_scaled or len(fraction) > sum(token in _DIGITS for token in after):
        return None
    whole = whole.lstrip("0").zfill(before.count("0"))
    digits = [*(f"{int(whole):,}" if "," in before and whole.lstrip("0") else whole)]
    text = ""
    for at, token in reversed([*enumerate(before)]):
        if at == places[0]:
            text = "".join(digits) + text
        elif token in _DIGITS:
            text = (digits.pop() if digits else "") + text
        elif token != ",":
            text = _literal(token) + text
    decimals = iter(fraction)
    return (text + "." if point < len(tokens) else text) + "".join(
        next(decimals, "0" if token == "0" else "") if token in _DIGITS else _literal(token)
        for token in after
    )


def _literal(token: str) -> str:
    if token.startswith("[$"):  # a currency and its locale
        return token[2:-1].partition("-")[0]
    if token[0] in "[_*":  # a colour, or padding
        return ""
    return token[1:-1] if token[0] == '"' else token[-1]
