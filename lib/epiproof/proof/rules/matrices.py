"""Where the eigenvalues of a matrix of exact entries lie."""

from collections.abc import Sequence
from typing import Any

from epiproof.proof.algebra import Fraction, irreducible_factors
from epiproof.proof.context import Context, listed
from epiproof.proof.facts import NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, ZERO
from epiproof.proof.signs import malformed

Matrix = Sequence[Sequence[Fraction]]


def blocks(matrix: Matrix) -> list[list[int]]:
    """The diagonal blocks of the block-triangular form. They share out the eigenvalues."""
    places = range(len(matrix))
    reaches = [{i, *(j for j in places if not matrix[i][j].is_zero)} for i in places]
    for via in places:
        reaches = [row | reaches[via] if via in row else row for row in reaches]
    groups = [[j for j in sorted(reaches[i]) if i in reaches[j]] for i in places]
    return [group for i, group in enumerate(groups) if group[0] == i]


def submatrix(matrix: Matrix, places: Sequence[int]) -> Matrix:
    return [[matrix[i][j] for j in places] for i in places]


def _without_first(matrix: Matrix) -> Matrix:
    """One step of Gaussian elimination."""
    (pivot, *top), *rows = matrix
    return [
        [
            entry if first.is_zero or above.is_zero else entry - first * above / pivot
            for entry, above in zip(rest, top, strict=True)
        ]
        for first, *rest in rows
    ]


def determinant(matrix: Matrix) -> Fraction:
    """By Laplace's expansion, with each minor computed once. It divides by nothing."""
    ring = matrix[0][0].ring
    minors = {frozenset[int](): ring.fraction(1)}
    for row in matrix:
        larger: dict[frozenset[int], Fraction] = {}
        for columns, minor in minors.items():
            for j, entry in enumerate(row):
                if j not in columns and not entry.is_zero:
                    term = -minor * entry if sum(k > j for k in columns) % 2 else minor * entry
                    larger[columns | {j}] = term + larger.get(columns | {j}, 0)
        minors = larger
    return sum(minors.values(), ring.fraction(0))


def characteristic_polynomial(matrix: Matrix) -> Fraction:
    """det(x - A)."""
    ring = matrix[0][0].ring
    x = ring.fraction(ring.variables[ring.eigenvalue])
    return determinant(
        [[x * int(i == j) - entry for j, entry in enumerate(row)] for i, row in enumerate(matrix)]
    )


def characteristic_coefficients(matrix: Matrix) -> list[Fraction]:
    """From the leading 1 down."""
    p = characteristic_polynomial(matrix)
    coefficients = p.ring.coefficients(p.top, p.ring.eigenvalue)
    return [p.ring.fraction(coefficient, p.bottom) for coefficient in reversed(coefficients)]


def hurwitz(context: Context, matrix: Matrix) -> None:
    """Every eigenvalue has a negative real part.

    In each block, either minus the block is a non-singular M-matrix; or some negative roots are
    divided out, and what is left has a positive first column in its Routh array. Those entries
    are the ratios of successive Hurwitz determinants.

    A characteristic polynomial may also be tested factor by factor.

    Source: Wikipedia, "Routh-Hurwitz matrix" and "Liénard-Chipart criterion".
    """
    for places in blocks(matrix):
        block = submatrix(matrix, places)
        match context.ask("block", block=block) if len(block) > 1 else ["M-matrix"]:
            case ["M-matrix"]:
                last = m_matrix_pivots(context, [[-entry for entry in row] for row in block])
                context.require(last, POSITIVE, "every eigenvalue has a negative real part")
            case ["Routh", [*roots]]:
                coefficients = characteristic_coefficients(block)
                for root in roots:
                    coefficients = _without_root(context, coefficients, root)
                if len(coefficients) > 1:
                    last = _routh_entry(context, coefficients, len(coefficients) - 1)
                    context.require(last, POSITIVE, "the last Routh-Hurwitz condition holds")
            case ["factors"]:
                _has_stable_factors(context, block)
            case other:
                raise malformed("a test for a block", other)


def _has_stable_factors(context: Context, block: Matrix) -> None:
    """Liénard and Chipart: if the coefficients are positive, every other determinant is enough."""
    ring, whole = context.ring, characteristic_polynomial(block).top
    ring.spend(200 * len(whole))
    for factor, _ in irreducible_factors(whole)[1]:
        a = [ring.fraction(c) for c in reversed(ring.coefficients(factor, ring.eigenvalue))]
        if len(a) == 1:
            continue
        if context.facts.evident(a[0].top) == NEGATIVE:
            a = [-c for c in a]
        for c in a:
            context.require(c, POSITIVE, "the characteristic polynomial has positive coefficients")
        entries = dict(enumerate(a))
        for order in range(len(a) - 2, 1, -2):
            places = range(order)
            minor = [[entries.get(2 * j - i + 1, ring.zero) for j in places] for i in places]
            context.require(
                determinant(minor), POSITIVE, f"Hurwitz determinant {order} is positive"
            )


