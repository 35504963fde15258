"""A compartmental model: an autonomous system of ODEs with named parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import sympy as sp

from epiproof.errors import ModelError

Point = Mapping[sp.Symbol, sp.Expr]


@dataclass(frozen=True, eq=False)
class Model:
    """A system of ODEs, as :func:`epiproof.parse_model` reads it.

    Compartments are non-negative symbols. Parameters are positive symbols, unless a constraint
    lets them be zero or negative.
    """

    equations: Point
    """Each compartment's right-hand side as written, with defined names left in."""
    parameters: tuple[sp.Symbol, ...]
    definitions: Point = field(default_factory=dict)
    """Each defined name, in terms of compartments and parameters alone."""
    constraints: tuple[sp.Basic, ...] = ()
    """Inequalities on the parameters, beyond the sign that each symbol carries."""
    values: Point = field(default_factory=dict)
    start: Point = field(default_factory=dict)
    infected: tuple[sp.Symbol, ...] = ()
    """The infected compartments if they were declared; empty if they are to be inferred."""
    meanings: Mapping[sp.Symbol, str] = field(default_factory=dict)
    """The comment that ends a name's line."""
    name: str = "model"
    warnings: tuple[str, ...] = ()

    @property
    def compartments(self) -> tuple[sp.Symbol, ...]:
        return tuple(self.equations)

    @cached_property
    def rates(self) -> Point:
        """Each compartment's right-hand side, with the definitions written out."""
        return {x: rate.xreplace(self.definitions) for x, rate in self.equations.items()}

    def symbol(self, name: str | sp.Symbol) -> sp.Symbol:
        """The compartment, parameter or defined name called ``name``."""
        known = {x.name: x for x in (*self.compartments, *self.parameters, *self.definitions)}
        if str(name) not in known:
            raise ModelError(f"{self.name} has no name '{name}'. It has: {', '.join(known)}.")
        return known[str(name)]

    def symbols(self, names: str) -> tuple[sp.Symbol, ...]:
        """The symbols for several names, separated by spaces or commas."""
        return tuple(self.symbol(name) for name in names.replace(",", " ").split())

    def jacobian(self, at: Point | None = None) -> sp.Matrix:
        """The Jacobian matrix, at a point if one is given."""
        matrix = sp.Matrix(list(self.rates.values())).jacobian(self.compartments)
        return matrix if at is None else matrix.xreplace(at).applyfunc(sp.factor)

    def with_values(self, changes: Mapping[Any, Any] | None = None, /, **named: Any) -> "Model":
        """A copy with other parameter values. A float is read as the decimal it prints as."""
        values = self._exact({**(changes or {}), **named}, self.parameters, "parameter")
        return replace(self, values={**self.values, **values})

    def with_start(self, changes: Mapping[Any, Any] | None = None, /, **named: Any) -> "Model":
        """A copy with other starting values for the compartments named."""
        start = self._exact({**(changes or {}), **named}, self.compartments, "compartment")
        return replace(self, start={**self.start, **start})

    def _exact(self, given: Mapping[Any, Any], among: tuple[sp.Symbol, ...], kind: str) -> Point:
        point = {self.symbol(name): exact_number(value) for name, value in given.items()}
        for symbol in point:
            if symbol not in among:
                raise ModelError(f"'{symbol}' is not a {kind} of {self.name}.")
        return point


def exact_number(value: Any) -> sp.Expr:
    """``value`` as an exact number: 0.1 and "0.1" are both 1/10."""
    if isinstance(value, sp.Expr) and value.is_number and not value.has(sp.Float):
        return value
    try:
        return sp.Rational(str(value))
    except (TypeError, ValueError, ZeroDivisionError):
        raise ModelError(f"'{value}' is not a number.") from None
