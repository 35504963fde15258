"""The terms of a model's equations, matched into transfers between compartments."""

from dataclasses import dataclass

import sympy as sp

from epiproof.model.system import Model

Terms = dict[sp.Expr, sp.Expr]
"""A sum, as each product's numerical coefficient."""


@dataclass(frozen=True)
class Flow:
    """A flow at ``rate``. With no source it enters the system; with no target it leaves."""

    source: sp.Symbol | None
    target: sp.Symbol | None
    rate: sp.Expr


def flows(model: Model) -> tuple[Flow, ...]:
    """The model's flows: inflows less outflows give back each equation exactly.

    There is at most one flow for each source and target, and rates keep their defined names.
    """
    left = {x: terms(rate) for x, rate in model.equations.items()}
    found = []
    for source in model.compartments:
        for target in model.compartments:
            moved = _shared(source, left[source], left[target], model)
            if moved and target != source:
                found.append(Flow(source, target, _total(moved)))
                for product, amount in moved.items():
                    left[source][product] += amount
                    left[target][product] -= amount
    for x, rest in left.items():
        gains = {product: amount for product, amount in rest.items() if amount > 0}
        losses = {product: -amount for product, amount in rest.items() if amount < 0}
        found += [Flow(None, x, _total(gains))] if gains else []
        found += [Flow(x, None, _total(losses))] if losses else []
    return tuple(found)


def terms(expr: sp.Expr) -> Terms:
    """``expr`` multiplied out, with denominators and functions left whole."""
    return {p: c for p, c in sp.Add(*_products(expr)).as_coefficients_dict().items() if c}


def _products(expr: sp.Expr) -> list[sp.Expr]:
    if expr.is_Add:
        return [product for term in expr.args for product in _products(term)]
    products = [sp.S.One]
    for factor in sp.Mul.make_args(expr):
        parts = _products(factor) if factor.is_Add else [factor]
        products = [a * b for a in products for b in parts]
    return products


def _shared(source: sp.Symbol, losing: Terms, gaining: Terms, model: Model) -> Terms:
    return {
        product: min(-amount, gaining[product])
        for product, amount in losing.items()
        if amount < 0 and gaining.get(product, 0) > 0
    }


def _total(parts: Terms) -> sp.Expr:
    return sp.factor_terms(sp.Add(*(amount * product for product, amount in parts.items())))
