# SPDX-License-Identifier: GPL-3.0-or-later
"""Lengths in a table: the numbers in its cells, and the units in its headings."""

import re
import unicodedata

FILLERS = {"pos", "position", "coord", "coordinate"}
METRES = {"m", "metre", "metres", "meter", "meters"}
_OTHER_UNIT = re.compile(
    r"(?:[nu\u03bcmcdk]|nano|micro|milli|centi|deci|kilo)(?:m|met(?:re|er)s?)"
    r"|in|inch|inches|ft|foot|feet|yds?|yards?|mi|miles?|nmi|px|pixels?"
    r"|deg|degrees?|rad|radians?|wavelengths?|[\"'°%\u03bb]"
)
_QUOTES = str.maketrans("\u2018\u2019\u2032\u201c\u201d", "'''\"\"")
# Digits with the other mark, an apostrophe or a space between thousands, by the decimal mark.
NUMBERS = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{other}' ]\d{{3}})+)(?:[{mark}]\d*)?(?:e[+-]?\d+)?"
    )
    for mark, other in ((".", ","), (",", "."))
}


def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that makes it a number of metres."""
    text = unicodedata.normalize("NFKC", cell).lower().lstrip("'")
    text = re.sub(r"m(?:et(?:re|er)s?)?$", "", text).strip()
    text = re.sub("[\u2212\u2013]", "-", text).replace("\u2019", "'")
    return {
        mark: float(re.sub(rf"[^\d{mark}e+-]", "", text).replace(",", "."))
        for mark, pattern in NUMBERS.items()
        if pattern.fullmatch(text) and re.match(r"[^e]*\d", text)
    }


def words(heading: str) -> list[str]:
    """The words and unit signs of a heading, in lower case, without those that say nothing."""
    text = unicodedata.normalize("NFKC", heading).lower().translate(_QUOTES).replace("''", '"')
    text = re.sub(r"""(?<!\w)(["'])(\w[^"']*)\1""", r" \2 ", text)  # quotes in pairs are no units
    found = [word for word in re.findall(r"[^\W_]+|[\"'°%]", text) if word not in FILLERS]
    if found[:1] in (["'"], ["%"]) and len(found) > 1:  # a spreadsheet's mark of text, or a comment
        del found[0]
    # Before a unit, "in" is the preposition.
    return [
        word
        for word, following in zip(found, [*found[1:], ""], strict=False)
        if word != "in" or not is_unit(following)
    ]


def is_unit(word: str) -> bool:
    """Whether one of a heading's `words` is a unit that positions come in."""
    return word in METRES or _OTHER_UNIT.fullmatch(word) is not None


def other_unit(text: str) -> str | None:
    """The first unit in `text` that is not metres."""
    unit = next((word for word in words(text) if is_unit(word) and word not in METRES), None)
    return {"in": "inches", '"': "inches", "'": "feet"}.get(unit or "", unit)


def require_metres(line: int, text: str) -> None:
    """Raises a ValueError that names `line` if `text` holds another unit."""
    if unit := other_unit(text):
        raise ValueError(f"line {line}: positions must be in metres, not {unit}")