def _without_root(context: Context, coefficients: list[Fraction], data: Any) -> list[Fraction]:
    root = context.facts.reduced(context.constant(data, NEGATIVE, "an eigenvalue"))
    quotient = coefficients[:1]
    for coefficient in coefficients[1:]:
        quotient.append(quotient[-1] * root + coefficient)
    context.require(quotient.pop(), ZERO, "the number given is an eigenvalue")
    return quotient


def _routh_entry(context: Context, coefficients: Sequence[Fraction], place: int) -> Fraction:
    """An entry of the first column of the Routh array. Those above it must be positive."""
    upper, lower = list(coefficients[::2]), list(coefficients[1::2])
    for row in range(1, place):
        context.require(lower[0], POSITIVE, f"Routh-Hurwitz condition {row} holds")
        ratio = upper[0] / lower[0]
        padded = [*lower[1:], context.ring.fraction(0)]
        upper, lower = lower, [a - ratio * b for a, b in zip(upper[1:], padded, strict=False)]
    return lower[0]


def has_growing_mode(context: Context, matrix: Matrix, answer: Any) -> None:
    """Some eigenvalue has a positive real part.

    Otherwise each block would be a limit of stable ones, and no coefficient of its characteristic
    polynomial, and no Hurwitz determinant, could be negative.
    """
    groups = blocks(matrix)
    match answer:
        case ["coefficient" | "Routh" as test, int(group), int(place)] if 0 <= group < len(
            groups
        ) and 0 < place <= len(groups[group]):
            coefficients = characteristic_coefficients(submatrix(matrix, groups[group]))
            entry = coefficients[place]
            if test == "Routh":
                entry = _routh_entry(context, coefficients, place)
            context.require(entry, NEGATIVE, "some eigenvalue has a positive real part")
        case _:
            raise malformed("a test for a growing mode", answer)


def m_matrix_pivots(context: Context, matrix: Matrix) -> Fraction:
    """The last pivot of a matrix with no positive entry off the diagonal, and earlier pivots > 0.

    The least real part of an eigenvalue of such a matrix has the sign of that last pivot.
    """
    for i, row in enumerate(matrix):
        for entry in (*row[:i], *row[i + 1 :]):
            context.require(entry, NONPOSITIVE, "no compartment drains another")
    while len(matrix) > 1:
        context.require(matrix[0][0], POSITIVE, "each pivot of the M-matrix is positive")
        matrix = _without_first(matrix)
    return matrix[0][0]


def has_spectral_radius(context: Context, gains: Matrix, losses: Matrix, data: Any) -> None:
    """F V^-1 has spectral radius r > 0.

    If F >= 0 and V is a non-singular M-matrix, that is so exactly when V - F/r is a singular
    M-matrix. For V - F/s = (1 - F V^-1/s) V has a non-negative inverse just when s exceeds the
    radius. This is the argument behind the threshold theorem.

    Source: van den Driessche and Watmough, Mathematical Biosciences 180 (2002), 29-48.
    """
    for entry in (entry for row in gains for entry in row):
        context.require(entry, NONNEGATIVE, "F has no negative entry")
    context.require(m_matrix_pivots(context, losses), POSITIVE, "V is a non-singular M-matrix")
    last = last_pivot(context, shifted_by(context, gains, losses, data))
    context.require(last, ZERO, "the value stated is an eigenvalue of the next-generation matrix")


def shifted_by(context: Context, gains: Matrix, losses: Matrix, data: Any) -> Matrix:
    """V - F/r."""
    radius = context.constant(data, POSITIVE, "the radius")
    context.simplify()
    return [
        [context.facts.reduced(v - f / radius) for f, v in zip(*rows, strict=True)]
        for rows in zip(gains, losses, strict=True)
    ]


def last_pivot(context: Context, matrix: Matrix) -> Fraction:
    """As :func:`m_matrix_pivots`, in an order that the certificate chooses."""
    order = listed(context.ask("order", matrix=matrix), len(matrix))
    if any(type(place) is not int for place in order) or sorted(order) != [*range(len(matrix))]:
        raise malformed("an order of the infected compartments", order)
    return m_matrix_pivots(context, submatrix(matrix, order))
