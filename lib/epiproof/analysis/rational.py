"""Rational functions in FLINT's polynomial rings, where SymPy's own algebra would blow up."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import flint
import sympy as sp

from epiproof.errors import AnalysisError

Polynomial = Any  # flint.fmpz_mpoly, which has no usable type stubs
MAX_WORK = 150_000_000
"""Pairs of terms multiplied, times the number of variables: about a second and 200 MB."""
MAX_TERMS_FACTORED, MAX_TERMS_WRITTEN = 150_000, 20_000
MANY_VARIABLES = 16
_sort_key = lru_cache(maxsize=4096)(sp.default_sort_key)


class TooLarge(AnalysisError):
    """A formula exists, but is too long to compute."""


class Ring:
    """Integer polynomials in the symbols of some expressions.

    Whatever is not rational, such as ``log(x)`` or ``sqrt(2)``, is one more generator.
    """

    def __init__(self, *expressions: sp.Expr) -> None:
        found = {atom for expression in expressions for atom in _generators(expression)}
        self.generators: tuple[sp.Expr, ...] = tuple(sorted(found, key=_sort_key))
        names = tuple(f"x{index}" for index in range(len(self.generators))) or ("x",)
        self._context = flint.fmpz_mpoly_ctx.get(names, "deglex")
        one = self._context.constant(1)
        self._known: dict[sp.Expr, tuple[Polynomial, Polynomial]] = {
            atom: (self._context.gen(index), one) for index, atom in enumerate(self.generators)
        }

    @property
    def is_real(self) -> bool:
        """False if a generator is complex or inexact, so that no sign can be read off."""
        return all(
            atom.is_real is not False and (atom.is_Symbol or not atom.has(sp.Float))
            for atom in self.generators
        )

    def fraction(self, expression: sp.Expr) -> tuple[Polynomial, Polynomial]:
        """Numerator and denominator in lowest terms. Raises ZeroDivisionError if undefined."""
        if expression not in self._known:
            self._known[expression] = self._convert(expression)
        return self._known[expression]

    def _convert(self, expression: sp.Expr) -> tuple[Polynomial, Polynomial]:
        if expression.is_Rational:
            return self._context.constant(expression.p), self._context.constant(expression.q)
        if expression.is_Pow:
            top, bottom = self.fraction(expression.base)
            power = int(expression.exp)
            if power < 0 and top.is_zero():
                raise ZeroDivisionError(f"{expression} divides by zero")
            return (top**power, bottom**power) if power > 0 else (bottom**-power, top**-power)
        top, bottom = self.fraction(expression.args[0])
        for argument in expression.args[1:]:
            other_top, other_bottom = self.fraction(argument)
            if expression.is_Mul:
                top, bottom = times(top, other_top), times(bottom, other_bottom)
            else:
                shared = bottom.gcd(other_bottom)
                top = times(top, other_bottom / shared) + times(other_top, bottom / shared)
                bottom = bottom * (other_bottom / shared)
        shared = top.gcd(bottom)
        return top / shared, bottom / shared

    def factors(self, expression: sp.Expr) -> tuple[sp.Rational, list[tuple[Polynomial, int]]]:
        """A constant, and irreducible factors with their powers (negative in the denominator)."""
        return _factors(*self.fraction(expression))

    def factored(self, top: Polynomial, bottom: Polynomial) -> sp.Expr:
        """The quotient in lowest terms and factored, as a SymPy product."""
        shared = top.gcd(bottom)
        constant, factors = _oriented(*_factors(top / shared, bottom / shared))
        product = sp.Mul(*(self.expression(p) ** k for p, k in factors))
        if product.is_Add and abs(constant) != 1:  # SymPy would multiply the constant back in
            return sp.Mul(constant, product, evaluate=False)
        return constant * product

    def coefficients(self, polynomial: Polynomial, x: sp.Symbol) -> list[Polynomial]:
        """The coefficients of 1, x, x², ..."""
        index, found = self.generators.index(x), []
        while not polynomial.is_zero():
            found.append(polynomial.subs({index: 0}))
            polynomial = (polynomial - found[-1]) / self._context.gen(index)
        return found

    def expression(self, polynomial: Polynomial, terms: int | None = None) -> sp.Expr:
        """The polynomial, or its first few terms, as a SymPy sum."""
        if terms is None and len(polynomial) > MAX_TERMS_WRITTEN:
            raise TooLarge("A polynomial on the way is too long to write out.")
        products = []
        for index in range(min(len(polynomial), terms or len(polynomial))):
            powers = zip(self.generators, polynomial.monomial(index), strict=False)
            factors = (x ** int(k) if k > 1 else x for x, k in powers if k)
            products.append(sp.Mul(int(polynomial.coefficient(index)), *factors))
        return sp.Add(*products)


def times(one: Polynomial, other: Polynomial) -> Polynomial:
    """The product, unless computing it would put memory at risk."""
    if len(one) * len(other) * one.context().nvars() > MAX_WORK:
        raise TooLarge("A polynomial on the way is too large to expand.")
    return one * other


def irreducibles(polynomial: Polynomial) -> tuple[Any, list[tuple[Polynomial, int]]]:
    """A constant, and the irreducible factors with their powers. A very long one is left whole."""
    degrees = polynomial.degrees()
    if len(degrees) > MANY_VARIABLES and 1 in degrees:
        # a x + b is irreducible once gcd(a, b) is taken out, which FLINT is slow to notice.
        index = degrees.index(1)
        shared = polynomial.derivative(index).gcd(polynomial.subs({index: 0}))
    elif len(polynomial) > MAX_TERMS_FACTORED:
        shared = polynomial.term_content()
    else:
        return _flint_factors(polynomial)
    (constant, factors), rest = irreducibles(shared), polynomial / shared
    sign = 1 if rest.leading_coefficient() > 0 else -1
    return sign * constant, [*factors, (sign * rest, 1)]


def _flint_factors(polynomial: Polynomial) -> tuple[Any, list[tuple[Polynomial, int]]]:
    try:
        return polynomial.factor()
    except OverflowError:  # python-flint cannot sort integer factors with long coefficients
        integers = polynomial.context()
        rationals = flint.fmpq_mpoly_ctx.get(integers.names(), "deglex")
        constant, factors = flint.fmpq_mpoly(polynomial, rationals).factor()
        return constant.p, [
            (integers.from_dict({m: c.p for m, c in p.terms()}), k) for p, k in factors
        ]


def _factors(
    top: Polynomial, bottom: Polynomial
) -> tuple[sp.Rational, list[tuple[Polynomial, int]]]:
    (top, above), (bottom, below) = irreducibles(top), irreducibles(bottom)
    powers = [(p, int(k)) for p, k in above] + [(p, -int(k)) for p, k in below]
    return sp.Rational(int(top), int(bottom)), powers


def _oriented(
    constant: sp.Rational, factors: list[tuple[Polynomial, int]]
) -> tuple[sp.Rational, list[tuple[Polynomial, int]]]:
    """Signs as people write them: (1 - p) for -(p - 1), and (b - a) for -(a - b)."""
    turned = []
    for polynomial, power in sorted(factors, key=lambda factor: len(factor[0])):
        sign = -1 if polynomial[(0,) * polynomial.context().nvars()] < 0 else 1
        constant *= sign ** abs(power)
        turned.append((sign * polynomial, power))
    for index, (polynomial, power) in reversed(list(enumerate(turned))):
        if constant < 0 and power % 2 and min(polynomial.coeffs()) < 0:
            constant, turned[index] = -constant, (-polynomial, power)
    return constant, turned


def _generators(expression: sp.Expr) -> Iterable[sp.Expr]:
    seen: set[sp.Expr] = set()
    pending = [expression]
    while pending:
        node = pending.pop()
        if node in seen or node.is_Rational:
            continue
        seen.add(node)
        if node in (sp.nan, sp.zoo, sp.oo, -sp.oo):
            raise ZeroDivisionError(f"{expression} is undefined")
        if node.is_Add or node.is_Mul:
            pending.extend(node.args)
        elif node.is_Pow and node.exp.is_Integer:
            pending.append(node.base)
        else:
            yield node


def factored(expression: sp.Expr) -> sp.Expr:
    """The expression in lowest terms and factored, like ``sympy.factor`` but far quicker."""
    ring = Ring(expression)
    return ring.factored(*ring.fraction(expression))


def is_zero(expression: sp.Expr) -> bool:
    """Whether the expression is shown to vanish identically. Complete for rational functions."""
    ring = Ring(expression)
    if ring.fraction(expression)[0].is_zero():
        return True
    if all(atom.is_Symbol for atom in ring.generators):
        return False
    return bool(sp.simplify(sp.expand_log(expression)) == 0)
