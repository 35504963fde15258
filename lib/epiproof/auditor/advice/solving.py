"""Every equilibrium at once, with no need for a closed form.

The equations are hard to solve for the state, but easy to solve for parameters. With some
coordinates taken as free positive quantities, rational formulas cover all equilibria.
"""

from typing import Any

from epiproof.analysis.finding.attempt import Attempt
from epiproof.analysis.finding.steps import Step, Tidying, factored
from epiproof.proof.algebra import Polynomial, variables_of
from epiproof.proof.context import Context
from epiproof.proof.facts import ZERO


class _KeepingSigns(Tidying):
    """Keeps signs evident where it can, and then keeps formulas short."""

    def rank(
        self, p: Polynomial, index: int, slope: Polynomial, loses: bool, equations: list[Polynomial]
    ) -> Any:
        ring = self.ring
        operands = (f for i, (_, f) in ring.atoms.items() if i in variables_of(*equations))
        if index in ring.atoms or any(index in operand.variables for operand in operands):
            # Only a value: anything more would define a root or an exp by itself.
            return () if variables_of(p) == {index} else None
        shared = sum(index in variables_of(other) for other in equations) - 1
        bounds = (q for q, sign in self.facts.known if sign != ZERO)
        constrained = index in variables_of(*bounds)
        divisor = max((len(factor) for factor, _ in factored(ring, slope)[1]), default=1)
        return self.ordered(loses, constrained, shared * (len(p) - 2), divisor, len(p), -index)

    def ordered(self, loses: bool, *others: Any) -> Any:
        return (loses, *others)


class _KeepingShort(_KeepingSigns):
    """Solves for a rate of exit, so that its sum, such as γ + μ, becomes one short quotient."""

    def ordered(self, loses: bool, *others: Any) -> Any:
        return others[1:]


class _ForTheState(Tidying):
    def rank(
        self, p: Polynomial, index: int, slope: Polynomial, loses: bool, equations: list[Polynomial]
    ) -> Any:
        is_a_coordinate = index < len(self.ring.names) and "^*" in self.ring.names[index]
        return (loses, len(p), -index) if is_a_coordinate else None


def solving(attempt: Attempt, context: Context, naming: bool) -> list[Step]:
    atoms = {*context.ring.atoms}
    tidying = _KeepingSigns(context.facts, lambda p, s: s != ZERO and bool(variables_of(p) & atoms))
    return tidying.run(naming).steps


def solving_briefly(attempt: Attempt, context: Context, naming: bool) -> list[Step]:
    return _KeepingShort(context.facts).run().steps


def solving_for_the_state(attempt: Attempt, context: Context, naming: bool) -> list[Step]:
    return _ForTheState(context.facts).run().steps


def steps(attempt: Attempt, context: Context, naming: bool) -> list[Step]:
    """The usual tidying, except that it leaves alone what is known of a root, an exp or a log."""
    atoms = {*context.ring.atoms}
    tidying = Tidying(context.facts, lambda p, _: len(p) > 1 and bool(variables_of(p) & atoms))
    return tidying.run(naming).steps
