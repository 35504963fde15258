"""What every statement about R0 starts from: the disease-free state, F and V.

If F >= 0 and V is a non-singular M-matrix, the largest real part of an eigenvalue of F - V has the
sign of R0 - 1. So a rule needs no formula for R0.

Source: van den Driessche and Watmough, Mathematical Biosciences 180 (2002), 29-48.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from epiproof.proof.algebra import Fraction
from epiproof.proof.context import Context, Meet, Unmet, names_among
from epiproof.proof.facts import NONNEGATIVE, POSITIVE, ZERO
from epiproof.proof.rules.equilibria import Point, point_of
from epiproof.proof.rules.flow import Flow, field_of, pointwise
from epiproof.proof.rules.matrices import Matrix, m_matrix_pivots, submatrix
from epiproof.proof.statements import Statement
from epiproof.proof.trees import text_of


@dataclass(frozen=True, eq=False)
class Outbreak:
    flow: Flow
    point: Point
    infected: list[str]
    gains: Matrix
    """F."""
    losses: Matrix
    """V."""
    growth: Matrix
    """F - V."""
    edges: list[Fraction]
    """The rates are smooth only at states where each of these is positive."""

    def among(self, names: Sequence[str]) -> Matrix:
        """The rows and columns of F - V for some of the infected."""
        return submatrix(self.growth, [self.infected.index(x) for x in names])


def rates_at(context: Context, flow: Flow, point: Point, meet: Meet) -> dict[str, Fraction]:
    """The rates at a non-negative point. That they are defined there is required, or assumed."""
    for f, sign, hypothesis in flow.conditions:
        meet(context.at(f, point), sign, hypothesis)
    return {x: context.at(rate, point) for x, rate in flow.rates.items()}


def require_smooth(context: Context, edges: Sequence[Fraction], point: Point) -> None:
    for base in edges:
        hypothesis = f"{text_of(base.tree)} is not zero, so that its power is smooth"
        context.require(context.at(base, point), POSITIVE, hypothesis)


def require_allowed(context: Context, statement: Statement, flow: Flow, point: Point) -> None:
    """The point is non-negative and meets ``starts``, whose relations must be flat."""
    for x, value in point.items():
        context.require(value, NONNEGATIVE, f"{x} is not negative at the point")
    for relation in statement.starts:
        margin, sign = context.margin(relation)
        if not flow.is_affine(margin):
            raise Unmet(
                f"The checker's rules for R0 need flat conditions, unlike {text_of(relation)}."
            )
        context.require(context.at(margin, point), sign, f"{text_of(relation)} at the point")


def require_rest(context: Context, flow: Flow, point: Point) -> None:
    for x, rate in rates_at(context, flow, point, context.require).items():
        context.require(rate, ZERO, f"the point is an equilibrium: d{x}/dt is zero there")


def require_triangular(context: Context, outbreak: Outbreak) -> None:
    """The rows of the infected in the Jacobian hold nothing but F - V."""
    for x in outbreak.infected:
        for y in (y for y in outbreak.point if y not in outbreak.infected):
            slope = context.at(outbreak.flow.rates[x].derivative(y), outbreak.point)
            context.require(slope, ZERO, f"{y} alone does not start an infection")


def outbreak_of(context: Context, statement: Statement) -> Outbreak:
    """The split is a valid one, so R0 is a threshold for F - V."""
    point = point_of(context, statement)
    anywhere, flow = pointwise(context, statement)
    new = field_of(anywhere, statement.split, anywhere.assume)
    infected = [*new.rates]
    require_allowed(context, statement, flow, point)
    for x in infected:
        context.require(point[x], ZERO, f"the point is free of infection: {x} is zero")
    edges = anywhere.edges or []
    require_smooth(context, edges, point)

    def slopes(field: Flow) -> Matrix:
        rates_at(context, field, point, context.require)
        rows = ([field.rates[x].derivative(y) for y in infected] for x in infected)
        return [[context.facts.reduced(context.at(entry, point)) for entry in row] for row in rows]

    gains, growth = slopes(new), slopes(flow)
    for entry in (entry for row in gains for entry in row):
        context.require(entry, NONNEGATIVE, "F has no negative entry")
    losses = [
        [f - a for f, a in zip(*rows, strict=True)] for rows in zip(gains, growth, strict=True)
    ]
    context.require(m_matrix_pivots(context, losses), POSITIVE, "V is a non-singular M-matrix")
    context.note("The split", "F has no negative entry, and V is a non-singular M-matrix.")
    return Outbreak(flow, point, infected, gains, losses, growth, edges)


def distance(context: Context, outbreak: Outbreak, whole: bool = True) -> Fraction:
    """The last pivot of V - F, in an order that makes the others positive.

    It has the sign of 1 - R0, and if it is zero then the eigenvalue is simple. Taken among only
    some of the infected, it is negative only if R0 > 1.
    """
    order = names_among(context.ask("pivots", outbreak=outbreak, whole=whole), outbreak.infected)
    if not order or (whole and len(order) < len(outbreak.infected)):
        raise Unmet("The order of the pivots leaves out an infected compartment.")
    return m_matrix_pivots(context, [[-entry for entry in row] for row in outbreak.among(order)])
