"""Endemic equilibria: how many there are, and whether they are stable and attract."""

from collections.abc import Iterator, Sequence
from typing import Any

from epiproof.proof.algebra import Fraction
from epiproof.proof.context import Context, Unmet, listed, names_among
from epiproof.proof.facts import ANY, NEGATIVE, NONNEGATIVE, POSITIVE, ZERO
from epiproof.proof.rules.equilibria import Point, read_state
from epiproof.proof.rules.faces import Rest, equilibria
from epiproof.proof.rules.flow import (
    Confinement,
    Flow,
    becomes_positive,
    confined,
    flow_of,
    solutions_bounded,
    states,
)
from epiproof.proof.rules.lasalle import never_increases, only_invariant_set, read_function
from epiproof.proof.rules.levels import Chart, Levels, chart_of, jacobian_along, levels_of
from epiproof.proof.rules.matrices import blocks, determinant, has_growing_mode, hurwitz, submatrix
from epiproof.proof.rules.outbreak import (
    Outbreak,
    distance,
    outbreak_of,
    require_allowed,
    require_rest,
)
from epiproof.proof.rules.threshold import stable_remainder
from epiproof.proof.signs import malformed
from epiproof.proof.statements import Statement


def one_endemic(context: Context, statement: Statement) -> None:
    outbreak = outbreak_of(context, statement)
    levels = levels_of(context, statement, outbreak)
    if (formulas := context.ask("formula", outbreak=outbreak, levels=levels)) is not None:
        return _by_formula(context, statement, outbreak, levels, formulas)
    for rest in _by_index(context, statement, outbreak, levels):
        if rest.there.ask("test") == "Lyapunov":
            _attracts_on_levels(statement, levels, rest)
            continue
        chart = _chart_at(statement, levels, rest)
        jacobian = jacobian_along(rest.there, outbreak.flow, chart, rest.point)
        for places in blocks(jacobian):
            block = [[-entry for entry in row] for row in submatrix(jacobian, places)]
            rest.there.require(
                determinant(block), POSITIVE, "det(-J) > 0 at an endemic equilibrium"
            )
        context.note("Index", "Every endemic equilibrium has det(-J) > 0, so it has index 1.")
    return None


def _by_formula(
    context: Context, statement: Statement, outbreak: Outbreak, levels: Levels, formulas: Any
) -> None:
    """The formulas are in the parameters, and perhaps in one root that those determine."""
    margin = distance(context, outbreak)
    above = context.supposing((margin, NEGATIVE))
    conditions = [(margin, NEGATIVE, "R0 > 1 wherever there is an endemic equilibrium")]
    match formulas:
        case ["root of", coefficients, name, formulas]:
            names_among([name], statement.auxiliary)
            c = [context.constant(data, ANY, "a coefficient") for data in listed(coefficients)]
            _signs_change_once(above, context.supposing((margin, NONNEGATIVE)), c)
            z = context.introducing(name).value(name)
            value = sum((a * z**k for k, a in enumerate(c)), context.ring.zero)
            above = above.introducing(name).supposing((z, POSITIVE), (value, ZERO))
            conditions = [(z, POSITIVE, "the root is positive"), (value, ZERO, "each has a root")]
    require_endemic(above, statement, outbreak, read_state(above, statement, formulas))
    for rest in equilibria(context, statement, outbreak, levels, endemic_only=True):
        for condition in conditions:
            rest.there.require(*condition)
        for x, value in read_state(rest.there, statement, formulas).items():
            rest.there.require(rest.point[x] - value, ZERO, f"each has the formula's {x}")
    context.note("Uniqueness", "The equations lead to one point, which is endemic just if R0 > 1.")


def _signs_change_once(above: Context, otherwise: Context, c: Sequence[Fraction]) -> None:
    """By Descartes' rule, c0 + c1 z + ... has one positive root if R0 > 1, and otherwise none."""
    if len(c) < 2:
        raise malformed("a polynomial with a root", len(c))
    above.require(c[0], NEGATIVE, "the constant term is negative if R0 > 1")
    for branch, middle in ((above, c[2:-1]), (otherwise, c[:-1])):
        branch.require(c[-1], POSITIVE, "the leading coefficient is positive")
        for coefficient in middle:
            branch.require(coefficient, NONNEGATIVE, "no other coefficient changes the sign")


def require_endemic(context: Context, statement: Statement, outbreak: Outbreak, point: Any) -> None:
    require_allowed(context, statement, outbreak.flow, point)
    require_rest(context, outbreak.flow, point)
    cases = sum((point[x] for x in outbreak.infected), context.ring.fraction(0))
    context.require(cases, POSITIVE, "the equilibrium has some infection")


