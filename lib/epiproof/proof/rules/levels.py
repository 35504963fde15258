"""Totals that are conserved or that settle, and the flat set on which each is at its level."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from epiproof.proof.algebra import Fraction
from epiproof.proof.context import Context, Unmet, listed, names_among
from epiproof.proof.facts import NONNEGATIVE, NONZERO, POSITIVE, ZERO
from epiproof.proof.rules.equilibria import Point
from epiproof.proof.rules.flow import Flow, pointwise
from epiproof.proof.rules.matrices import Matrix
from epiproof.proof.rules.outbreak import Outbreak
from epiproof.proof.statements import Statement
from epiproof.proof.trees import Tree, text_of

Chart = Mapping[str, Flow]
"""Coordinates on the set. Each has the direction in which it alone changes, as a constant flow."""


@dataclass(frozen=True, eq=False)
class Levels:
    """An invariant set that holds every equilibrium and every limit set in question.

    At an equilibrium, the eigenvalues across the set are negative, or belong to a total that the
    statement holds fixed. The others are those of the Jacobian along the set.
    """

    margins: Sequence[Fraction]
    """Each is zero on the set."""
    pivots: Sequence[str]
    """For each margin, the compartment that it is solved for near the disease-free state."""
    living: Sequence[str]
    """The compartments that are not zero throughout the set."""
    chart: Chart

    @property
    def relations(self) -> list[Tree]:
        return [("==", margin.tree, 0) for margin in self.margins]


def levels_of(context: Context, statement: Statement, outbreak: Outbreak) -> Levels:
    """The statement's own totals have U' = 0. Each further U has U' = -kU, given those before it.

    An own total may also have U' = -kU with k >= 0: it settles, or is conserved where k = 0.

    A level is either one empty compartment, or has a pivot that is positive at the disease-free
    state. So the set's non-negative states have an interior, and near that state the other
    compartments vary freely.
    """
    if any(relation[0] != "==" for relation in statement.starts):
        raise Unmet("In this kind of statement, `starts` may only hold totals fixed.")
    totals = [(context.margin(r)[0], context.ring.fraction(0)) for r in statement.starts]
    answer = listed(context.ask("levels", outbreak=outbreak))
    if len(answer) == 3:
        own = zip(totals, listed(answer.pop(), len(totals)), strict=True)
        totals = [(U, context.constant(k, NONNEGATIVE, "a total's rate")) for (U, _), k in own]
    names, settling = listed(answer, 2)
    for formula, rate in (listed(pair, 2) for pair in listed(settling)):
        totals.append((context.value(formula), context.constant(rate, POSITIVE, "a total's rate")))
    pivots = listed(names_among(names, statement.compartments), len(totals))
    (on, flow), living = pointwise(context, statement), statement.compartments
    for (margin, k), x in zip(totals, pivots, strict=True):
        name = text_of(margin.tree)
        if not flow.is_affine(margin):
            raise Unmet(f"A level must be flat, unlike {name} = 0.")
        on.require(flow.derivative(margin) + k * margin, ZERO, f"{name} is conserved, or settles")
        context.require(context.at(margin, outbreak.point), ZERO, f"{name} is zero with no disease")
        if (margin - context.value(x)).is_zero and x in pivots[len(statement.starts) :]:
            living.remove(x)
        else:
            context.require(outbreak.point[x], POSITIVE, f"{x} is positive with no disease")
        on = on.supposing((margin, ZERO))
    margins = [margin for margin, _ in totals]
    if settling:
        context.note(
            "Levels", "In the limit {} is zero.", *(m.tree for m in margins[-len(settling) :])
        )
    return Levels(margins, pivots, living, chart_of(context, statement, margins, pivots))


def chart_of(
    context: Context, statement: Statement, margins: Sequence[Fraction], answer: Any
) -> Chart:
    """The coordinates that are left when each margin in turn is solved for one compartment."""
    chart = {x: Flow({x: context.ring.fraction(1)}) for x in statement.compartments}
    pivots = listed(names_among(answer, statement.compartments), len(margins))
    for margin, x in zip(margins, pivots, strict=True):
        across = chart.pop(x)
        slope = across.derivative(margin)
        context.require(slope, NONZERO, f"the total holds {x}")
        for y, along in chart.items():
            if not (share := along.derivative(margin) / slope).is_zero:
                moved = {
                    z: -share * part + along.rates.get(z, 0) for z, part in across.rates.items()
                }
                chart[y] = Flow({**along.rates, **moved})
    return chart


def jacobian_along(
    context: Context, flow: Flow, chart: Chart, point: Point, names: Sequence[str] | None = None
) -> Matrix:
    """At a point where the rates are defined: all of the Jacobian, or some rows and columns."""
    names = [*chart] if names is None else names
    rows = ([chart[y].derivative(flow.rates[x]) for y in names] for x in names)
    return [[context.facts.reduced(context.at(entry, point)) for entry in row] for row in rows]
