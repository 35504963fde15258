"""Exact arithmetic for the second opinions. Nothing here comes from epiproof or SymPy.

Each test retypes a paper's equations and evaluates a claim at random rational values. That proves
nothing for all values, but it would catch a proof that is wrong. The tools arrive as the fixture
``exact``.
"""

import random
from fractions import Fraction
from itertools import combinations
from types import SimpleNamespace

import pytest


class Dual:
    """A number with a derivative attached: exact forward differentiation of rational functions."""

    def __init__(self, value, slope=0):
        self.value, self.slope = Fraction(value), Fraction(slope)

    @staticmethod
    def of(number):
        return number if isinstance(number, Dual) else Dual(number)

    def __add__(self, other):
        other = Dual.of(other)
        return Dual(self.value + other.value, self.slope + other.slope)

    def __mul__(self, other):
        other = Dual.of(other)
        return Dual(self.value * other.value, self.slope * other.value + self.value * other.slope)

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, power):
        return Dual(self.value**power, power * self.value ** (power - 1) * self.slope)

    def __neg__(self):
        return self * -1

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    def __truediv__(self, other):
        return self * Dual.of(other) ** -1

    def __rtruediv__(self, other):
        return self**-1 * other


class Exact:
    def __init__(self, seed):
        self.random = random.Random(seed)

    def positive(self):
        """A rational between about 0.001 and 1000."""
        scale = Fraction(10) ** self.random.randint(-1, 1)
        return Fraction(self.random.randint(1, 99), self.random.randint(1, 99)) * scale

    def fraction(self):
        """A rational strictly between 0 and 1."""
        return Fraction(self.random.randint(1, 99), 100)

    def state(self, size):
        return [self.positive() for _ in range(size)]

    def draws(self, names, fractions="", when=lambda p: True, count=40):
        """``count`` parameter sets, as namespaces, that satisfy ``when``."""
        for _ in range(500 * count):
            values = {name: self.positive() for name in names.split()}
            p = SimpleNamespace(**values, **{name: self.fraction() for name in fractions.split()})
            if when(p):
                yield p
                count -= 1
                if not count:
                    return
        pytest.fail("too few parameter sets satisfy the condition")

    @staticmethod
    def along(function, point, direction):
        """The derivative of ``function(point)`` in a direction."""
        return Dual.of(function([Dual(x, v) for x, v in zip(point, direction, strict=True)])).slope

    @staticmethod
    def jacobian(field, point):
        """Rows of the Jacobian of ``field(state) -> list``."""
        columns = [
            [Dual.of(y).slope for y in field([Dual(x, i == j) for i, x in enumerate(point)])]
            for j in range(len(point))
        ]
        return [list(row) for row in zip(*columns, strict=True)]

    @staticmethod
    def determinant(matrix):
        rows, result = [[Fraction(x) for x in row] for row in matrix], Fraction(1)
        while rows:
            index = next((i for i, row in enumerate(rows) if row[0]), None)
            if index is None:
                return Fraction(0)
            pivot = rows.pop(index)
            result *= pivot[0] * (-1) ** index
            rows = [
                [x - row[0] / pivot[0] * y for x, y in zip(row[1:], pivot[1:], strict=True)]
                for row in rows
            ]
        return result

    def characteristic(self, matrix):
        """Coefficients of det(s - matrix), highest power first, as sums of principal minors."""
        size = len(matrix)
        return [
            (-1) ** k
            * sum(
                self.determinant([[matrix[i][j] for j in chosen] for i in chosen])
                for chosen in combinations(range(size), k)
            )
            for k in range(size + 1)
        ]

    def is_stable(self, matrix):
        """Whether every eigenvalue has a negative real part, by Routh's array."""
        coefficients = self.characteristic(matrix)
        upper, lower = coefficients[0::2], coefficients[1::2]
        while lower:
            if lower[0] <= 0:
                return False
            ratio, padded = upper[0] / lower[0], [*lower[1:], 0]
            upper, lower = lower, [x - ratio * y for x, y in zip(upper[1:], padded, strict=False)]
        return True

    def has_positive_eigenvalue(self, matrix):
        """Whether det(s - matrix) is negative at s = 0, which forces a root beyond."""
        return self.characteristic(matrix)[-1] < 0

    @staticmethod
    def volterra_rate(field, point, centre, weights):
        """The derivative of the sum of w (x - x* - x* ln(x/x*)); weights may stop short."""
        parts = zip(weights, point, centre, field(point), strict=False)
        return sum(w * (1 - star / x) * rate for w, x, star, rate in parts)


@pytest.fixture
def exact(request):
    return Exact(request.node.name)
