"""The infection dies out: under ceilings on the susceptibles, it is below its linearisation."""

from collections.abc import Iterator
from itertools import chain, combinations, islice
from typing import Any

from epiproof.analysis.finding.attempt import Attempt, failure
from epiproof.analysis.finding.deductions import deduction
from epiproof.analysis.finding.signs import EFFORT as FULL_EFFORT
from epiproof.analysis.finding.steps import plain_sign
from epiproof.analysis.structure import populations_among
from epiproof.auditor.advice import attempt_at
from epiproof.auditor.stating import about_r0
from epiproof.model.system import Model
from epiproof.proof.algebra import Fraction
from epiproof.proof.context import Context, Unmet
from epiproof.proof.facts import NONPOSITIVE, ZERO
from epiproof.proof.rules.bifurcation import cycles
from epiproof.proof.rules.flow import Flow
from epiproof.proof.rules.lasalle import deduce
from epiproof.proof.rules.outbreak import Outbreak
from epiproof.proof.rules.threshold import below_linearisation

MOST_SUMS = 40
EFFORT = 100


def below_linearisation_at_last(model: Model) -> Iterator[Attempt]:
    statement = about_r0(model, "extinction")
    # Most ceilings that are tried are false. With rational rates a true one is soon shown.
    rational = all(rate.is_rational_function() for rate in model.rates.values())
    hints = {"effort": EFFORT} if rational else {}
    yield attempt_at(statement, {"at once": False, "extinction": next_step}, **hints)
    yield attempt_at(statement, {"at once": True})


def next_step(attempt: Attempt, context: Context, flow: Flow, outbreak: Outbreak) -> Any:
    """End some of the infection if that can be done, and otherwise find one more ceiling."""
    facts, ring = context.facts, context.ring
    left = [x for x in outbreak.infected if not facts.reduced(ring.variable(x)).is_zero]
    if not left:
        return None
    groups = [left, *(cycle for cycle in cycles(outbreak) if {*cycle} < {*left})]
    for group in groups:
        if not failure(below_linearisation, context, flow, outbreak, group):
            return ["linear", group]
    answers = _ceilings(attempt, context, flow, outbreak)
    if len(cycles(outbreak)) > 1:
        answers = chain(islice(answers, 1), _by_strain(outbreak, groups[1:]), answers)
    for answer in answers:
        if repr(answer) in attempt.deduced:
            continue
        if answer[0] == "decays" or not failure(deduce, context, flow, answer):
            attempt.deduced.add(repr(answer))
            return answer
    attempt.effort = FULL_EFFORT
    if not failure(below_linearisation, context, flow, outbreak, left):
        return ["linear", left]
    if len(left) < len(outbreak.infected):
        return deduction(attempt, context, flow, [(ring.variable(x), ZERO) for x in left], None)
    raise Unmet(
        "The infected compartments were not shown to grow at most as fast as their linearisation, "
        "even with the population and the susceptibles held below their disease-free levels."
    )


def _by_strain(outbreak: Outbreak, strains: list[list[str]]) -> Iterator[Any]:
    """All who spread one strain, whether in a first infection or in a later one."""
    for x in (x for x, *others in strains if not others):
        row = zip(outbreak.infected, outbreak.gains[outbreak.infected.index(x)], strict=True)
        yield ["decays", x]
        yield ["peak", ("+", *(y for y, gain in row if not gain.is_zero))]


def _ceilings(attempt: Attempt, context: Context, flow: Flow, outbreak: Outbreak) -> Iterator[Any]:
    """Sums that may stay below their disease-free values: totals first, then ever longer parts."""
    ring, facts = context.ring, context.facts

    def excess(names: list[str]) -> Fraction:
        return sum((ring.variable(x) - outbreak.point[x] for x in names), ring.fraction(0))

    def is_new(z: Fraction) -> bool:
        return not plain_sign(facts, z) <= NONPOSITIVE

    stocked = [x for x in flow.rates if not facts.reduced(outbreak.point[x]).is_zero]
    groups = populations_among(attempt.statement.model, flow.rates)
    divisors = {index for f, _, _ in outbreak.flow.conditions for index in f.variables}
    divisors.update(*(operand.variables for _, operand in ring.atoms.values()))
    for group in (group for group in groups if {*group} & {*stocked}):
        needs_a_floor = {ring.names.index(x) for x in group} <= divisors
        levels = [excess(group), -excess(group)][: 1 + needs_a_floor]
        yield from (["peak", z.tree] for z in levels if is_new(z))
    yield from (["peak", z.tree] for x in stocked if is_new(z := excess([x])))
    for group in groups:
        own = [x for x in group if x in stocked]
        if len(own) > 1 and any(is_new(excess([x])) for x in own):
            rows = [[flow.rates[x].derivative(y) for y in own] for x in own]
            matrix = [[context.at(entry, outbreak.point).tree for entry in row] for row in rows]
            yield ["below", [excess([x]).tree for x in own], matrix]
        parts = (part for size in (2, 3) for part in combinations(group, size) if size < len(group))
        useful = [[*part] for part in parts if any(is_new(excess([x])) for x in {*part} & {*own})]
        yield from (["peak", z.tree] for part in useful[:MOST_SUMS] if is_new(z := excess(part)))
