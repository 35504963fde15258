import random

import pytest
import sympy as sp

from epiproof.analysis.rational import factored, is_zero
from epiproof.analysis.signs import certify_positive

a, b, c, p = sp.symbols("a b c p", positive=True)
x, y = sp.symbols("x y", nonnegative=True)
z = sp.Symbol("z", real=True)


@pytest.mark.parametrize(
    ("expression", "given", "strict"),
    [
        (a + x, [], True),
        ((a + b) ** 2 - a * b, [], True),
        (1 - p + p * a, [p < 1], True),
        (1 - p + p * a, [p <= 1], True),
        (1 - p, [p <= 1], False),
        (1 - x, [x < 1], True),
        (a * (x - b) ** 2 + (y - c) ** 2, [], False),
        (a * b - c, [sp.sqrt(a * b / c) > 1], True),
        (1 - a, [a + b < 1], True),
        (2 * a + 3 * b - 2, [a + b > 1], True),
        (x * y, [x > 0, y > 0], True),
        (z + 2, [z > -1], True),
        (a - b, [a > c, c > b], True),
        (2 - a * b, [sp.Eq(a * b, 1)], True),
        (sp.exp(-z) * a, [], True),
    ],
)
def test_true_inequalities_are_certified(expression, given, strict):
    assert certify_positive(expression, given, strict)


@pytest.mark.parametrize(
    ("expression", "given"),
    [
        (x, []),
        (a - b, []),
        ((a - b) ** 2, []),
        (1 - p, [p <= 1]),
        (x, [x < 1]),
        (z, [z > -1]),
        (1 - a, [a + b > 1]),
        (a - 1, [a + b > 1]),
        (sp.log(a), []),
        (a, [a < 1, a > 2]),
        (1 / (a - b), []),
        (a - b, [(a - b) * x >= 0]),
    ],
)
def test_false_or_vacuous_inequalities_are_not(expression, given):
    assert certify_positive(expression, given) is None


def test_certificates_agree_with_exact_samples():
    rng = random.Random(1)
    symbols = [a, b, x, z]

    def polynomial():
        return sum(
            rng.randint(-2, 3) * rng.choice([1, *symbols]) * rng.choice([1, a]) for _ in "abc"
        )

    certified = 0
    for _ in range(150):
        first, second = polynomial(), polynomial()
        given = [sp.Gt(first, 0), sp.Ge(second, 0)]
        expression, strict = (
            rng.choice([first, second]) + polynomial() * rng.randint(0, 1),
            rng.random() < 0.5,
        )
        if not certify_positive(expression, given, strict):
            continue
        certified += 1
        for _ in range(30):
            low = {a: 1, b: 1, x: 0, z: -4}
            point = {s: sp.Rational(rng.randint(low[s], 4), 2) for s in symbols}
            if all(relation.subs(point) for relation in given):
                value = sp.S(expression).subs(point)
                assert value > 0 if strict else value >= 0, (expression, given, point)
    assert certified > 30


def test_rational_functions_cancel():
    assert factored((a**2 - b**2) / (a + b) / c) == (a - b) / c
    assert is_zero(1 / a + 1 / b - (a + b) / (a * b))
    assert is_zero(sp.log(a * b) - sp.log(a) - sp.log(b))
    assert not is_zero(sp.sqrt(a + b) - sp.sqrt(a) - sp.sqrt(b))
