"""Every equilibrium at once, with no need for a closed form.

The equations are hard to solve for the state, but easy to solve for parameters. With some
coordinates taken as free positive quantities, rational formulas cover all equilibria.
"""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from epiproof.analysis.finding.attempt import Attempt
from epiproof.analysis.finding.steps import Step, Tidying, factored, reference
from epiproof.proof.algebra import Polynomial, variables_of
from epiproof.proof.context import Context, Unmet
from epiproof.proof.facts import NEGATIVE, POSITIVE, ZERO, Sign
from epiproof.proof.signs import Certificate

_STRICT = (POSITIVE, NEGATIVE)


class _KeepingSigns(Tidying):
    """Keeps signs evident where it can, and then keeps formulas short."""

    mined: tuple[Polynomial, ...] = ()
    """The inequalities that have given a slope's sign already."""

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

    def _solve(self, any_unknown: bool, simple: bool) -> bool:
        """Failing all else: in a x + b = 0, if x and b have strict signs, then so has a."""
        if (solved := super()._solve(any_unknown, simple)) or simple:
            return solved
        for p in (p for p, sign in self.facts.known if sign == ZERO):
            for index in self._linear_in(p):
                if self.facts.evident(p.subs({index: 0})) in _STRICT:
                    x, of_slope = self.ring.letter(index), self._of_slope(p, index)
                    self.take(["solve", reference(self.facts, p), x, of_slope])
                    return True
        return False

    def _change_variable(self, of_state: bool = False) -> bool:
        """Failing all else, learn the sign of such a slope from an inequality."""
        if super()._change_variable(of_state):
            return True
        facts = self.facts
        for p, sign in (fact for fact in facts.known if fact[1] in _STRICT):
            for index in self._linear_in(p) if p not in self.mined else ():
                constant, slope = self.ring.coefficients(p, index)
                if facts.evident(-constant) == sign and facts.evident(slope) not in _STRICT:
                    self.mined += (p,)
                    self.take(["have", self.ring.tree(slope), self._of_slope(p, index)])
                    return True
        return False

    def _linear_in(self, p: Polynomial) -> list[int]:
        present = variables_of(p)
        linear = (i for i in sorted(present) if p.degrees()[i] == 1)
        strict = [index for index in linear if self.facts.signs.get(index) in _STRICT]
        return [] if present & {*self.ring.atoms} else strict

    def _of_slope(self, p: Polynomial, index: int) -> Certificate:
        return [
            "times",
            self.ring.letter(index),
            None,
            ["sum", reference(self.facts, p), None, None],
        ]

    def _split(self, p: Polynomial, sign: Sign) -> bool:
        """Also learn the sign of a factor that is something known plus terms of the same sign."""
        if super()._split(p, sign):
            return True
        facts, factors = self.facts, factored(self.ring, p)[1]
        for factor in (f / f.leading_coefficient() for f, _ in factors if len(factors) > 1):
            for fact, known in () if facts.evident(factor) in _STRICT else facts.known:
                if known in _STRICT and facts.evident(factor - fact) == known:
                    part = ["sum", reference(facts, fact), None, None]
                    self.take(["have", self.ring.tree(factor), part])
                    return True
        return False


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
    """The usual tidying, except that it leaves alone the root of a constant."""
    roots = {*context.ring.atoms} - context.ring.moving

    def spared(p: Polynomial, sign: Sign) -> bool:
        return len(p) > 1 and bool(variables_of(p) & roots)

    tidying = Tidying(context.facts, spared).run(naming)
    for index in [*context.ring.atoms]:
        trial = replace(context, facts=tidying.facts)
        with suppress(Unmet):
            if found := _identifying(trial, index):
                tidying.facts, tidying.steps = trial.facts, tidying.steps + found
                tidying.run(naming)
    return tidying.steps


def _identifying(context: Context, index: int) -> list[Step]:
    """Put for a root, an exp or a log that of a constant, if their operands have become equal."""
    ring, facts = context.ring, context.facts
    in_use = (variables_of(*(p for p, _ in facts.known)) | {*facts.signs}) & {*ring.atoms}
    if index not in in_use:
        return []
    function, operand = ring.atoms[index]
    level = facts.reduced(operand)
    twins = [
        a
        for i, (f, a) in ring.atoms.items()
        if i in in_use and i not in ring.moving and (i < index or operand.moves)
        if f == function and facts.reduced(a) == level
    ]
    if not twins and (level.variables or not operand.moves):
        return []
    twin = [*twins, level][0]
    context.take(same := ["same", function, operand.tree, twin.tree])
    equation = ring.variables[index] - ring.atom(function, twin).top
    if context.facts.evident(equation) != ZERO:
        return [same]
    context.take(solve := ["solve", ring.tree(equation), ring.letter(index), None])
    return [same, solve]
