"""What the searches for counterexamples share. One search serves every check that it refutes."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import islice
from typing import Any

import sympy as sp

from epiproof.analysis.disease_free import disease_free
from epiproof.analysis.finding.adviser import advised
from epiproof.analysis.finding.attempt import Attempt
from epiproof.analysis.finding.steps import Tidying, charts
from epiproof.auditor.advice import WORK, attempt_at
from epiproof.auditor.point_search import Array, Cloud, Values, search
from epiproof.auditor.stating import about_r0, all_conserved
from epiproof.errors import AnalysisError
from epiproof.model.system import Model
from epiproof.notation.fractions import evident_bounds
from epiproof.proof.algebra import Ring, variables_of
from epiproof.proof.checker import meet_hypotheses
from epiproof.proof.context import Context
from epiproof.proof.rules.faces import Rest, equilibria
from epiproof.proof.rules.levels import Levels, levels_of
from epiproof.proof.rules.outbreak import Outbreak, outbreak_of
from epiproof.proof.statements import Statement
from epiproof.proof.trees import tree_of

MOST_FACES = 6
EndemicScore = Callable[[Outbreak, Levels, Rest, Cloud], Array]


def admissible(statement: Statement, *narrower: Any) -> Context:
    """The branch about values that meet the hypotheses with room to spare, and ``narrower``."""
    context = advised(attempt_at(statement, {}, work=3 * WORK))

    def meet(f: Any, sign: Any, hypothesis: str) -> None:
        context.assume(f, sign - {0} or sign)

    meet_hypotheses(context, statement, meet)
    for relation in narrower:
        meet(*context.margin(tree_of(relation), meet), "")
    context.simplify(naming=True)
    return context


@lru_cache(maxsize=8)
def setting(model: Model, kind: str) -> tuple[Context, Outbreak]:
    """The search keeps fractions below 1, since elsewhere R0 may mean nothing."""
    statement = about_r0(model, kind)
    context = admissible(statement, *evident_bounds(model), *_whole_exponents(model))
    return context, outbreak_of(context, statement)


def _whole_exponents(model: Model) -> list[sp.Eq]:
    """A power of what is zero without the disease, such as I^p, is smooth there if it is I^2."""
    point = disease_free(model).point
    powers = sp.Tuple(*model.rates.values()).atoms(sp.Pow)
    exponents = sp.Tuple(*(power.exp for power in powers if power.base.xreplace(point) == 0))
    return [sp.Eq(p, 2) for p in model.parameters if exponents.has(p)]


@lru_cache(maxsize=8)
def endemic_rests(model: Model) -> list[tuple[Outbreak, Levels, Rest]]:
    """Each class of endemic equilibria, in terms of quantities that may be chosen freely."""
    statement = about_r0(model, "endemic_stable")
    context, outbreak = setting(model, statement.kind)
    levels = levels_of(context, statement, outbreak)
    rests = equilibria(context, statement, outbreak, levels, endemic_only=True)
    return [(outbreak, levels, rest) for rest in islice(rests, MOST_FACES)]


def endemic_points(model: Model, score: EndemicScore) -> Iterator[tuple[Rest, Values]]:
    if not all_conserved(model):
        raise AnalysisError(
            "R0 is taken at the starting population, which these equations do not conserve."
        )
    for place, (_, _, rest) in enumerate(endemic_rests(model)):
        yield from ((rest, value) for value in _found(model, score, place))


@lru_cache(maxsize=64)
def _found(model: Model, score: EndemicScore, place: int) -> list[Values]:
    outbreak, levels, rest = endemic_rests(model)[place]
    facts, scored = rest.there.facts, partial(score, outbreak, levels, rest)
    if found := [*search(facts, scored)]:
        return found
    # What goes wrong often does so near the edge of a condition, so try its margin as a variable.
    short = (
        fact
        for fact in facts.known
        if len(fact[0]) <= 4 and not variables_of(fact[0]) & {*facts.ring.atoms}
    )
    steps = next((steps for fact in short for steps in charts(facts, *fact)), None)
    return [*search(Tidying(facts).take(*steps).facts, scored)] if steps else []


def refuting(
    statement: Statement, ring: Ring, value: Values, reason: list[Any], **answers: Any
) -> Attempt:
    witness = [value(ring.variable(name)) for name in statement.constants]
    return attempt_at(statement, {"witness": witness, "refutation": reason, **answers}, holds=False)
