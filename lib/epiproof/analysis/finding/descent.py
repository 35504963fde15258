"""Writing minus the derivative of a Lyapunov function as means, squares and other signed terms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from epiproof.analysis.finding.attempt import Attempt, shows, unchecked
from epiproof.analysis.finding.samples import Sample, described, failing_sample, named_values
from epiproof.analysis.finding.steps import by_monomial, constants_only, plain_sign
from epiproof.proof.algebra import Fraction, Polynomial, irreducible_factors, variables_of
from epiproof.proof.context import Context, Unmet
from epiproof.proof.facts import NONNEGATIVE, NONPOSITIVE, POSITIVE, ZERO, Facts, product_sign
from epiproof.proof.rules.equilibria import Point
from epiproof.proof.rules.flow import Descent, Flow
from epiproof.proof.rules.lasalle import slope_of
from epiproof.proof.trees import Tree, names_in, tree_of

Powers = tuple[tuple[int, int], ...]
"""A product of bases: each one's place in a list, with its exponent."""


class Increases(Unmet):
    """The function is seen to increase at an exact point."""

    def __init__(self, facts: Facts, sample: Sample) -> None:
        super().__init__(
            "The function increases: its derivative along solutions is positive at "
            f"{described(facts, sample)}."
        )
        self.point = named_values(facts, sample)


def descent(
    attempt: Attempt, context: Context, flow: Flow, descent: Descent, point: Point | None
) -> Any:
    fall = context.facts.reduced(-slope_of(flow, descent))
    if sample := failing_sample(context.facts, fall, NONNEGATIVE):
        raise Increases(context.facts, sample)
    for bases, means, terms in _decompositions(attempt, context, descent, point, fall):
        terms = [term for term in terms if not context.facts.reduced(term).is_zero]
        if all(shows(context, term, NONNEGATIVE, effort=400) for term in terms):
            return [bases, means, [term.tree for term in terms]]
    raise Unmet(
        "The function is not shown to decrease: we found no way to write minus its derivative as "
        "squares and means, and no point at which it increases."
    )


def _decompositions(
    attempt: Attempt, context: Context, descent: Descent, point: Point | None, fall: Fraction
) -> Iterator[tuple[list[Tree], list[Any], list[Fraction]]]:
    if slack := _by_slack(context, fall):
        yield [], [], slack
    if point := point or _centre(attempt, descent):
        table = _Table(context, descent, point)
        for x, rate in (attempt.rates or attempt.statement.model.rates).items():
            for slope, term in product(
                _gradient(descent, x.name), _summands(context, tree_of(rate))
            ):
                table.add(-slope * term)
        yield table.decomposition()
    yield [], [], _squares(context, fall, point)
    yield [], [], [fall]


def _centre(attempt: Attempt, descent: Descent) -> Point | None:
    """Where a sum of linear and Volterra terms is least, for a statement that names no point."""
    slopes = {x: descent.smooth.derivative(x) for x in attempt.statement.compartments}
    if any(slope.moves for slope in slopes.values()):
        return None
    point = {x: slope * 0 for x, slope in slopes.items()}
    for weight, wall in descent.walls:
        if (x := wall.tree) not in attempt.statement.compartments or slopes[x].is_zero:
            return None
        point[x] = weight / slopes[x]
    return point


def _by_slack(context: Context, f: Fraction) -> list[Fraction]:
    """The terms of ``f`` as a polynomial in margins such as S0 - S, if none is negative."""
    ring, mirror = context.ring, {}
    for fact, sign in context.facts.known:
        own = variables_of(fact) & ring.moving
        if len(own) == 1 and fact.degrees()[index := own.pop()] == 1 and sign != ZERO:
            constant, slope = ring.coefficients(fact, index)
            if product_sign(sign, context.facts.evident(slope)) <= NONPOSITIVE:
                mirror[index] = ring.fraction(-constant - slope * ring.variables[index], slope)
    if not mirror.keys() & f.variables or mirror.keys() & variables_of(f.bottom):
        return []
    f = f.at(mirror)
    parts = [ring.fraction(part, f.bottom) for part in by_monomial(f.top, ring.moving).values()]
    signed = all(plain_sign(context.facts, part) <= NONNEGATIVE for part in parts)
    return [part.at(mirror) for part in parts] if signed else []


def _gradient(descent: Descent, x: str) -> list[Fraction]:
    terms = [descent.smooth.derivative(x)]
    terms += [-weight * wall.derivative(x) / wall for weight, wall in descent.walls]
    return [term for term in terms if not term.is_zero]


def _summands(context: Context, tree: Tree) -> list[Fraction]:
    """A rate as a sum in which unlike denominators are kept apart."""
    moving = {context.ring.names[i] for i in context.ring.moving - context.ring.atoms.keys()}
    if not isinstance(tree, tuple) or tree[0] not in "+*" or not names_in(tree) & moving:
        return [unchecked(context, tree)]
    result, *others = (_summands(context, operand) for operand in tree[1:])
    for terms in others:
        result = result + terms if tree[0] == "+" else [a * b for a in result for b in terms]
    return result


def _squares(context: Context, f: Fraction, point: Point | None) -> list[Fraction]:
    """Complete the square in one compartment after another, last in those that tend to zero."""
    ring, squares = context.ring, []
    dying = {ring.names.index(x) for x, value in (point or {}).items() if value.is_zero}
    for index in sorted(ring.moving - dying):
        if f.top.degrees()[index] == 2:
            _, b, a = ring.coefficients(f.top, index)
            if shows(context, ring.fraction(a, f.bottom), POSITIVE, effort=40):
                base = 2 * a * ring.variables[index] + b
                squares.append(ring.fraction(base * base, 4 * a * f.bottom))
                f -= squares[-1]
    parts = [ring.fraction(part, f.bottom) for part in by_monomial(f.top, dying).values()]
    apart = all(shows(context, part, NONNEGATIVE, effort=40) for part in parts)
    return squares + (parts if apart else [f])


