"""Which code pages could have produced some bytes. If several could, only the user can tell."""

import re
from contextlib import suppress

# ruff: noqa: RUF001

_WESTERN = "cp1252"
_LATIN = ("cp1250", "cp1254", "cp1257", "iso8859-2")
# Their common letters are signs or capitals in the Western page, so they cannot pass for it.
_OLD = ("mac-roman", "cp850", "cp852")
_OTHER_SCRIPTS = [
    *(f"cp{number}" for number in (1251, 1253, 1255, 1256, 866, 874, 932, 936, 949, 950)),
    *("koi8_r", "euc_jp"),
]
# Each language's letters beyond ASCII, and what it never writes.
_LANGUAGES = {
    "Czech": ("áčďéěíňóřšťúůýž", r"[^aeiouyáéíóúůýěrl\W][čřďťň][^aeiouyáéíůě\W]|\b[ěůč]\b"),
    "Slovak": ("áäčďéíĺľňóôŕšťúýž", r"[^aeiouyáéíóúýrl\W][čďťň][^aeiouáéí\W]|\bŕ|ŕ\b|\bč\b"),
    "Polish": ("ąćęłńóśźż", r"[ńćśź][aeiouy]|\b[ąęń]"),
    "Hungarian": ("áéíóöőúüű", r"ő(es|e\b)"),
    "Croatian and Slovene": ("čćđšž", r"[^aeiour\W][čćđ][^aeiou\W]"),
    "Romanian": ("ăâîşţ", r"ă[oe]"),
    "Turkish": ("âçğıİîöşûü", r"\bğ"),
    "Lithuanian": ("ąčęėįšųūž", r"[^aeiouy\W]č[^aeiou\W]|\b[ąę]"),
    "Latvian": ("āčēģīķļņšūž", r"[^aeiouāēīū\W][čļņķģ][^aeiouāēīū\W]"),
    "French": ("àâçéèêëîïôœùûü", r""),
    "German": ("äöüßé", r""),
    "Spanish": ("áéíñóúü", r"\bñ\b|í(s|t|re|ll|ve|d|m)\b|\b[ldns]í[aeiouh]"),
    "Portuguese": ("áâãàçéêíóôõú", r"í(s|t|re|ll|ve|d|m)\b|\b[ldns]í[aeiouh]|\b[óô]\b"),
    "Nordic": ("åäæéöø", r""),
}
_SIGNS = "\xa0‘’“”„«»–—…·•€£¥©®™°§±²³½×µ¿¡"
_WITHIN_WORDS = "\xa0’–—·…"


def fitting(raw: bytes) -> list[str]:
    """The likely ones, of which no two give the same text."""
    foreign = re.findall(rb"[^\r\n]{0,80}[\x80-\xff][^\r\n]{0,80}", raw[:200_000]) or [raw]
    sample = b"\n".join(foreign[:500])[:200_000]
    runs = re.findall(rb"[\x80-\xff]+", sample)
    # Latin text has accents one or two at a time. Other scripts have whole words of them.
    if sum(len(run) for run in runs if len(run) > 2) > sum(map(len, runs)) / 2:
        return _in_other_scripts(sample)
    texts: dict[str, str] = {}
    for page in (_WESTERN, *_LATIN, *_OLD):
        if page in _OLD and any(p == _WESTERN and _of_one_language(t) for t, p in texts.items()):
            break
        with suppress(UnicodeError):
            text = sample.decode(page)
            # Western lists mix languages and signs freely. The others must be of one language.
            if _well_formed(text) and (page == _WESTERN or _of_one_language(text)):
                texts.setdefault(text, page)
    return list(texts.values())


def _well_formed(text: str) -> bool:
    for found in re.finditer(r"[^\x00-\x7f]", text):
        sign, before, after = found[0], text[: found.start()][-1:], text[found.end() :][:1]
        if sign in _SIGNS:
            inside = before.isalpha() and after.isalpha() and sign not in _WITHIN_WORDS
            if inside or (sign in "£¥³" and after.isalpha()):
                return False
        elif (
            not sign.isalpha()
            or (sign.isupper() and before.islower())
            or (sign.islower() and before.isupper() and after.isupper() and sign != "ß")
        ):
            return False
    return True


def _of_one_language(text: str) -> bool:
    lower = text.replace("İ", "i").lower()
    used = set(re.findall(r"[^\x00-\x7f]", lower)) - set(_SIGNS)
    return any(
        used and used <= set(letters) and not (never and re.search(never, lower))
        for letters, never in _LANGUAGES.values()
    )


def _in_other_scripts(sample: bytes) -> list[str]:
    from charset_normalizer import from_bytes

    matches = list(from_bytes(sample, cp_isolation=_OTHER_SCRIPTS))
    return [
        match.encoding
        for match in matches
        if match.chaos <= matches[0].chaos + 0.01 and match.coherence >= matches[0].coherence - 0.02
    ]
