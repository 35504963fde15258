"""The sign that an expression's form guarantees, given only the signs of its symbols."""

from collections.abc import Iterable
from functools import lru_cache

import sympy as sp

from epiproof.analysis.rational import Polynomial, Ring

Sign = tuple[int, bool]
"""A direction (1, -1, or 0 for identically zero), and whether the inequality is strict."""

POSITIVE: Sign = (1, True)
NEGATIVE: Sign = (-1, True)


@lru_cache(maxsize=8192)
def sign_of(expression: sp.Expr) -> Sign | None:
    """The sign that the expression's form guarantees, given only its symbols' signs."""
    try:
        ring = Ring(expression)
        top, bottom = (polynomial_sign(ring, part) for part in ring.fraction(expression))
        if top and bottom and ring.is_real:
            return _product_sign([(top, 1), (bottom, -1)])
        return factored_sign(ring, *ring.factors(expression)) or termwise_sign(expression)
    except ZeroDivisionError:
        return None


def termwise_sign(expression: sp.Expr) -> Sign | None:
    """Read a sign off the expression as written, which keeps squares that expanding would lose."""
    sign = None
    if expression.is_Add and len(expression.atoms(sp.Add)) > 1:
        sign = sum_sign(sign_of(term) for term in expression.args)
    elif expression.is_Mul:
        sign = _product_sign((sign_of(factor), 1) for factor in expression.args)
    elif expression.is_Pow and expression.exp.is_Integer and expression.base.is_real is not False:
        sign = _product_sign([(sign_of(expression.base), int(expression.exp))])
    return sign or next(filter(None, map(sign_of, _enclosures(expression))), None)


def _enclosures(expression: sp.Expr) -> Iterable[sp.Expr]:
    """The expression with one function replaced by a rational form whose range covers it.

    For u >= 0 and some t >= 0: exp(-u) is 1/(1 + u + t), and also 1 - u/(1 + t); exp(u) is
    1 + u + t; log(1 + u) is u/(1 + t); and a positive power of 1 + u is 1 + t.
    """
    roots = (power for power in expression.atoms(sp.Pow) if not power.exp.is_Integer)
    atoms = sorted({*expression.atoms(sp.exp, sp.log), *roots}, key=sp.default_sort_key)
    for atom in sorted(atoms, key=lambda atom: abs(atom.args[0].as_coeff_Mul()[0])):
        t = sp.Symbol(f"t[{atom}]", nonnegative=True)
        if atom.func == sp.exp:
            u = atom.args[0]
            options = [(-u, 1 / (1 - u + t)), (-u, 1 + u / (1 + t)), (u, 1 + u + t)]
        elif atom.func == sp.log:
            options = [(atom.args[0] - 1, (atom.args[0] - 1) / (1 + t))]
        elif atom.is_number:
            continue
        else:
            options = [(atom.base - 1, (1 + t) ** sp.sign(atom.exp))] if atom.exp.is_number else []
        forms = [form for u, form in options if (sign_of(u) or NEGATIVE)[0] >= 0]
        if forms:
            ratios = {e: e.args[0] / atom.args[0] for e in atoms if e.func == atom.func == sp.exp}
            powers = {atom: 1} | {e: k for e, k in ratios.items() if k.is_Integer}
            return [expression.xreplace({e: f**k for e, k in powers.items()}) for f in forms]
    return []


def factored_sign(
    ring: Ring, constant: sp.Rational, factors: list[tuple[Polynomial, int]]
) -> Sign | None:
    if not ring.is_real:
        return None
    return _product_sign(
        [(_atom_sign(constant), 1), *((polynomial_sign(ring, p), k) for p, k in factors)]
    )


def polynomial_sign(ring: Ring, polynomial: Polynomial) -> Sign | None:
    if polynomial.is_zero():
        return 0, False
    atoms = [_atom_sign(atom) for atom in ring.generators]
    present = {atom for atom, degree in zip(atoms, polynomial.degrees(), strict=False) if degree}
    if present <= {POSITIVE}:
        coefficients = polynomial.coeffs()
        return POSITIVE if min(coefficients) > 0 else NEGATIVE if max(coefficients) < 0 else None
    return sum_sign(
        _product_sign([(POSITIVE if c > 0 else NEGATIVE, 1), *zip(atoms, m, strict=False)])
        for m, c in polynomial.terms()
    )


@lru_cache(maxsize=4096)
def _atom_sign(atom: sp.Expr) -> Sign | None:
    if atom.is_zero:
        return 0, False
    if atom.is_nonnegative:
        return 1, bool(atom.is_positive)
    return (-1, bool(atom.is_negative)) if atom.is_nonpositive else None


def sum_sign(signs: Iterable[Sign | None]) -> Sign | None:
    direction, strict = 0, False
    for sign in signs:
        if sign is None or sign[0] * direction < 0:
            return None
        direction, strict = direction or sign[0], strict or sign[1]
    return direction, strict


def _product_sign(powers: Iterable[tuple[Sign | None, int]]) -> Sign | None:
    direction, strict = 1, True
    for sign, power in powers:
        if power == 0:
            continue
        if sign is None and power % 2:
            return None
        base, nonzero = sign or (1, False)
        direction *= base ** abs(int(power))
        strict = strict and (nonzero or power < 0)
    return direction, strict and direction != 0
