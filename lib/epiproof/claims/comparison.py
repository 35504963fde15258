"""What a paper printed, against what follows from its model. Either outcome is evidence."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Any

from epiproof.analysis.rational import is_zero
from epiproof.claims.evidence import Evidence
from epiproof.claims.exact import paired_entries, point_of_difference, written_out
from epiproof.errors import EvidenceError
from epiproof.model.system import Point


@dataclass(frozen=True, eq=False)
class Comparison(Evidence):
    printed: Any
    derived: Any
    where: Point | None
    differing: tuple[Any, ...]
    """The places that differ: keys, (row, column) counted from 1, or None for an expression."""


@dataclass(frozen=True)
class NumberRow:
    label: str
    printed: str
    computed: float
    agrees: bool


@dataclass(frozen=True, eq=False)
class NumberComparison(Evidence):
    rows: tuple[NumberRow, ...]
    truncated: bool


def compare(
    printed: Any, derived: Any, summary: str = "", *, where: Point | None = None
) -> Comparison:
    """Compare two expressions, matrices, lists or mappings exactly, and find where they differ."""
    differing = []
    for place, one, other in paired_entries(printed, derived):
        one, other = written_out(one, where), written_out(other, where)
        if is_zero(one - other):
            continue
        if point_of_difference(one, other) is None:
            raise EvidenceError(f"Could not decide whether {one} equals {other}.")
        differing.append(place)
    summary = summary or "The printed formula, against the derived one."
    return Comparison(
        "identity", summary, printed, derived, where, tuple(differing), contradicts=bool(differing)
    )


def compare_numbers(
    rows: Mapping[str, tuple[str, Any]], summary: str, *, truncated: bool = False
) -> NumberComparison:
    """Compare printed numbers, given as text, with computed ones, to the digits printed.

    A number agrees if it is the computed one rounded; with ``truncated``, also if it is cut short.
    """
    if not rows:
        raise EvidenceError(f"There are no numbers to compare: {summary}")
    compared = tuple(
        NumberRow(label, printed, float(computed), _agrees(printed, float(computed), truncated))
        for label, (printed, computed) in rows.items()
    )
    differs = not all(row.agrees for row in compared)
    return NumberComparison("numerical", summary, compared, truncated, contradicts=differs)


def _agrees(printed: str, computed: float, truncated: bool) -> bool:
    try:
        number = Decimal(printed)
        unit = Decimal(1).scaleb(int(number.as_tuple().exponent))
    except (InvalidOperation, ValueError):
        raise EvidenceError(f"'{printed}' is not a number as a paper would print it.") from None
    # Twelve digits, so that float noise cannot tip a value that lies on a rounding boundary.
    excess = Decimal(f"{computed:.12g}") - number
    if not excess.is_finite():
        raise EvidenceError(f"The value computed for {printed} is {computed}.")
    away_from_zero = -excess if number.is_signed() else excess
    return abs(excess) <= unit / 2 or (truncated and 0 <= away_from_zero < unit)
