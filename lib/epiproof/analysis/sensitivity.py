"""How strongly R0 responds to each parameter."""

import sympy as sp

from epiproof.analysis.rational import factored
from epiproof.analysis.reproduction import (
    next_generation_matrix,
    reproduction_number,
    reproduction_value,
)
from epiproof.model.system import Model

STEP = sp.Rational(1, 100_000)


def sensitivity_indices(model: Model) -> dict[sp.Symbol, sp.Expr]:
    """(p / R0) ∂R0/∂p for each parameter p in R0: the per cent change in R0 for 1% more of p."""
    r0 = reproduction_number(model)
    return {p: factored(_elasticity(r0, p)) for p in model.parameters if p in r0.free_symbols}


def sensitivity_values(model: Model) -> dict[sp.Symbol, float]:
    """The indices at the model's values, with or without a closed form; none if R0 has no value.

    They are central differences of relative step 1e-5, good to about nine digits.
    """
    generation, r0, found = next_generation_matrix(model), reproduction_value(model), {}
    used = generation.F.free_symbols | generation.V.free_symbols
    for p in (p for p in model.values if r0 and p in used):
        up, down = (
            reproduction_value(model, {**model.values, p: model.values[p] * (1 + step)})
            for step in (STEP, -STEP)
        )
        if r0 and up is not None and down is not None:
            found[p] = round((up - down) / (2 * float(STEP) * r0), 9) + 0.0
    return found


def _elasticity(expression: sp.Expr, p: sp.Symbol) -> sp.Expr:
    if p not in expression.free_symbols:
        return sp.S.Zero
    if expression.is_Mul:
        return sp.Add(*(_elasticity(factor, p) for factor in expression.args))
    if expression.is_Pow and expression.exp.is_number:
        return expression.exp * _elasticity(expression.base, p)
    return p * expression.diff(p) / expression
