import pytest
import sympy as sp

import epiproof as ep

a, b, k = sp.symbols("a b k", positive=True)
x = sp.Symbol("x", nonnegative=True)


def test_an_identity_is_checked_with_abbreviations_written_out():
    assert ep.identity(k**2, a**2 + 2 * a * b + b**2, "", where={k: a + b}).kind == "identity"
    with pytest.raises(ep.EvidenceError, match="Not an identity"):
        ep.identity(k**2, a**2 + b**2, "", where={k: a + b})


@pytest.mark.parametrize(
    ("left", "right", "message"),
    [
        (0.1 * a, a / 10, "float"),
        ("a", a, "Expected a SymPy expression"),
        (sp.zoo, sp.zoo, "undefined"),
        ([], [], "nothing to check"),
        ([a, b], [a], "different parts"),
        (sp.Matrix([[a, b]]), sp.Matrix([[a, a]]), r"at \(1, 2\)"),
    ],
)
def test_what_cannot_be_an_identity(left, right, message):
    with pytest.raises(ep.EvidenceError, match=message):
        ep.identity(left, right, "")


def test_circular_abbreviations_are_refused():
    with pytest.raises(ep.EvidenceError, match="circle"):
        ep.positive(a, "", where={a: a + 1})


def test_signs_need_their_hypotheses():
    assert ep.negative(1 - k, "", given=[k > 1]).relation == "<"
    assert ep.positive(x, "", strict=False).relation == ">="
    for attempt in (lambda: ep.negative(1 - k, ""), lambda: ep.positive([a, x], "")):
        with pytest.raises(ep.EvidenceError, match="No certificate"):
            attempt()


def test_a_counterexample_is_exact():
    found = ep.counterexample(sp.Eq(a + b, sp.Rational(3, 10)), "", at={a: 0.1, b: "0.2"})
    assert found.contradicts
    assert found.point == {a: sp.Rational(1, 10), b: sp.Rational(1, 5)}


@pytest.mark.parametrize(
    ("shows", "options", "message"),
    [
        (a > b, {"at": {a: 1, b: 2}}, "does not hold"),
        (a > b, {"at": {a: 2, b: 1}, "given": [a < 1]}, "does not hold"),
        (a > b, {"at": {a: 2, b: 0}}, "not admissible"),
        (a > b, {"at": {a: 2}}, "No value for b"),
        (1 / (a - b) > 0, {"at": {a: 1, b: 1}}, "does not hold"),
        (True, {"at": {}}, "needs a relation"),
    ],
)
def test_what_is_not_a_counterexample(shows, options, message):
    with pytest.raises(ep.EvidenceError, match=message):
        ep.counterexample(shows, "", **options)


def test_a_counterexample_meets_the_models_constraints():
    model = ep.load_model("sayari")
    sigma = model.symbol("sigma")
    with pytest.raises(ep.EvidenceError, match="sigma < 1"):
        ep.counterexample(sigma > 1, "", at={sigma: 2}, model=model)


@pytest.mark.parametrize(
    ("value", "bounds"),
    [
        (1.2, {"close_to": 1, "tolerance": 0.1}),
        (float("nan"), {"below": 1}),
        (1, {"above": 1}),
        (1, {"close_to": 1}),
        (1, {}),
    ],
)
def test_a_measurement_can_fail(value, bounds):
    with pytest.raises(ep.EvidenceError):
        ep.numerical(value, "", **bounds)


def test_a_theorem_rests_on_exact_evidence():
    for checked in ([], [ep.numerical(1, "", above=0)], [ep.compare(a, b)]):
        with pytest.raises(ep.EvidenceError):
            ep.theorem("LaSalle", "", checked=checked)


def test_a_comparison_finds_the_entries_that_differ():
    printed, derived = sp.Matrix([[a, k], [0, b]]), sp.Matrix([[a, a + b], [1, b]])
    assert ep.compare(printed, derived, where={k: a + b}).differing == ((2, 1),)
    assert not ep.compare(sp.sqrt(a / b), sp.sqrt(a * b) / b).contradicts


@pytest.mark.parametrize(
    ("printed", "computed", "rounded", "truncated"),
    [
        ("0.438", 0.4375, True, True),
        ("62", 62.6, False, True),
        ("-0.23", -0.238, False, True),
        ("1.5e3", 1538.46, True, True),
        ("1536", 1538.46, False, False),
        ("0.50", 0.49, False, False),
    ],
)
def test_numbers_agree_to_the_digits_printed(printed, computed, rounded, truncated):
    rows = {"n": (printed, computed)}
    assert ep.compare_numbers(rows, "").contradicts != rounded
    assert ep.compare_numbers(rows, "", truncated=True).contradicts != truncated
