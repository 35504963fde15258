"""How a statement about R0 fails at one exact choice of parameters."""

from typing import Any

from epiproof.proof.context import Context, Unmet, names_among
from epiproof.proof.facts import ANY, IMPOSSIBLE, NEGATIVE, POSITIVE, ZERO, product_sign
from epiproof.proof.rules.bifurcation import coefficient
from epiproof.proof.rules.endemic import is_not_alone, require_endemic
from epiproof.proof.rules.equilibria import Point, differ, read_state
from epiproof.proof.rules.faces import equilibria
from epiproof.proof.rules.levels import jacobian_along, levels_of
from epiproof.proof.rules.matrices import characteristic_coefficients, has_growing_mode
from epiproof.proof.rules.outbreak import (
    Outbreak,
    distance,
    outbreak_of,
    rates_at,
    require_rest,
    require_triangular,
)
from epiproof.proof.signs import malformed
from epiproof.proof.statements import Statement


def refute_about_r0(context: Context, statement: Statement, answer: Any) -> None:
    outbreak = outbreak_of(context, statement)
    match statement.kind, answer:
        case "reproduction_number", ["R0 < 1" | "R0 = 1" | "R0 > 1" as relation]:
            side = "<=>".index(relation[3]) - 1
            _require_side(context, outbreak, side)
            value = context.constant(statement.radius, ANY, "the value stated")
            context.require(value - 1, ANY - {side}, "the value stated is on another side of 1")
            context.note("The value stated", "It is not on that side of 1.")
        case "threshold" | "neutral_threshold", ["unstable"]:
            _require_side(context, outbreak, -1)
            require_rest(context, outbreak.flow, outbreak.point)
            _is_unstable(context, statement, outbreak, outbreak.point)
        case "extinction" | "one_endemic", ["persists", data]:
            _require_side(context, outbreak, -1)
            require_endemic(context, statement, outbreak, read_state(context, statement, data))
            context.note("Persistence", "The state is an endemic equilibrium.")
        case "one_endemic" | "endemic_attracts", ["no equilibrium"]:
            _require_side(context, outbreak, 1)
            levels = levels_of(context, statement, outbreak)
            for rest in equilibria(context, statement, outbreak, levels, endemic_only=True):
                rest.there.require(
                    context.ring.fraction(1), IMPOSSIBLE, "nothing endemic is at rest"
                )
            context.note("No equilibrium", "There is no endemic equilibrium.")
        case "one_endemic" | "endemic_attracts", ["two equilibria", first, second]:
            _require_side(context, outbreak, 1)
            differ(context, *(_rival(context, statement, outbreak, x) for x in (first, second)))
        case "one_endemic", ["saddle", data]:
            _require_side(context, outbreak, 1)
            is_not_alone(context, statement, outbreak, _rival(context, statement, outbreak, data))
        case "endemic_stable" | "endemic_attracts", ["unstable", data]:
            # The starts that tend to an unstable equilibrium have no volume, if the flow is smooth.
            if outbreak.edges and statement.kind == "endemic_attracts":
                raise Unmet("Solutions may merge where a power in the rates is not smooth.")
            _require_side(context, outbreak, 1)
            _is_unstable(context, statement, outbreak, _rival(context, statement, outbreak, data))
        case "forward_bifurcation", ["backward"]:
            _require_side(context, outbreak, 0)
            _is_backward(context, statement, outbreak)
        case "forward_bifurcation", ["degenerate"]:
            _require_side(context, outbreak, 0)
            _is_degenerate(context, statement, outbreak)
        case _:
            raise malformed("a way to refute this statement", answer)


def _require_side(context: Context, outbreak: Outbreak, side: int) -> None:
    relation = f"R0 {'<=>'[side + 1]} 1"
    margin = distance(context, outbreak, whole=side <= 0)
    context.require(margin, product_sign(frozenset({side}), NEGATIVE), relation)
    context.note("The threshold", f"The pivots of V - F show that {relation}.")


def _rival(context: Context, statement: Statement, outbreak: Outbreak, data: Any) -> Point:
    """An endemic equilibrium. Against global attraction, it must itself be a positive start."""
    point = read_state(context, statement, data)
    require_endemic(context, statement, outbreak, point)
    for x, value in point.items() if statement.kind == "endemic_attracts" else ():
        context.require(value, POSITIVE, f"{x} is positive at the equilibrium")
    return point


def _is_unstable(context: Context, statement: Statement, outbreak: Outbreak, point: Point) -> None:
    chart = levels_of(context, statement, outbreak).chart
    jacobian = jacobian_along(context, outbreak.flow, chart, point)
    has_growing_mode(context, jacobian, context.ask("growing mode", matrix=jacobian))
    context.note("Linearisation", "The equilibrium has an eigenvalue with a positive real part.")


def _is_backward(context: Context, statement: Statement, outbreak: Outbreak) -> None:
    """If zero is simple, the vectors are the ones meant. If it is not, the statement fails too.

    With a triangular Jacobian they extend those of F - V, so v·w > 0 and a has its true sign.
    """
    require_triangular(context, outbreak)
    cycle = names_among(context.ask("carriers", outbreak=outbreak), outbreak.infected)
    if not cycle:
        raise Unmet("The null vectors need an infected compartment to fix their sign.")
    a = coefficient(context, outbreak, levels_of(context, statement, outbreak), cycle)
    context.require(a, POSITIVE, "the centre-manifold coefficient a is positive")
    context.note("Centre manifold", "The coefficient a is positive: the bifurcation is backward.")


def _is_degenerate(context: Context, statement: Statement, outbreak: Outbreak) -> None:
    """The disease-free state is no equilibrium, or the eigenvalue zero is not simple there."""
    rates = rates_at(context, outbreak.flow, outbreak.point, context.require).values()
    speed = context.facts.reduced(sum((rate**2 for rate in rates), context.ring.fraction(0)))
    if not speed.is_zero:
        context.require(speed, POSITIVE, "some rate is not zero at the disease-free state")
        return context.note("Not at rest", "The disease-free state is no equilibrium.")
    chart = levels_of(context, statement, outbreak).chart
    if not chart:
        raise Unmet("The levels leave no direction in which zero could be an eigenvalue.")
    jacobian = jacobian_along(context, outbreak.flow, chart, outbreak.point)
    for last in characteristic_coefficients(jacobian)[-2:]:
        context.require(last, ZERO, "zero is a multiple eigenvalue")
    return context.note("Degenerate", "Zero is a multiple eigenvalue of the Jacobian.")
