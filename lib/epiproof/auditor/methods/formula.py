"""One endemic equilibrium above the threshold and none below it, by a formula or one root."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from epiproof.analysis.finding.attempt import Attempt
from epiproof.auditor.advice import attempt_at
from epiproof.auditor.advice.solving import solving_for_the_state
from epiproof.auditor.stating import about_r0
from epiproof.model.system import Model
from epiproof.proof.context import Context, Unmet
from epiproof.proof.facts import NONNEGATIVE, ZERO, Facts
from epiproof.proof.rules.faces import equilibria
from epiproof.proof.rules.levels import Levels
from epiproof.proof.rules.outbreak import Outbreak
from epiproof.proof.trees import Tree, names_in

NONE_FOUND = "No endemic equilibrium was found in closed form."


def closed_form(model: Model) -> Iterator[Attempt]:
    answers = {"formula": _formula, "solving": solving_for_the_state}
    yield attempt_at(about_r0(model, "one_endemic"), answers)


def _formula(attempt: Attempt, context: Context, outbreak: Outbreak, levels: Levels) -> list[Any]:
    rests = [*islice(equilibria(context, attempt.statement, outbreak, levels, True), 2)]
    formulas = [rest.there.facts.reduced(x).tree for rest in rests for x in rest.point.values()]
    unknowns = names_in(*formulas) & {*attempt.statement.auxiliary}
    if len(rests) != 1 or len(unknowns) > 1:
        raise Unmet(NONE_FOUND)
    if not unknowns:
        return formulas
    return ["root of", _last_equation(rests[0].there.facts, *unknowns), *unknowns, formulas]


def _last_equation(facts: Facts, unknown: str) -> list[Tree]:
    """The coefficients of the equation that is left, if none after the second is negative."""
    ring, index = facts.ring, facts.ring.names.index(unknown)
    for p in (p for p, sign in facts.known if sign == ZERO and p.degrees()[index] > 1):
        for coefficients in (ring.coefficients(q, index) for q in (p, -p)):
            if all(facts.evident(c) <= NONNEGATIVE for c in coefficients[2:]):
                return [*map(ring.tree, coefficients)]
    raise Unmet(NONE_FOUND)
