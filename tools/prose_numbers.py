"""Finds the numbers in a text, and those in a chapter's prose that nothing on the page computes."""

import re
from collections.abc import Iterator
from decimal import Decimal

_EXPONENT = (
    r"(?:e(?P<e>[-+]?\d{1,4})\b|\s*(?:\\times|\\cdot|×)\s*10\^\{?(?P<power>[-+−]?\d{1,4})\}?)"
)
NUMBER = re.compile(rf"(?<![\d.])(?P<digits>\d+(?:\.\d+)?|\.\d+){_EXPONENT}?")
_THOUSANDS = re.compile(r"(?<=\d)(?:,|\{,\}|\\,|_|\u202f)(?=\d{3}(?!\d))")
_FRACTION = re.compile(r"\\[dt]?frac\{(\d+)\}\{([1-9]\d*)\}|\b(\d+) ?[/,] ?([1-9]\d*)\b")
_PERCENT = re.compile(r"\$?\s*(?:\\,)?(?:\\?%|per ?cent)")
_PLACE = r"\(?\d+(?:\.\d+)*\)?"
_NOT_QUANTITIES = re.compile(
    "|".join(
        [
            r"\]\([^)]*\)|https?://\S+",
            r"(?:theorem|lemma|proposition|corollary|definition|remark|section|equation|system"
            rf"|figure|table|page|python)s?\s+{_PLACE}(?:(?:,\s+|\s+(?:and|or|to)\s+|–){_PLACE})*",
            r"(?<![\w^])\([1-9]\.\d{1,2}\)|\\tag\{[^}]*\}",
            r"(?<![\d.])(?:18|19|20)\d\d(?!\d|\.\d)",
        ]
    ),
    re.IGNORECASE,
)
# A paragraph with an identifier, or with a title in italics followed by a year.
_CITATION = re.compile(r"\b(?:ISSN|ISBN|doi)\b|\*[A-Z][^*]* [^*]+\*.*\b(?:19|20)\d\d\b", re.DOTALL)


def value_of(match: re.Match[str]) -> Decimal:
    """A match of NUMBER, keeping the precision that it was printed to."""
    exponent = (match["e"] or match["power"] or "0").replace("−", "-")
    return Decimal(f"{match['digits']}e{exponent}")


def values_in(text: str) -> set[Decimal]:
    """The sizes of all the numbers and simple fractions in code or in an output."""
    # Read both ways: 100,200 may be one number or two.
    text = f"{text}\n{_THOUSANDS.sub('', text)}"
    fractions = ([part for part in parts if part] for parts in _FRACTION.findall(text))
    numbers = list(NUMBER.finditer(text))
    exponents = (match["e"] or match["power"] or "0" for match in numbers)
    return {
        *map(value_of, numbers),
        *(Decimal(exponent.lstrip("+-−")) for exponent in exponents),
        *(Decimal(top) / Decimal(bottom) for top, bottom in fractions),
    }


def unsupported(prose: str, known: set[Decimal]) -> Iterator[str]:
    """Each decimal, or integer of three digits or more, that no known value rounds to."""
    for paragraph in prose.split("\n\n"):
        if _CITATION.search(paragraph):
            continue
        text = _THOUSANDS.sub("", _NOT_QUANTITIES.sub(" ", paragraph))
        for match in NUMBER.finditer(text):
            if len(match["digits"]) < 3 and match["digits"] == match[0]:
                continue
            readings = [value_of(match)]
            if _PERCENT.match(text, match.end()):
                readings.append(readings[0].scaleb(-2))
            if not any(_rounds_to(value, printed) for printed in readings for value in known):
                yield match[0]


def _rounds_to(value: Decimal, printed: Decimal) -> bool:
    return abs(value - printed) * 2 <= Decimal(1).scaleb(int(printed.as_tuple().exponent))
