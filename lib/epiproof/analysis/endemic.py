"""Endemic equilibria."""

import sympy as sp

from epiproof.analysis.elimination import eliminate
from epiproof.errors import AnalysisError
from epiproof.model.system import Model


def endemic_equilibrium(model: Model) -> dict[sp.Symbol, sp.Expr]:
    """The equilibrium with infection present, if it has a rational closed form."""
    positive = {x: sp.Dummy(x.name, positive=True) for x in model.compartments}
    rates = [rate.xreplace(positive) for rate in model.rates.values()]
    found = eliminate(rates, list(positive.values())[::-1], model.constraints, force=True)
    if found.remaining or len(found.solution) < len(positive):
        raise AnalysisError("No endemic equilibrium was found in rational closed form.")
    return {x: found.solution[dummy] for x, dummy in positive.items()}
