"""Judge a printed R0: ours, ours by another convention, the same threshold, or a wrong one."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import sympy as sp

from epiproof.analysis.disease_free import disease_free
from epiproof.analysis.finding.attempt import Attempt, unchecked
from epiproof.analysis.rational import factored, is_zero
from epiproof.analysis.reproduction import next_generation_matrix
from epiproof.analysis.signs import certify_positive
from epiproof.auditor.counterexamples import admissible, refuting
from epiproof.auditor.findings import Finding, accepted
from epiproof.auditor.point_search import Array, Cloud, least_of, search
from epiproof.auditor.printed.stating import decided, proof_of, where_positive
from epiproof.auditor.stating import about_r0, is_a_surd
from epiproof.auditor.wording import witness_of
from epiproof.claims.comparison import compare
from epiproof.claims.evidence import Evidence, positive
from epiproof.claims.proofs import Proof
from epiproof.errors import EvidenceError
from epiproof.model.system import Model
from epiproof.notation.fractions import evident_bounds
from epiproof.notation.writing import plain
from epiproof.proof.facts import ZERO
from epiproof.proof.rules.bifurcation import cycles
from epiproof.proof.rules.matrices import determinant
from epiproof.proof.rules.outbreak import outbreak_of
from epiproof.proof.statements import Statement
from epiproof.proof.trees import tree_of

POWERS = {(1, 2): "square root", (1, 3): "cube root", (2, 1): "square", (3, 1): "cube"}
LONGEST_GAP = 40  # operations; past this only the display shows what differs


def judge_r0(model: Model, printed: sp.Expr) -> Finding:
    if (ours := next_generation_matrix(model).closed_form) is None:
        return _against_matrix(model, printed)
    if isinstance(printed, sp.Max) and isinstance(ours, sp.Max):
        same = [next((y for y in ours.args if is_zero(x - y)), x) for x in printed.args]
        printed = ours if set(same) == set(ours.args) else printed
    comparison = compare(printed, ours, "The printed $R_0$, against ours.")
    if not comparison.differing:
        reason = "It equals the spectral radius of the next-generation matrix."
        return decided(_proved(model, *radicand(printed)), reason, comparison)
    if printed.is_number and ours.free_symbols and (value := ours.xreplace(model.values)).is_number:
        reason = f"It is a number, not a formula. At the values given, ours is {float(value):.6g}."
        return Finding("undecided", reason)
    if as_power := _as_power(model, printed, comparison):
        return as_power
    open_totals = ours.free_symbols - {*model.parameters}
    if open_totals and is_zero(printed - ours.xreplace(dict.fromkeys(open_totals, sp.S.One))):
        reason = "It is our R0 if the compartments are fractions that sum to 1, and not otherwise."
        return Finding("undecided", f"{reason} Give the starting values.", (comparison,))

    reason = f"It differs from our R0{_gap(printed, ours)}."
    if proof := _disproved(model, printed):
        reason += f" The threshold is not the same: they disagree at {witness_of(proof)}."
        return decided(proof, reason, comparison)
    ratio = (radicand(printed)[0] - 1) / (radicand(ours)[0] - 1)
    if certify_positive(ratio, model.constraints):
        together = positive(ratio, "The two cross 1 together.", given=model.constraints)
        reason += " The threshold is the same: it crosses 1 at the same values."
        reason += " It may come from another split of the equations."
        return Finding("undecided", reason, (comparison, together))
    reason += " We could not decide whether the threshold is the same."
    return Finding("undecided", reason, (comparison,))


def _against_matrix(model: Model, printed: sp.Expr) -> Finding:
    if proof := _disproved(model, printed):
        reason = "Our R0 has no closed form, but the threshold is not the same"
        return decided(proof, f"{reason}: they disagree at {witness_of(proof)}.")
    reason = "We found no values that put the two on opposite sides of 1."
    return Finding("undecided", f"Our R0 has no closed form. {reason}")


def _statement(model: Model, formula: sp.Expr, power: int) -> Statement:
    """R0 to this power is the formula, wherever the disease-free state and the split make sense."""
    statement, state = about_r0(model, "reproduction_number", False), disease_free(model)
    unnamed = (value for value in state.point.values() if not is_a_surd(value))
    given = [*statement.given, *where_positive(model, unnamed)]
    given += [("==", x.name, tree_of(total)) for x, total in state.starts.items()]
    given += map(tree_of, evident_bounds(model))
    if power == 1:
        return replace(statement, given=tuple(given), radius=tree_of(formula))
    name = "r"
    while name in (*statement.compartments, *statement.constants):
        name += "'"
    given = [(">", name, 0), *given, ("==", ("^", name, power), tree_of(formula))]
    return replace(statement, given=tuple(given), unknowns=(name, *statement.unknowns), radius=name)


def _proved(model: Model, formula: sp.Expr, power: int) -> Proof:
    statement = _statement(model, formula, power)
    with suppress(EvidenceError):
        return proof_of(statement)
    return proof_of(replace(statement, given=(*statement.given, (">", statement.radius, 0))))


def _disproved(model: Model, printed: sp.Expr) -> Proof | None:
    formula, power = radicand(printed)
    statement = _statement(model, *((formula, power) if power > 2 else (printed, 1)))
    with suppress(EvidenceError):
        for attempt in _disagreements(statement):
            with suppress(EvidenceError):
                return accepted(attempt)
    return None


def _disagreements(statement: Statement) -> Iterator[Attempt]:
    """Values on opposite sides of 1; then values at which ours is 1, however slight the error."""
    context, radius = admissible(statement), statement.radius
    outbreak, ring = outbreak_of(context, statement), context.ring
    is_a_maximum = isinstance(radius, tuple) and radius[0] == "max"
    parts = [unchecked(context, part) for part in (radius[1:] if is_a_maximum else [radius])]
    for side in (-1, 1):

        def score(cloud: Cloud, side: int = side) -> Array:
            ours = side * cloud.log_r0(outbreak.gains, outbreak.losses)
            return np.minimum(ours, side * (1 - np.max([*map(cloud, parts)], axis=0))) - 1e-9

        for value in search(context.facts, score):
            yield refuting(statement, ring, value, ["R0 < 1" if side < 0 else "R0 > 1"])
    for cycle in cycles(outbreak):
        there = context.supposing((determinant(outbreak.among(cycle)), ZERO))
        for value in search(there.facts, least_of()):
            yield refuting(statement, ring, value, ["R0 = 1"])


def radicand(r0: sp.Expr) -> tuple[sp.Expr, int]:
    """``r0`` raised to the least power that clears the roots from its factors, and that power."""
    exponents = [factor.as_base_exp()[1] for factor in sp.Mul.make_args(r0)]
    n = sp.ilcm(1, *(e.q for e in exponents if e.is_Rational), 1)
    return (r0**n, n) if r0.is_negative is not True else (r0, 1)


def _as_power(model: Model, printed: sp.Expr, comparison: Evidence) -> Finding | None:
    """The verdict if it is a power of ours.

    One round of transmission may be counted as one generation, or as several, but not as more
    than the infected compartments that it passes through.
    """
    generation = next_generation_matrix(model)
    (cycle, ours), (theirs, counted) = radicand(generation.r0), radicand(printed)
    rounds = next((k for k in (1, 2, 3) if is_zero(theirs - cycle**k)), None)
    if rounds is None or not certify_positive(printed, model.constraints, False):
        return None
    lengths: dict[sp.Symbol, list[int]] = {}
    for route in generation.routes:
        lengths.setdefault(route.path[0], []).append(len(route.path))
    shortest = sorted(map(min, lengths.values()))
    power = sp.Rational(rounds * ours, counted)
    name = POWERS.get((power.p, power.q), f"power {power}")
    reason = f"It is the {name} of our R0."
    evidence = compare(theirs, cycle**rounds, f"The printed $R_0$ is the {name} of ours.")
    if rounds == 1 and counted <= sum(shortest[:ours]):
        reason += " That is a convention about what counts as a generation, not an error."
        return decided(_proved(model, theirs, ours), reason, evidence)
    reason += (
        " The threshold is the same, but we know no way of counting generations that gives it."
    )
    return Finding("undecided", reason, (comparison, evidence))


def _gap(printed: sp.Expr, ours: sp.Expr) -> str:
    """The factor or the terms by which the two differ, whichever is shorter."""
    if sp.count_ops(ours) > 5 * LONGEST_GAP or printed.has(sp.Max) or ours.has(sp.Max):
        return ""
    gaps = {"times": factored(printed / ours), "plus": factored(printed - ours)}
    word, gap = min(gaps.items(), key=lambda item: sp.count_ops(item[1]))
    if word == "plus" and gap.could_extract_minus_sign():
        word, gap = "minus", -gap
    shown = f"({plain(gap)})" if gap.is_Add else plain(gap)
    return f": it is ours {word} {shown}" if sp.count_ops(gap) <= LONGEST_GAP else ""
