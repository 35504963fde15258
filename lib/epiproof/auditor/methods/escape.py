"""Counterexamples to invariance: a compartment that turns negative, or a sum that never stops."""

from collections.abc import Iterator
from contextlib import suppress

from epiproof.analysis.disease_free import empty_compartments
from epiproof.analysis.finding.attempt import Attempt
from epiproof.analysis.finding.steps import Tidying, by_monomial, plain_sign
from epiproof.analysis.structure import counters, populations_among
from epiproof.auditor.advice import attempt_at
from epiproof.auditor.counterexamples import admissible, endemic_rests, refuting
from epiproof.auditor.point_search import least_of, search
from epiproof.auditor.subsystems import without_counters
from epiproof.errors import AnalysisError
from epiproof.model.system import Model
from epiproof.proof.algebra import Fraction
from epiproof.proof.facts import NONNEGATIVE, NONPOSITIVE, ZERO
from epiproof.proof.rules.flow import flow_of, rate_trees, states
from epiproof.proof.statements import Statement
from epiproof.proof.trees import replaced


def points_outwards(model: Model) -> Iterator[Attempt]:
    statement = Statement(model, "nonnegative")
    anywhere = states(admissible(statement), statement)
    flow, ring = flow_of(anywhere, statement, anywhere.assume), anywhere.ring
    for place, (x, rate) in enumerate(flow.rates.items()):
        facts = Tidying(anywhere.supposing((ring.variable(x), ZERO)).facts).for_sampling()
        if not plain_sign(facts, rate) <= NONNEGATIVE:
            for value in search(facts, least_of(-rate)):
                state = [value(ring.variable(y)) for y in flow.rates]
                yield refuting(statement, ring, value, ["leaves", state, place])


def sum_grows(model: Model) -> Iterator[Attempt]:
    """With or without infection, every term in the derivative of a sum is a gain."""
    statement, faces = Statement(model, "bounded"), [list[str]()]
    with suppress(AnalysisError):
        faces.insert(0, [x.name for x in empty_compartments(model)])
    context = admissible(statement)
    flow, ring = flow_of(states(context, statement), statement, lambda *_: None), context.ring
    for empty in faces:
        present = [x for x in flow.rates if x not in empty]
        groups = populations_among(model, present)
        state, region = [int(x in present) for x in flow.rates], [("==", x, 0) for x in empty]
        for group in filter(None, (*groups, *([x] for x in present))):
            rate = sum((flow.rates[x] for x in group), ring.zero)
            gains = _coefficients(rate.at({ring.names.index(x): ring.zero for x in empty}))
            if gains and not any(plain_sign(context.facts, g) <= NONPOSITIVE for g in gains):
                for value in search(context.facts, least_of(*gains), 1):
                    reason = ["grows", state, region, ("+", *group), ("min", *map(value, gains))]
                    yield refuting(statement, ring, value, reason)


def _coefficients(rate: Fraction) -> list[Fraction]:
    """Those of a polynomial in the compartments; none for any other function."""
    ring = rate.ring
    if ring.fraction(rate.bottom).moves:
        return []
    ones = {index: ring.fraction(1) for index in ring.moving}
    return [
        ring.fraction(p, rate.bottom).at(ones) for p in by_monomial(rate.top, ring.moving).values()
    ]


def tally_grows(model: Model) -> Iterator[Attempt]:
    """At an endemic equilibrium of the other compartments, a running total never stops."""
    statement, tallies = Statement(model, "bounded"), {x.name for x in counters(model)}
    for _, _, rest in endemic_rests(without_counters(model)) if tallies else ():
        ring = rest.there.ring
        for value in search(rest.there.facts, least_of(), 1):
            point = {x: value(coordinate) for x, coordinate in rest.point.items()}
            witness = [
                value(ring.variable(p)) if p in ring.names else 1 for p in statement.constants
            ]
            state = [point.get(x, 0) for x in statement.compartments]
            region = [("==", x, number) for x, number in point.items()]
            for x, rate in (pair for pair in rate_trees(model) if pair[0] in tallies):
                reason = ["grows", state, region, x, replaced(rate, point)]
                yield attempt_at(statement, {"witness": witness, "refutation": reason}, holds=False)
