"""Reading the author's Lyapunov function as the checker wants it, and entering its domain."""

from typing import Any

import sympy as sp

from epiproof.analysis.finding.attempt import Attempt, failure, shows, unchecked
from epiproof.analysis.finding.steps import constants_only, plain_sign
from epiproof.proof.algebra import Fraction, irreducible_factors, variables_of
from epiproof.proof.context import Context, Unmet
from epiproof.proof.facts import NEGATIVE, NONPOSITIVE, POSITIVE, SIGN_OF_RELATION
from epiproof.proof.rules.equilibria import Point
from epiproof.proof.rules.flow import Descent, Flow, becomes_positive
from epiproof.proof.rules.lasalle import never_increases, read_function
from epiproof.proof.trees import Tree, text_of, tree_of


def function(attempt: Attempt, context: Context, flow: Flow, point: Point | None) -> Any:
    """The hint, as a smooth part less logarithms with positive weights."""
    if attempt.lyapunov is None:
        return None
    smooth, logarithms = _logarithms(attempt, context, attempt.lyapunov)
    parts, walls = [tree_of(smooth)], []
    for factor, coefficient in logarithms:
        if shows(context, coefficient, NEGATIVE):
            walls.append([(-coefficient).tree, factor.tree])
        elif shows(context, factor, POSITIVE):
            parts.append(("*", coefficient.tree, ("log", factor.tree)))
        else:
            name = text_of(factor.tree)
            attempt.weak.sort(key=lambda x: not _is_a_factor(context, x, coefficient))
            raise Unmet(
                f"The function is not shown to be positive definite and proper: it must rise as "
                f"{name} falls to zero, and the weight of -log({name}) is not always positive."
            )
    if attempt.wall is not None and point is not None:
        parts.append(attempt.wall)
        walls.append([point[attempt.wall].tree, attempt.wall])
    answer = [("+", *parts), walls]
    if not walls and point is not None:
        trial = context.supposing()
        if failure(never_increases, trial, flow, read_function(trial, answer), point):
            attempt.postponed = answer[0]
            return None
    return answer


def _is_a_factor(context: Context, constant: Tree, f: Fraction) -> bool:
    return (f / unchecked(context, constant)).bottom == f.bottom


def _logarithms(
    attempt: Attempt, context: Context, hint: sp.Expr
) -> tuple[sp.Expr, list[tuple[Fraction, Fraction]]]:
    """What is left without logarithms, and the coefficient of the logarithm of each factor."""
    ring, facts = context.ring, constants_only(context.facts)
    marks = {logarithm: sp.Dummy() for logarithm in sorted(hint.atoms(sp.log), key=str)}
    rest, found = hint.xreplace(marks), dict[str, tuple[Fraction, Fraction]]()
    for logarithm, mark in marks.items():
        weight = rest.diff(mark)
        if weight.has(*marks.values()) or unchecked(context, tree_of(weight)).moves:
            continue
        rest, weight = (
            rest.xreplace({mark: sp.S.Zero}),
            facts.reduced(unchecked(context, tree_of(weight))),
        )
        if weight.is_zero:
            continue
        argument = facts.reduced(unchecked(context, tree_of(logarithm.args[0])))
        for part, direction in ((argument.top, 1), (argument.bottom, -1)):
            for factor, power in irreducible_factors(part)[1]:
                if variables_of(factor) & ring.moving:
                    factor = ring.fraction(factor)
                    factor = -factor if plain_sign(facts, factor) <= NONPOSITIVE else factor
                    _, so_far = found.get(str(factor.top), (factor, weight * 0))
                    found[str(factor.top)] = (factor, so_far + weight * (direction * int(power)))
    smooth = rest.xreplace({mark: logarithm for logarithm, mark in marks.items()})
    return smooth, [pair for pair in found.values() if not pair[1].is_zero]


def positive(
    attempt: Attempt, context: Context, start: Context, flow: Flow, descent: Descent
) -> Any:
    """The next quantity that is positive once a solution has started, until every wall is."""
    missing = [wall for _, wall in descent.walls if not shows(context, wall, POSITIVE, effort=30)]
    if not missing:
        return None
    for answer in _candidates(attempt, context):
        z = unchecked(context, answer[1])
        if not z.moves or plain_sign(context.facts, z) == POSITIVE:
            continue
        if not failure(lambda later, a: becomes_positive(start, later, flow, a), context, answer):
            return answer
    name = text_of(missing[0].tree)
    raise Unmet(
        f"The function takes log({name}), and a solution that starts with {name} = 0 is not shown "
        "to become positive there. A start with no infection never does: narrow the starts."
    )


def _candidates(attempt: Attempt, context: Context) -> list[list[Tree]]:
    ring, compartments = context.ring, attempt.statement.compartments
    found: list[list[Tree]] = []
    for symbol, left, right in attempt.statement.starts:
        margin = unchecked(context, left) - unchecked(context, right)
        margin = -margin if SIGN_OF_RELATION[symbol] <= NONPOSITIVE else margin
        found.append(["start", margin.tree])
    found += [[reason, x] for reason in ("fed", "start") for x in compartments]
    for fact, sign in context.facts.known:
        # Infection moves down a chain, so a positive sum stays so without its first stage.
        for index in sorted(variables_of(fact) & ring.moving) if sign == POSITIVE else ():
            found.append(["fed", ring.tree(fact.subs({index: 0}))])
    return found
