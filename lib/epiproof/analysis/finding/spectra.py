"""Choosing the test that places the eigenvalues of a matrix."""

from typing import Any

from epiproof.analysis.finding.attempt import Attempt, failure, shows
from epiproof.proof.algebra import irreducible_factors
from epiproof.proof.context import Context, Unmet
from epiproof.proof.facts import NONNEGATIVE
from epiproof.proof.rules.matrices import (
    Matrix,
    blocks,
    characteristic_polynomial,
    has_growing_mode,
    m_matrix_pivots,
    submatrix,
)


def block(attempt: Attempt, context: Context, block: Matrix) -> Any:
    others = [entry for i, row in enumerate(block) for j, entry in enumerate(row) if i != j]
    if all(shows(context, entry, NONNEGATIVE, effort=20) for entry in others):
        return ["M-matrix"]
    ring, roots = context.ring, []
    for factor, power in irreducible_factors(characteristic_polynomial(block).top)[1]:
        if factor.degrees()[ring.eigenvalue] == 1:
            constant, slope = ring.coefficients(factor, ring.eigenvalue)
            roots += [ring.fraction(-constant, slope).tree] * int(power)
    return ["Routh", roots]


def growing_mode(attempt: Attempt, context: Context, matrix: Matrix) -> Any:
    groups = blocks(matrix)
    answers = [["coefficient", i, len(group)] for i, group in enumerate(groups)]
    for test in ("coefficient", "Routh"):
        answers += [[test, i, k] for i, group in enumerate(groups) for k in range(1, len(group))]
    for answer in answers:
        if not failure(has_growing_mode, context, matrix, answer):
            return answer
    raise Unmet(
        "No eigenvalue of the Jacobian is shown to have a positive real part: no coefficient of "
        "the characteristic polynomial, and no Hurwitz determinant, is negative throughout."
    )


def order(attempt: Attempt, context: Context, matrix: Matrix) -> list[int]:
    """An order in which only the last pivot is zero."""
    places = [*range(len(matrix))]
    orders = [[*places[:last], *places[last + 1 :], last] for last in reversed(places)]
    fitting = (o for o in orders if not failure(m_matrix_pivots, context, submatrix(matrix, o)))
    return next(fitting, places)
