"""Lyapunov functions: their building blocks and their derivatives along solutions."""

import sympy as sp

from epiproof.analysis.rational import Ring, factored, is_zero
from epiproof.errors import AnalysisError
from epiproof.model.system import Model


def lyapunov_derivative(model: Model, function: sp.Expr) -> sp.Expr:
    """The derivative of ``function`` along solutions, by the chain rule and unsimplified."""
    function = sp.sympify(function, strict=True).xreplace(model.definitions)
    return sp.Add(*(function.diff(x) * rate for x, rate in model.rates.items()))


def volterra(x: sp.Expr, x_star: sp.Expr) -> sp.Expr:
    """x - x* - x* log(x/x*): zero at x*, and positive at every other x > 0."""
    return x - x_star - x_star * sp.log(x / x_star)


def mean_coefficients(
    model: Model, function: sp.Expr
) -> tuple[dict[sp.Symbol, sp.Expr], dict[sp.Expr, sp.Expr]]:
    """For a sum of Volterra and linear terms: each X*, and the derivative by monomials m in X/X*.

    Monomials in the Volterra variables alone add up to Σ c (m - 1 - log m), or this raises. So the
    derivative is never positive if each X* is positive and no coefficient c is.
    """
    states, function = set(model.compartments), function.xreplace(model.definitions)
    unsuited = AnalysisError("It is not a sum of Volterra and linear terms about an equilibrium.")
    reference: dict[sp.Symbol, sp.Expr] = {}
    for x in model.compartments:
        scaled = factored(x * function.diff(x))
        weight = factored(scaled.diff(x))
        centre = factored(x - scaled / weight) if weight != 0 else scaled
        if (weight.free_symbols | centre.free_symbols) & states or (weight == 0 and scaled != 0):
            raise unsuited
        reference |= {x: centre} if centre != 0 else {}
    derivative = lyapunov_derivative(model, function).xreplace(
        {x: x * reference[x] for x in reference}
    )
    ring = Ring(derivative * sp.Mul(*reference), *states)
    top, bottom = ring.fraction(derivative * sp.Mul(*reference))
    pieces = {1 / sp.Mul(*reference): top}
    for x in model.compartments:
        pieces = {
            m * x**k: c
            for m, p in pieces.items()
            for k, c in enumerate(ring.coefficients(p, x))
            if c
        }
    found = {monomial: ring.factored(c, bottom) for monomial, c in pieces.items()}
    balanced = sp.Add(*(c * m for m, c in found.items() if m.free_symbols <= set(reference)))
    ones = dict.fromkeys(reference, sp.S.One)
    vanishing = (e.xreplace(ones) for e in (balanced, *map(balanced.diff, reference)))
    if any(c.free_symbols & states for c in found.values()) or not all(map(is_zero, vanishing)):
        raise unsuited
    return reference, {monomial: c for monomial, c in found.items() if monomial != 1}
