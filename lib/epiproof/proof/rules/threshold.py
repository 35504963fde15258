"""The disease-free state: the value of R0, stability on either side of 1, and extinction."""

from collections.abc import Sequence
from dataclasses import replace

from epiproof.proof.context import Context, Unmet, names_among
from epiproof.proof.facts import NONNEGATIVE, POSITIVE, ZERO
from epiproof.proof.rules.flow import (
    Flow,
    confined,
    pointwise,
    rate_trees,
    solutions_bounded,
)
from epiproof.proof.rules.lasalle import deduce, stay_below, trapped
from epiproof.proof.rules.levels import Levels, jacobian_along, levels_of
from epiproof.proof.rules.matrices import blocks, hurwitz, last_pivot, shifted_by, submatrix
from epiproof.proof.rules.outbreak import Outbreak, outbreak_of, require_rest, require_triangular
from epiproof.proof.statements import Statement
from epiproof.proof.trees import names_in


def reproduction_number(context: Context, statement: Statement) -> None:
    """As in :func:`has_spectral_radius`, but block by block, since several strains may tie."""
    outbreak = outbreak_of(context, statement)
    shifted = shifted_by(context, outbreak.gains, outbreak.losses, statement.radius)
    product = context.ring.fraction(1)
    for places in blocks(shifted):
        last = last_pivot(context, submatrix(shifted, places))
        context.require(last, NONNEGATIVE, "no eigenvalue is larger than the value stated")
        product *= last
    context.require(product, ZERO, "the value stated is an eigenvalue of the matrix")
    context.note("The radius", "V minus F over the stated value is a singular M-matrix.")


def stable_remainder(
    context: Context, outbreak: Outbreak, levels: Levels, neutral: Sequence[str] = ()
) -> None:
    """The state is a rest, where the Jacobian is block triangular: F - V, and a stable block."""
    flow, point = outbreak.flow, outbreak.point
    require_rest(context, flow, point)
    require_triangular(context, outbreak)
    others = [x for x in levels.chart if x not in (*outbreak.infected, *neutral)]
    hurwitz(context, jacobian_along(context, flow, levels.chart, point, others))
    context.note("Linearisation", "The Jacobian is block triangular: F - V, and a stable block.")


def threshold(context: Context, statement: Statement) -> None:
    """Lyapunov's first method, as in the rules for one point."""
    outbreak = outbreak_of(context, statement)
    stable_remainder(context, outbreak, levels_of(context, statement, outbreak))


def neutral_threshold(context: Context, statement: Statement) -> None:
    """The state lies on a manifold of equilibria, and if R0 < 1 every other direction is stable.

    The manifold is then the centre manifold, so the state is stable. Either the neutral
    compartments stand still wherever there is no infection, and the implicit function theorem
    gives the rest; or everything stands still when they alone are moved.
    """
    outbreak = outbreak_of(context, statement)
    levels, flow = levels_of(context, statement, outbreak), outbreak.flow
    healthy = [x for x in levels.chart if x not in outbreak.infected]
    neutral = names_among(context.ask("neutral", outbreak=outbreak, levels=levels), healthy)
    if not neutral:
        raise Unmet("There is no direction in which other equilibria lie.")
    stable_remainder(context, outbreak, levels, neutral)
    if context.ask("alone", outbreak=outbreak, levels=levels, neutral=neutral):
        fixed, still = [x for x in levels.chart if x not in neutral], [*levels.chart]
    else:
        fixed, still = outbreak.infected, [*outbreak.infected, *neutral]
    moved, _ = pointwise(context, statement, levels.relations)
    moved = moved.supposing(*((moved.value(x) - outbreak.point[x], ZERO) for x in fixed))
    for x in still:
        moved.require(flow.rates[x], ZERO, f"{x} stands still along the other equilibria")
    context.note(
        "Other equilibria", "Changing {} leads to others, which are as near as one likes.", *neutral
    )


def extinction(context: Context, statement: Statement) -> None:
    """By comparison with x' = (F - V)x, which is stable if R0 < 1, as is each part of it.

    The comparison holds either at once, or on limit sets after some deductions. A tally, on which
    no rate depends, need not be bounded: the other compartments have limit sets of their own.
    """
    outbreak = outbreak_of(context, statement)
    at_once = context.ask("at once") is True
    region = confined(context, statement, in_the_limit=not at_once)
    used = names_in(*(tree for _, tree in rate_trees(statement.model)), *outbreak.infected)
    rates = {x: rate for x, rate in region.flow.rates.items() if x in used}
    flow = Flow(rates, left_out=[x for x in statement.compartments if x not in used])
    if at_once:
        solutions_bounded(region.inside, flow)
        return below_linearisation(region.inside, flow, outbreak, outbreak.infected)
    limit, _ = trapped(replace(region, flow=flow))
    while (answer := limit.ask("extinction", flow=flow, outbreak=outbreak)) is not None:
        match answer:
            case ["linear", names]:
                below_linearisation(limit, flow, outbreak, names_among(names, outbreak.infected))
                limit = limit.supposing(*((limit.value(x), ZERO) for x in names))
            case ["decays", str(x)] if x in outbreak.infected:
                # A stable matrix with no negative entry off its diagonal is negative on it.
                limit.assume(-outbreak.among([x])[0][0], POSITIVE)
            case _:
                deduce(limit, flow, answer)
    for x in outbreak.infected:
        limit.require(limit.value(x), ZERO, f"{x} is zero in the limit")
    return context.note("Limit set", "No orbit that a solution can approach has any infection.")


def below_linearisation(
    context: Context, flow: Flow, outbreak: Outbreak, names: Sequence[str]
) -> None:
    stay_below(context, flow, [context.value(x) for x in names], outbreak.among(names))
    context.note(
        "Comparison", "The growth of {} is at most that of the linearisation, which decays.", *names
    )
