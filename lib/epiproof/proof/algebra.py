"""Exact polynomials and their quotients, from FLINT, with a limit on the work done."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, count
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from epiproof.errors import EvidenceError
from epiproof.proof.trees import Tree

Polynomial = Any

SPARE = 16
"""How many quantities a certificate may name at once, and how many roots, exps and logs."""
WORK = 30_000_000
"""Products of two terms, in one proof. It is counted, so that every machine gives one answer."""
ONE_PRODUCT = 4_000_000
TERMS = 300_000
DEGREE = 200
BITS = 10_000


class TooLarge(EvidenceError):
    """Checking would take more than the limits allow."""


class OutOfWork(TooLarge):
    """The work that was allowed in all is spent."""


class Ring:
    """Polynomials in the given names, in named quantities ``#0``, ``#1``, ..., and in atoms.

    An atom is a variable that stands for a square root, an exp or a log.
    """

    def __init__(self, constants: Sequence[str], compartments: Sequence[str], work: int) -> None:
        self.names = [*compartments, *constants, *(f"#{i}" for i in range(SPARE))]
        self.first_named = len(self.names) - SPARE
        self.context = fmpq_mpoly_ctx.get(("x", len(self.names) + SPARE + 1), "lex")
        self.variables = self.context.gens()
        self.eigenvalue = len(self.variables) - 1
        """The variable of a characteristic polynomial. It has no name, so no formula holds it."""
        self.one = self.context.constant(1)
        self.atoms: dict[int, tuple[str, Fraction]] = {}
        self.states = len(compartments)
        self.moving = set(range(self.states))
        """The variables that change along a solution."""
        self.work_left = work
        self.zero = Fraction(self, self.context.constant(0), self.one)

    def spend(self, work: int) -> None:
        self.work_left -= work
        if self.work_left < 0:
            raise OutOfWork("The algebra takes more work than the checker's limit.")

    def plus(self, a: Polynomial, b: Polynomial) -> Polynomial:
        bits = max((number.height_bits() for number in b.coeffs()), default=0)
        self.spend((len(a) // 10 + len(b)) * (1 + bits // 20) ** 2 + 10)
        return a + b

    def times(self, a: Polynomial, b: Polynomial) -> Polynomial:
        if a.is_one() or b.is_one():
            return b if a.is_one() else a
        if a.is_zero() or b.is_zero():
            return a * b
        bits = sum(max(number.height_bits() for number in p.coeffs()) for p in (a, b))
        work = len(a) * len(b) * (1 + bits // 200 + len(self.variables) // 100)
        if work > ONE_PRODUCT or bits > BITS:
            raise TooLarge("A product passes the checker's limit on terms or on digits.")
        self.spend(work + 10)
        product = a * b
        if len(product) > TERMS or product.total_degree() > DEGREE:
            raise TooLarge("A polynomial passes the checker's limit on terms or on degree.")
        return product

    def power(self, base: Polynomial, exponent: int) -> Polynomial:
        if exponent > DEGREE:
            raise TooLarge(f"An exponent is above {DEGREE}, which is the checker's limit.")
        result = self.one
        for _ in range(exponent):
            result = self.times(result, base)
        return result

    def coefficients(self, p: Polynomial, variable: int) -> list[Polynomial]:
        """The coefficients of ``p`` in one variable, from the constant term up."""
        found = []
        while not p.is_zero():
            self.spend(len(p) + 10)
            p, lowest = divmod(p, self.variables[variable])
            found.append(lowest)
        return found

    def substituted(
        self, p: Polynomial, variable: int, top: Polynomial, bottom: Polynomial
    ) -> tuple[Polynomial, int]:
        """``p`` at top/bottom, times bottom to the degree of ``p``; and that degree."""
        if p.degrees()[variable] <= 0:
            return p, 0
        *lower, result = self.coefficients(p, variable)
        scale = self.one
        for coefficient in reversed(lower):
            scale = self.times(scale, bottom)
            result = self.times(result, top) + self.times(coefficient, scale)
        return result, len(lower)

    def fraction(self, top: Any, bottom: Any = 1) -> "Fraction":
        """top/bottom in lowest terms."""
        top, bottom = (self.one * p if isinstance(p, int) else p for p in (top, bottom))
        self.spend(len(top) + len(bottom) + 50)
        if bottom.is_one():
            return Fraction(self, top, bottom)
        if bottom.is_zero():
            raise EvidenceError("A formula divides by zero.")
        self.spend(10 * (len(top) + len(bottom)))
        common = top.gcd(bottom) * bottom.leading_coefficient()
        if not common.is_one():
            top, bottom = top / common, bottom / common
        return Fraction(self, top, bottom)

    def variable(self, name: str) -> "Fraction":
        return self.fraction(self.variables[self.names.index(name)])

    def atom(self, function: str, operand: "Fraction") -> "Fraction":
        """The variable for ``function`` of the operand. An equal operand gives the same one."""
        for index, meaning in self.atoms.items():
            if meaning == (function, operand):
                return self.fraction(self.variables[index])
        if len(self.atoms) == SPARE:
            raise TooLarge(f"There are more than {SPARE} roots, exps and logs.")
        index = len(self.names) + len(self.atoms)
        self.atoms[index] = (function, operand)
        if operand.moves:
            self.moving.add(index)
        return self.fraction(self.variables[index])

    def tree(self, p: Polynomial) -> Tree:
        terms = []
        for exponents, number in p.terms():
            factors = [int(number.p)] + [("^", int(number.q), -1)] * (number.q != 1)
            for index, exponent in enumerate(exponents):
                if exponent:
                    letter = self.letter(index)
                    factors.append(letter if exponent == 1 else ("^", letter, int(exponent)))
            factors = [factor for factor in factors if factor != 1] or [1]
            terms.append(factors[0] if len(factors) == 1 else ("*", *factors))
        return ("+", *terms) if len(terms) > 1 else (terms or [0])[0]

    def letter(self, index: int) -> Tree:
        if index not in self.atoms:
            return self.names[index]
        function, operand = self.atoms[index]
        return (function, operand.tree)


def variables_of(*polynomials: Polynomial) -> set[int]:
    found: set[int] = set()
    for p in polynomials:
        if not (p.is_zero() or p.is_one()):
            found.update(compress(count(), p.degrees()))
    return found


def irreducible_factors(p: Polynomial) -> tuple[Any, list[tuple[Polynomial, int]]]:
    """A constant, and each factor with its power. FLINT is far quicker with no unused variables."""
    used = dict(enumerate(sorted(variables_of(p)) or [0]))
    few = fmpq_mpoly_ctx.get(("x", len(used)), "lex")
    constant, factors = p.project_to_context(few, {i: k for k, i in used.items()}).factor()
    return constant, [(f.project_to_context(p.context(), used), power) for f, power in factors]


@dataclass(frozen=True)
class Fraction:
    """A quotient of polynomials in lowest terms. Whoever divides must show the divisor non-zero."""

    ring: Ring
    top: Polynomial
    bottom: Polynomial

    def _coerced(self, other: "Fraction | int") -> "Fraction":
        return other if isinstance(other, Fraction) else self.ring.fraction(other)

    def __add__(self, other: "Fraction | int") -> "Fraction":
        other, times = self._coerced(other), self.ring.times
        if self.is_zero or other.is_zero:
            return other if self.is_zero else self
        if self.bottom == other.bottom:
            return self.ring.fraction(self.top + other.top, self.bottom)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        # Only a factor that the two denominators share can cancel.
        part = self.ring.fraction(times(self.top, theirs) + times(other.top, mine), common)
        return Fraction(self.ring, part.top, times(part.bottom, times(mine, theirs)))

    def __neg__(self) -> "Fraction":
        return Fraction(self.ring, -self.top, self.bottom)

    def __sub__(self, other: "Fraction | int") -> "Fraction":
        return self + -other

    def __mul__(self, other: "Fraction | int") -> "Fraction":
        other, ring = self._coerced(other), self.ring
        if self.bottom.is_one() and other.bottom.is_one():
            return Fraction(ring, ring.times(self.top, other.top), ring.one)
        # Cancelling crosswise first keeps the products small, and leaves them in lowest terms.
        a, b = ring.fraction(self.top, other.bottom), ring.fraction(other.top, self.bottom)
        return Fraction(ring, ring.times(a.top, b.top), ring.times(a.bottom, b.bottom))

    def __truediv__(self, other: "Fraction | int") -> "Fraction":
        return self * self._coerced(other) ** -1

    def __pow__(self, exponent: int) -> "Fraction":
        top, bottom = (self.top, self.bottom) if exponent >= 0 else (self.bottom, self.top)
        if bottom.is_zero():
            raise EvidenceError("A formula divides by zero.")
        scale = bottom.leading_coefficient()
        return Fraction(
            self.ring, *(self.ring.power(p / scale, abs(exponent)) for p in (top, bottom))
        )

    @property
    def is_zero(self) -> bool:
        return bool(self.top.is_zero())

    @cached_property
    def variables(self) -> frozenset[int]:
        return frozenset(variables_of(self.top, self.bottom))

    @property
    def moves(self) -> bool:
        return bool(self.variables & self.ring.moving)

    @property
    def tree(self) -> Tree:
        top = self.ring.tree(self.top)
        return top if self.bottom.is_one() else ("*", top, ("^", self.ring.tree(self.bottom), -1))

    def at(self, values: Mapping[int, "Fraction"]) -> "Fraction":
        """The fraction with values put for some variables, all at once."""
        ring, present = self.ring, sorted(self.variables & values.keys()) if values else []
        numbers = {i: sum(values[i].top.coeffs()) for i in present if not values[i].variables}
        if numbers:
            degree = max(self.top.total_degree(), self.bottom.total_degree())
            bits = int(degree) * max(fmpq(number).height_bits() for number in numbers.values())
            if bits > 10 * BITS:
                raise TooLarge("A value passes the checker's limit on digits.")
            ring.spend(len(numbers) * (len(self.top) + len(self.bottom)) * (1 + bits // 200))
            rest = ring.fraction(self.top.subs(numbers), self.bottom.subs(numbers))
            return rest.at(values)

        def value_of(p: Polynomial, indices: list[int]) -> Fraction:
            if not indices or p.is_constant():
                return Fraction(self.ring, p, self.ring.one)
            *lower, highest = self.ring.coefficients(p, indices[0])
            result = value_of(highest, indices[1:])
            for coefficient in reversed(lower):
                result = result * values[indices[0]] + value_of(coefficient, indices[1:])
            return result

        if not present:
            return self
        if all(values[i].bottom.is_one() and values[i].top in ring.variables for i in present):
            ring.spend(50 * (len(self.top) + len(self.bottom)))
            renamed = [values[i].top if i in present else x for i, x in enumerate(ring.variables)]
            return ring.fraction(self.top.compose(*renamed), self.bottom.compose(*renamed))
        return value_of(self.top, present) / value_of(self.bottom, present)

    def derivative(self, name: str) -> "Fraction":
        """The partial derivative, by the chain rule through the atoms."""
        index = self.ring.names.index(name)
        result = self._formal_derivative(index) if index in self.variables else self.ring.zero
        for index in sorted(self.variables & self.ring.atoms.keys()):
            function, operand = self.ring.atoms[index]
            atom = self.ring.fraction(self.ring.variables[index])
            divisor = {"exp": atom**-1, "log": operand, "sqrt": atom * 2}[function]
            result += self._formal_derivative(index) * operand.derivative(name) / divisor
        return result

    def _formal_derivative(self, index: int) -> "Fraction":
        top, bottom, times = self.top, self.bottom, self.ring.times
        if bottom.is_one() or bottom.degrees()[index] == 0:
            return self.ring.fraction(top.derivative(index), bottom)
        slope = times(top.derivative(index), bottom) - times(top, bottom.derivative(index))
        return self.ring.fraction(slope, times(bottom, bottom))
