"""Evidence. Each function checks what it is given, and raises EvidenceError if it does not hold.

Summaries are Markdown with ``$`` maths. ``where`` maps abbreviations to what they stand for: the
check is made with them written out, and the display keeps them.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import sympy as sp

from epiproof.analysis.rational import is_zero
from epiproof.analysis.signs import Certificate, certify_positive
from epiproof.claims.exact import entries, exact, paired_entries, written_out
from epiproof.errors import EvidenceError
from epiproof.model.system import Model, Point, exact_number

Kind = Literal["identity", "sign", "counterexample", "numerical", "theorem"]


@dataclass(frozen=True, eq=False)
class Evidence:
    """Something that was checked."""

    kind: Kind
    summary: str
    contradicts: bool = field(default=False, kw_only=True)
    """Whether it shows that something printed is wrong."""


@dataclass(frozen=True, eq=False)
class Identity(Evidence):
    left: Any
    right: Any
    label: str | None


@dataclass(frozen=True, eq=False)
class Signs(Evidence):
    relation: str
    given: tuple[sp.Basic, ...]
    certified: tuple[tuple[Any, sp.Expr, Certificate], ...]
    """Each quantity's label (or None), the quantity, and its certificate."""


@dataclass(frozen=True, eq=False)
class Counterexample(Evidence):
    point: Point
    given: tuple[sp.Basic, ...]
    shown: tuple[tuple[Any, sp.Basic, sp.Basic], ...]
    """Each relation's label (or None), the relation, and the same with the values put in."""


@dataclass(frozen=True, eq=False)
class Measurement(Evidence):
    value: float
    close_to: float | None
    tolerance: float | None
    above: float | None
    below: float | None


@dataclass(frozen=True, eq=False)
class Theorem(Evidence):
    checked: tuple[Evidence, ...]
    argued: tuple[str, ...]


def identity(
    left: Any, right: Any, summary: str, *, where: Point | None = None, label: str | None = None
) -> Identity:
    """Two expressions (or matrices, lists or mappings of them) are equal for all values.

    ``label`` is LaTeX to display in place of a long left-hand side.
    """
    for place, one, other in paired_entries(left, right):
        difference = written_out(one - other, where)
        if not is_zero(difference):
            at = "" if place is None else f" at {place}"
            raise EvidenceError(f"Not an identity{at}: {summary} Left minus right: {difference}")
    return Identity("identity", summary, left, right, label)


def positive(
    quantities: Any,
    summary: str,
    *,
    given: Iterable[sp.Basic] = (),
    strict: bool = True,
    where: Point | None = None,
) -> Signs:
    """An expression, or each in a list or a mapping from LaTeX labels, is always positive.

    "Always" covers every value allowed by the symbols' own signs and the relations ``given``,
    wherever the expression is defined. With ``strict=False``, zero is allowed.
    """
    return _signs(1, quantities, summary, tuple(given), strict, where)


def negative(
    quantities: Any,
    summary: str,
    *,
    given: Iterable[sp.Basic] = (),
    strict: bool = True,
    where: Point | None = None,
) -> Signs:
    """The mirror image of :func:`positive`."""
    return _signs(-1, quantities, summary, tuple(given), strict, where)


def _signs(
    direction: int,
    quantities: Any,
    summary: str,
    given: tuple[sp.Basic, ...],
    strict: bool,
    where: Point | None,
) -> Signs:
    relation = (">" if direction > 0 else "<") + ("" if strict else "=")
    conditions = [written_out(condition, where) for condition in given]
    certified = []
    for place, quantity in entries(quantities):
        certificate = certify_positive(direction * written_out(quantity, where), conditions, strict)
        if certificate is None:
            raise EvidenceError(f"No certificate that {quantity} {relation} 0: {summary}")
        certified.append(
            (place if isinstance(quantities, Mapping) else None, quantity, certificate)
        )
    return Signs("sign", summary, relation, given, tuple(certified))


def counterexample(
    shows: Any,
    summary: str,
    *,
    at: Mapping[sp.Symbol, Any],
    given: Iterable[sp.Basic] = (),
    model: Model | None = None,
    where: Point | None = None,
) -> Counterexample:
    """At the exact point ``at``, the hypotheses ``given`` hold, and so does ``shows``.

    ``shows`` is a relation, a list of them, or a mapping from a LaTeX label for each one's
    left-hand side. A ``model`` supplies the parameter values not in ``at``, and its constraints.
    """
    point = {**(model.values if model else {}), **{x: exact_number(v) for x, v in at.items()}}
    for x, value in point.items():
        if (x.is_positive and not value.is_positive) or (x.is_nonnegative and value.is_negative):
            raise EvidenceError(f"{x} = {value} is not admissible: {summary}")

    def evaluated(relation: sp.Basic) -> sp.Basic:
        relation = exact(relation)
        if relation.is_Relational:
            sides = [written_out(side, where).xreplace(point) for side in relation.args]
            if missing := sorted(map(str, sp.Tuple(*sides).free_symbols)):
                raise EvidenceError(f"No value for {', '.join(missing)}: {summary}")
            if all(side.is_real for side in sides) and relation.func(*sides) is sp.true:
                return relation.func(*sides, evaluate=False)
        elif relation is sp.true:
            return relation
        raise EvidenceError(f"{relation} does not hold at this point: {summary}")

    given = tuple(given)
    for hypothesis in (*given, *(model.constraints if model else ())):
        evaluated(hypothesis)
    shown = []
    for place, relation in entries(shows):
        if not relation.is_Relational:
            raise EvidenceError(f"'shows' needs a relation in symbols, not {relation}: {summary}")
        shown.append((place if isinstance(shows, Mapping) else None, relation, evaluated(relation)))
    return Counterexample("counterexample", summary, point, given, tuple(shown), contradicts=True)


def numerical(
    value: Any,
    summary: str,
    *,
    close_to: Any = None,
    tolerance: float | None = None,
    above: float | None = None,
    below: float | None = None,
) -> Measurement:
    """A computed number is within an absolute tolerance of a target, or inside bounds."""
    if (close_to is None) != (tolerance is None) or (close_to, above, below) == (None, None, None):
        raise EvidenceError(f"Give close_to with a tolerance, or above, or below: {summary}")
    value = float(value)
    target = None if close_to is None else float(close_to)
    conditions = (
        target is None or tolerance is None or abs(value - target) <= tolerance,
        above is None or value > above,
        below is None or value < below,
    )
    if not all(conditions):
        raise EvidenceError(f"The computed value {value:.10g} does not fit: {summary}")
    return Measurement("numerical", summary, value, target, tolerance, above, below)


def theorem(
    name: str, conclusion: str, *, checked: Sequence[Evidence] = (), argued: Sequence[str] = ()
) -> Theorem:
    """A classical result applies: each hypothesis is ``checked``, or ``argued`` in the text."""
    if not checked:
        raise EvidenceError(f"{name} needs at least one hypothesis that is checked.")
    for hypothesis in checked:
        if hypothesis.contradicts or hypothesis.kind == "numerical":
            raise EvidenceError(f"{name} cannot rest on this: {hypothesis.summary}")
    return Theorem("theorem", f"{name}: {conclusion}", tuple(checked), tuple(argued))
