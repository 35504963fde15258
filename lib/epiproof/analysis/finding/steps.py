"""Tidying the facts, so that more signs are evident: factoring, solving, changing variable."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from math import prod
from typing import Any
from weakref import WeakKeyDictionary

from epiproof.proof.algebra import (
    SPARE,
    Fraction,
    Polynomial,
    Ring,
    irreducible_factors,
    variables_of,
)
from epiproof.proof.facts import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Facts,
    Sign,
    product_sign,
)
from epiproof.proof.signs import Certificate, after_step, fraction_sign, sign_of
from epiproof.proof.trees import Tree

Step = list[Any]
Spared = Callable[[Polynomial, Sign], bool]
"""Whether a fact is to be left as it is, and not used to eliminate a variable."""
MOST_STEPS = 300
LONGEST_FACTORED = 3000
_FACTORED: WeakKeyDictionary[Ring, dict[Any, list[Any]]] = WeakKeyDictionary()


def factored(ring: Ring, p: Polynomial) -> tuple[Any, list[tuple[Polynomial, int]]]:
    """A constant, and the irreducible factors. The same facts come up again and again."""
    if len(p) > LONGEST_FACTORED:
        return 1, [(p, 1)]
    alike = _FACTORED.setdefault(ring, {}).setdefault((len(p), p.degrees()), [])
    for known, result in alike:
        if known == p:
            return result
    ring.spend(500 * len(p))
    alike.append((p, irreducible_factors(p)))
    return alike[-1][1]


def reference(facts: Facts, p: Polynomial) -> Tree:
    """The shortest way for a certificate to give this polynomial."""
    places = (["known", place] for place, (fact, _) in enumerate(facts.known) if fact == p)
    return next(places, None) or facts.ring.tree(p)


def by_factors(facts: Facts, p: Polynomial) -> Certificate:
    """The certificate that reads the sign of each factor, if the sign of ``p`` is not plain."""
    return None if facts.evident(p) <= NONZERO else _factor_certificate(facts, p)


def _factor_certificate(facts: Facts, p: Polynomial) -> Certificate:
    certificate = None
    for factor, power in factored(facts.ring, p)[1]:
        certificate = ["factor", facts.ring.tree(factor), int(power), None, certificate]
    return certificate


def plain_sign(facts: Facts, f: Fraction) -> Sign:
    """The sign of a fraction, as far as it is evident."""
    return fraction_sign(facts, facts.reduced(f), None, None)


def constants_only(facts: Facts) -> Facts:
    """The facts, with the compartments that were solved for left as they are."""
    solved = {i: value for i, value in facts.solved.items() if i not in facts.ring.moving}
    return replace(facts, solved=solved)


def by_monomial(p: Polynomial, among: set[int]) -> dict[tuple[int, ...], Polynomial]:
    """The terms of ``p``, gathered by their exponents in some variables."""
    groups: dict[tuple[int, ...], dict[Any, Any]] = {}
    for exponents, number in p.terms():
        key = tuple(int(e) if i in among else 0 for i, e in enumerate(exponents))
        groups.setdefault(key, {})[exponents] = number
    return {key: p.context().from_dict(terms) for key, terms in groups.items()}


class Tidying:
    """Facts, with the steps that have led to them."""

    def __init__(self, facts: Facts, spared: Spared = lambda *_: False) -> None:
        self.facts, self.ring = facts, facts.ring
        self.steps: list[Step] = []
        self.spared = spared
        self.uses: Counter[int] = Counter()

    def take(self, *steps: Step) -> "Tidying":
        for step in steps:
            self.facts = after_step(self.facts, step)
            self.steps.append(step)
        return self

    def run(self, naming: bool = False, any_unknown: bool = False) -> "Tidying":
        """``any_unknown`` lets an equation in the state be solved for a parameter."""
        while len(self.steps) < MOST_STEPS and not self.facts.absurd:
            if not (
                self._solve(any_unknown=False, simple=True)
                or any(self._split(p, sign) for p, sign in self.facts.known)
                or self._solve(any_unknown, simple=False)
                or (naming and self._change_variable())
            ):
                break
        return self

    def for_sampling(self) -> Facts:
        """The same points, with as few conditions as can be left for a random one to meet."""
        while self.run()._change_variable(of_state=True):
            pass
        return self.facts

    def _forget(self, p: Polynomial) -> None:
        for place, (fact, _) in enumerate(self.facts.known):
            if fact == p:
                self.take(["forget", place])

    def _split(self, p: Polynomial, sign: Sign) -> bool:
        """Replace a fact by simpler ones, or drop it if it says nothing new."""
        facts, tree = self.facts, self.ring.tree
        by_terms = replace(facts, known=()).evident(p)
        if by_terms <= sign:
            self._forget(p)
            return True
        if not by_terms & sign:
            self.take(["have", reference(facts, p), None])
            return True
        if sign == ZERO and by_terms != ANY and len(p) > 1:
            # A sum of terms of one sign is zero only if each is.
            parts = by_monomial(p, self.ring.moving)
            parts = parts if len(parts) > 1 else by_monomial(p, variables_of(p))
            self.take(*(["have", tree(q), ["sum", tree(p), None, None]] for q in parts.values()))
            self._forget(p)
            return True
        constant, factors = factored(self.ring, p)
        if len(factors) == 1 and factors[0][1] == 1:
            return False
        sure = self.ring.one
        for factor, power in factors:
            # A factor of unknown sign may go only if the fact says nothing of the sign.
            known = facts.evident(factor)
            loses = known == NONZERO and power % 2 == 1 and sign not in (ZERO, NONZERO)
            sure *= factor**power if known <= NONZERO and not loses else 1
        if not sure.is_one():
            self.take(
                ["have", tree(p / sure), ["times", tree(sure), by_factors(facts, sure), None]]
            )
            self._forget(p)
            return True
        if sign == ZERO and (highest := max(int(power) for _, power in factors)) > 1:
            root = tree(prod(factor for factor, _ in factors))
            both = [["factor", tree(p), 1, None, None], ["factor", root, highest, None, None]]
            conflict = ["after", [["have", ("^", root, highest), way] for way in both], None, None]
            self.take(["have", root, ["cases", root, conflict, None, conflict]])
            self._forget(p)
            return True
        for factor, power in factors:
            others = POSITIVE if constant > 0 else NEGATIVE
            for other, its_power in factors:
                if other != factor:
                    others = product_sign(others, facts.evident(other), its_power)
            possible = {v for v in ANY if product_sign(others, Sign({v}), power) & sign}
            if not facts.evident(factor) <= possible:
                conflict = ["after", [["have", tree(p), _factor_certificate(facts, p)]], None, None]
                cases = [None if v in possible else conflict for v in (-1, 0, 1)]
                self.take(["have", tree(factor), ["cases", tree(factor), *cases]])
                return True
        return False

    def _solve(self, any_unknown: bool, simple: bool) -> bool:
        """Eliminate a variable: by choice, one whose own sign its value keeps evident."""
        facts, ring = self.facts, self.ring
        equations = [ring.variables[i] for i, sign in facts.signs.items() if sign == ZERO]
        equations += [p for p, sign in facts.known if sign == ZERO]
        self.uses |= Counter(index for p in equations for index in variables_of(p))
        equations = [p for p in equations if not self.spared(p, ZERO)]
        options = []
        for p in equations:
            moving = variables_of(p) & ring.moving
            if simple and len(moving) != 1 and len(p) > 1:
                continue
            for index in variables_of(p) if any_unknown or not moving else moving:
                if p.degrees()[index] != 1:
                    continue
                constant, slope = ring.coefficients(p, index)
                sign = facts.evident(slope)
                if sign <= NONZERO and sign != NONZERO:
                    value = product_sign(facts.evident(-constant), sign)
                    loses = not value <= facts.signs.get(index, ANY)
                    if (rank := self.rank(p, index, slope, loses, equations)) is not None:
                        options.append((rank, p, index))
        if options:
            _, p, index = min(options, key=lambda option: option[0])
            self.take(["solve", reference(facts, p), ring.letter(index), None])
        return bool(options)

    def rank(
        self, p: Polynomial, index: int, slope: Polynomial, loses: bool, equations: list[Polynomial]
    ) -> Any:
        """How good it is to solve ``p`` for this variable: the least is taken, and None never."""
        crowded = bool(variables_of(slope) & self.ring.moving)
        # Solving for a constant of one equation alone keeps the others short.
        shared = index not in self.ring.moving and self.uses[index]
        swells = any(other.degrees()[index] > 1 for other in equations)
        return (shared, crowded, swells, loses, len(p), index if shared else -index)

    def _change_variable(self, of_state: bool = False) -> bool:
        """Make an inequality the sign of one new variable."""
        facts = self.facts
        for p, sign in sorted(facts.known, key=lambda fact: len(fact[0])):
            fixed = of_state or not variables_of(p) & self.ring.moving
            if fixed and facts.named < SPARE - 4 and not self.spared(p, sign):
                for steps in charts(facts, p, sign, exact_only=True):
                    self.take(*steps)
                    return True
        return False


def charts(
    facts: Facts, p: Polynomial, sign: Sign, exact_only: bool = False
) -> Iterator[list[Step]]:
    """Ways to trade a variable for the margin of an inequality.

    The exact ones come first. After one of them, the old variable's sign is evident.
    """
    if sign in (ZERO, NONZERO) or facts.named == SPARE:
        return
    ring = facts.ring
    margin, name = -p if sign <= NONPOSITIVE else p, ring.variables[ring.first_named + facts.named]
    options = []
    for index in variables_of(p):
        if p.degrees()[index] != 1:
            continue
        x, own = ring.variables[index], facts.signs.get(index, ANY)
        constant, slope = ring.coefficients(margin, index)
        signs = (facts.evident(constant), facts.evident(slope))
        if signs[1] not in (POSITIVE, NEGATIVE):
            continue
        if signs == (NEGATIVE, POSITIVE):
            ratio, exact = (margin, -constant), True
        elif signs == (POSITIVE, NEGATIVE) and own == POSITIVE:
            ratio, exact = (margin, -slope * x), True
        elif signs == (POSITIVE, NEGATIVE) and own == NONNEGATIVE and 0 not in sign:
            ratio, exact = (-slope * x, margin), True
        else:
            ratio = (margin, ring.one)
            exact = own == ANY or (signs[0] <= NONPOSITIVE and signs[1] == POSITIVE)
        elsewhere = sum(index in variables_of(other) for other, _ in facts.known)
        if exact or not exact_only:
            options.append(((not exact, index not in ring.moving, elsewhere, index), ratio))
    for (*_, index), (top, bottom) in sorted(options, key=lambda option: option[0]):
        naming: Step = ["name", ring.tree(top), ring.tree(bottom), None, None]
        equation = name * bottom - top
        slope = ring.coefficients(equation, index)[1]
        if sign_of(after_step(facts, naming), slope, None) <= NONZERO:
            yield [naming, ["solve", ring.tree(equation), ring.letter(index), None]]