@dataclass
class _Base:
    polynomial: Polynomial
    at_point: Fraction
    usable: bool
    """Whether it is positive, so that it may enter a mean."""


class _Table:
    """Terms, each a constant times powers of bases. A wall such as I + θA counts as one letter."""

    def __init__(self, context: Context, descent: Descent, point: Point) -> None:
        self.context, self.ring, self.point = context, context.ring, point
        self.constants = constants_only(context.facts)
        self.bases: list[_Base] = []
        self.terms: dict[Powers, Fraction] = {}
        ring = self.ring
        walls = [self.constants.reduced(wall) for _, wall in descent.walls]
        supports = [ring.moving & wall.variables for wall in walls]
        taken = {index for support in supports if len(support) == 1 for index in support}
        self.into: dict[int, Fraction] = {}
        self.back: dict[int, Fraction] = {}
        for wall, support in zip(walls, supports, strict=True):
            for index in sorted(support - taken - ring.atoms.keys()):
                x, slope = ring.variable(ring.names[index]), wall.derivative(ring.names[index])
                if not slope.moves and plain_sign(context.facts, slope) == POSITIVE:
                    self.into[index] = (x - (wall - slope * x)) / slope
                    self.back[index] = wall
                    taken |= support
                    break
        self.centre = {ring.names.index(x): self.constants.reduced(v) for x, v in point.items()}

    def _place(self, p: Polynomial) -> int:
        for place, base in enumerate(self.bases):
            if base.polynomial == p:
                return place
        f = self.ring.fraction(p).at(self.back)
        value = f.at(self.centre)
        usable = not value.is_zero and not value.moves
        usable = usable and shows(self.context, f / value, POSITIVE, effort=40)
        self.bases.append(_Base(p, value, usable))
        return len(self.bases) - 1

    def add(self, f: Fraction) -> None:
        ring = self.ring
        f = self.constants.reduced(f).at(self.into)
        scale, below = f.bottom, dict[int, int]()
        for factor, power in irreducible_factors(f.bottom)[1]:
            if variables_of(factor) & ring.moving:
                scale, below[self._place(factor)] = scale / factor**power, -int(power)
        for exponents, part in by_monomial(f.top, ring.moving).items():
            powers = dict(below)
            for index, power in enumerate(exponents):
                if power:
                    place = self._place(ring.variables[index])
                    powers[place] = powers.get(place, 0) + power
                    part = part / ring.variables[index] ** power
            self._gather(tuple(sorted(powers.items())), ring.fraction(part, scale))

    def _gather(self, powers: Powers, coefficient: Fraction) -> None:
        self.terms[powers] = coefficient + self.terms.get(powers, 0)

    def _product(self, powers: Powers, at_point: bool = False) -> Fraction:
        result = self.ring.fraction(1)
        for place, power in powers:
            base = self.bases[place]
            result *= (base.at_point if at_point else self.ring.fraction(base.polynomial)) ** power
        return result

    def _support(self, places: Sequence[int]) -> frozenset[int]:
        polynomials = (self.bases[place].polynomial for place in places)
        return frozenset(variables_of(*polynomials) & self.ring.moving)

    def _take_means(self) -> list[tuple[Fraction, Powers]]:
        """Take out the terms that mix compartments, and whatever makes their product 1."""
        means, excess = [], dict[int, Fraction]()
        for powers, coefficient in [*self.terms.items()]:
            places = [place for place, _ in powers]
            if len(self._support(places)) > 1 and all(self.bases[i].usable for i in places):
                weight = coefficient * self._product(powers, at_point=True)
                if not weight.is_zero and shows(self.context, weight, NONNEGATIVE, effort=40):
                    del self.terms[powers]
                    means.append((weight, powers))
                    for place, power in powers:
                        excess[place] = weight * power + excess.get(place, 0)
        for place, total in excess.items():
            if not total.is_zero:
                power = 1 if shows(self.context, total, NONPOSITIVE, effort=40) else -1
                means.append((total * -power, powers := ((place, power),)))
                self._gather(powers, total * power / self._product(powers, at_point=True))
        return means

    def decomposition(self) -> tuple[list[Tree], list[Any], list[Fraction]]:
        means = self._take_means()
        groups: dict[tuple[bool, frozenset[int]], Fraction] = {}
        for powers, coefficient in self.terms.items():
            if not coefficient.is_zero:
                dying = [place for place, _ in powers if self.bases[place].at_point.is_zero]
                key = (bool(dying), self._support(dying or [place for place, _ in powers]))
                groups[key] = coefficient * self._product(powers) + groups.get(key, 0)
        terms, living = [], []
        for (dies, _), group in groups.items():
            group = group.at(self.back)
            if dies:
                terms.append(group)
            else:
                living.append(group - group.at(self.centre))
        if not all(shows(self.context, group, NONNEGATIVE, effort=40) for group in living):
            living = _squares(self.context, sum(living[1:], living[0]), self.point)
        used = sorted({place for _, powers in means for place, _ in powers})
        bases = [self._product(((i, 1),)) / self.bases[i].at_point for i in used]
        return (
            [base.at(self.back).tree for base in bases],
            [[c.tree, [dict(powers).get(place, 0) for place in used]] for c, powers in means],
            living + terms,
        )