def _by_index(
    context: Context, statement: Statement, outbreak: Outbreak, levels: Levels
) -> Iterator[Rest]:
    """If each of the equilibria yielded has index 1, there is one if R0 > 1, and none if R0 < 1.

    The bounds and the floors cut out compact convex sets, as large as one likes, that the flow f
    does not leave. With z inside one, the zeros of f(x) + t(z - x) have indices that add up to 1.
    As t falls to zero they tend to equilibria, and never to one that can be invaded: near that, a
    weighted sum of the invaders grows. The disease-free state can be invaded if R0 > 1. If R0 < 1
    it is asymptotically stable, and so has index 1.
    """
    region = _bounded(context, statement)
    if not all(map(region.flow.is_affine, region.floored)):
        raise Unmet("The checker's index rule needs denominators that are flat, or never zero.")
    stable_remainder(context, outbreak, levels)
    for rest in equilibria(context, statement, outbreak, levels, endemic_only=False):
        if rest.endemic:
            _require_inside(levels, rest)
            yield rest
        elif (
            answer := rest.there.ask("invaders", outbreak=outbreak, levels=levels, rest=rest)
        ) is None:
            for x, value in outbreak.point.items():
                rest.there.require(
                    rest.point[x] - value, ZERO, f"with no disease, {x} has one value"
                )
        else:
            _can_be_invaded(outbreak, levels, rest, answer)
    context.note("Index theorem", "The indices of the equilibria that resist invasion add up to 1.")


def is_not_alone(context: Context, statement: Statement, outbreak: Outbreak, point: Point) -> None:
    """If R0 > 1, the only endemic equilibrium would have index 1. This one has index -1."""
    levels = levels_of(context, statement, outbreak)
    for _ in _by_index(context, statement, outbreak, levels):
        pass  # Only the theorem's hypotheses are needed.
    jacobian = jacobian_along(context, outbreak.flow, levels.chart, point)
    opposite = [[-entry for entry in row] for row in jacobian]
    context.require(determinant(opposite), NEGATIVE, "det(-J) < 0 at the equilibrium")
    context.note("Index", "This one has det(-J) < 0, so it has index -1, and there are others.")


def _bounded(context: Context, statement: Statement) -> Confinement:
    region = confined(context, statement)
    solutions_bounded(region.inside, region.flow)
    return region


def _can_be_invaded(outbreak: Outbreak, levels: Levels, rest: Rest, answer: Any) -> None:
    there, invaders = rest.there, names_among(answer, levels.chart)
    for x in invaders:
        there.require(rest.point[x], ZERO, f"{x} is absent at the equilibrium")
    for x in (x for x in levels.pivots if x in levels.living):
        there.require(rest.point[x], POSITIVE, f"{x} is present at the equilibrium")
    block = jacobian_along(there, outbreak.flow, levels.chart, rest.point, invaders)
    has_growing_mode(there, block, there.ask("growing mode", matrix=block))


def _require_inside(levels: Levels, rest: Rest) -> None:
    for x in (x for x in levels.living if x not in rest.present):
        rest.there.require(rest.point[x], POSITIVE, f"{x} is positive at an endemic equilibrium")


def _chart_at(statement: Statement, levels: Levels, rest: Rest) -> Chart:
    return chart_of(rest.there, statement, levels.margins, rest.there.ask("chart", levels=levels))


def endemic_stable(context: Context, statement: Statement) -> None:
    """What is asymptotically stable along the levels is so in all, since they attract linearly."""
    outbreak = outbreak_of(context, statement)
    levels = levels_of(context, statement, outbreak)
    by_function, found = context.ask("test") == "Lyapunov", False
    if by_function:
        _bounded(context, statement)
    for rest in equilibria(context, statement, outbreak, levels, endemic_only=True):
        found = True
        if by_function:
            _attracts_on_levels(statement, levels, rest)
        else:
            _has_stable_jacobian(outbreak, rest, _chart_at(statement, levels, rest))
    if not found:
        context.note("Vacuously", "There is no endemic equilibrium, whatever the parameters are.")


def _has_stable_jacobian(outbreak: Outbreak, rest: Rest, chart: Chart) -> None:
    hurwitz(rest.there, jacobian_along(rest.there, outbreak.flow, chart, rest.point))
    rest.there.note(
        "Routh-Hurwitz", "The Routh-Hurwitz conditions hold at every endemic equilibrium."
    )


