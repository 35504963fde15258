"""Printed formulas as statements for the checker, and points at which to test them."""

from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp

from epiproof.analysis.finding.attempt import Attempt, unchecked
from epiproof.analysis.signs import POSITIVE, sign_given
from epiproof.auditor.advice import WORK
from epiproof.auditor.counterexamples import admissible
from epiproof.auditor.findings import Finding, Status
from epiproof.auditor.point_search import least_of, search
from epiproof.auditor.wording import narrowing
from epiproof.claims.evidence import Evidence
from epiproof.claims.exact import expression_of
from epiproof.claims.proofs import Proof, finish
from epiproof.model.system import Model, Point
from epiproof.proof.statements import Statement
from epiproof.proof.trees import Tree, names_in, tree_of


def stated(model: Model, kind: str, given: Sequence[Tree] = (), **parts: Any) -> Statement:
    """Any name that is not the model's is the size of a population, and so is positive."""
    trees = [*given, *parts.get("region", ()), *parts.get("starts", ()), parts.get("function", 0)]
    trees += [value for _, value in parts.get("point", ())]
    own = {x.name for x in (*model.compartments, *model.parameters)}
    unknowns = tuple(sorted(names_in(*trees) - own))
    given = (*((">", name, 0) for name in unknowns), *given)
    return Statement(model, kind, given=given, unknowns=unknowns, **parts)


def where_positive(model: Model, values: Iterable[sp.Expr]) -> list[Tree]:
    """The provisos under which these coordinates are those of a state of the model."""
    open_ = (v for v in values if v != 0 and sign_given(v, model.constraints) != POSITIVE)
    return [(">", tree_of(value), 0) for value in dict.fromkeys(open_)]


def proof_of(statement: Statement, **hints: Any) -> Proof:
    return finish(Attempt(statement, work=2 * WORK, **hints))


def decided(proof: Proof, reason: str, *shown: Evidence) -> Finding:
    """``shown`` is evidence that only explains. The verdict is the proof's."""
    if (provisos := narrowing(proof.statement)) and not proof.contradicts:
        reason += f" This is where {provisos}."
    status: Status = "refuted" if proof.contradicts else "proved"
    return Finding(status, reason, (*shown, proof))


def point_where(statement: Statement, positives: Sequence[sp.Expr]) -> Point | None:
    """Exact values that meet the statement's hypotheses, at which each formula is positive."""
    context = admissible(statement)
    wanted = [unchecked(context, tree_of(formula)) for formula in positives]
    for value in search(context.facts, least_of(*wanted), 1):
        pairs = ((name, value(context.ring.variable(name))) for name in statement.constants)
        return {
            expression_of(x, statement.model): expression_of(v, statement.model) for x, v in pairs
        }
    return None