def _attracts_on_levels(statement: Statement, levels: Levels, rest: Rest) -> None:
    """The equilibrium is globally asymptotically stable among positive states on the levels.

    This is LaSalle's principle, as in the rule for one point. The caller shows that solutions are
    bounded. Each wall is a compartment, which stays positive.
    """
    _require_inside(levels, rest)
    inside, flow = _on(rest.there, statement, levels.relations)
    descent = read_function(inside, inside.ask("function", flow=flow, point=rest.point))
    if any(wall.tree not in levels.living for _, wall in descent.walls):
        raise Unmet("Each logarithm in the function must be that of a compartment.")
    inside = inside.supposing(*((wall, POSITIVE) for _, wall in descent.walls))
    vanishing = never_increases(inside, flow, descent, rest.point)
    only_invariant_set(inside.supposing(*((term, ZERO) for term in vanishing)), flow, rest.point)


def endemic_attracts(context: Context, statement: Statement) -> None:
    """Each endemic equilibrium is stable, so by the index there is one. It attracts on the levels.

    If the levels are only reached in the limit, a solution's limit set holds a positive state of
    them, and so holds the equilibrium. As that is stable, the solution tends to it.
    """
    outbreak = outbreak_of(context, statement)
    levels = levels_of(context, statement, outbreak)
    planar = context.ask("test") == "Dulac"
    settling = len(levels.margins) > len(statement.starts)
    carriers = _persists(context, statement, outbreak, levels) if planar or settling else []
    for rest in _by_index(context, statement, outbreak, levels):
        if planar:
            _in_the_plane(statement, outbreak, levels, rest, carriers)
        else:
            _attracts_on_levels(statement, levels, rest)


def _on(context: Context, statement: Statement, relations: Sequence[Any]) -> tuple[Context, Flow]:
    branch = states(context, statement, relations)
    flow = flow_of(branch, statement, branch.assume)
    branch.simplify()
    return branch, flow


def _persists(
    context: Context, statement: Statement, outbreak: Outbreak, levels: Levels
) -> list[str]:
    """If R0 > 1, the limit set of a positive solution has a state with a carrier. Returns them.

    Otherwise the solution would tend to the disease-free state, near which a weighted sum of the
    infected grows. And from a state with a carrier, everything at once becomes positive.
    """
    carriers = names_among(context.ask("carriers", outbreak=outbreak), outbreak.infected)
    on, flow = _on(context, statement, levels.relations)
    only_invariant_set(on.supposing(*((on.value(x), ZERO) for x in carriers)), flow, outbreak.point)
    for x in carriers:
        later = on.supposing((on.value(x), POSITIVE))
        for y in names_among(later.ask("filling", flow=flow), levels.living):
            becomes_positive(later, later, flow, ["fed", y])
        for y in levels.living:
            later.require(later.value(y), POSITIVE, f"{y} becomes positive once {x} is")
    context.note("Persistence", "No positive solution tends to a state without {}.", *carriers)
    return carriers


def _in_the_plane(
    statement: Statement, outbreak: Outbreak, levels: Levels, rest: Rest, carriers: list[str]
) -> None:
    """At most two coordinates obey equations of their own, and these have no closed orbit.

    By the Poincaré-Bendixson theorem a limit set then holds an equilibrium of theirs, and the
    disease-free one attracts no positive orbit. The other compartments follow.

    Source: Wikipedia, "Bendixson-Dulac theorem" and "Poincaré-Bendixson theorem".
    """
    chart = _chart_at(statement, levels, rest)
    _has_stable_jacobian(outbreak, rest, chart)
    positive = [(">", x, 0) for x in levels.living]
    plane, flow = _on(rest.there, statement, [*levels.relations, *positive])
    names, formula = listed(plane.ask("multiplier", flow=flow, chart=chart, carriers=carriers), 2)
    core, multiplier = names_among(names, chart), plane.value(formula)
    if len(core) > 2 or not {*carriers} <= {*core}:
        raise malformed("one or two coordinates, with the carriers among them", names)
    for y in (y for y in chart if y not in core):
        for f in (multiplier, *(flow.rates[x] for x in core)):
            plane.require(chart[y].derivative(f), ZERO, f"nothing in the plane depends on {y}")
    if len(core) == 2:
        first, second = (chart[x].derivative(multiplier * flow.rates[x]) for x in core)
        plane.require(first + second, NEGATIVE, "the divergence is negative, as Dulac asks")
    plane.note("No closed orbit", "By Dulac's criterion, or in one dimension, for {}.", *core)
    on, flow = _on(rest.there, statement, levels.relations)
    settled = on.supposing(*((on.value(x) - rest.point[x], ZERO) for x in core))
    only_invariant_set(settled, flow, rest.point)
