import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.signal import find_peaks

import epiproof as ep

YEAR = 365
CLOSED_SIR = "S' = -0.003 S I\nI' = 0.003 S I - I\nR' = I\nS(0) = 999\nI(0) = 1"


def solve(text, until, **options):
    return ep.simulate(ep.parse_model(text), until, **options)


def test_logistic_growth_follows_its_closed_form():
    run = solve("x' = x (1 - x)\nx(0) = 0.01", 20)
    assert run["x"] == pytest.approx(1 / (1 + 99 * np.exp(-run.t)), rel=1e-7)
    assert (run.t[0], run.t[-1]) == (0, 20)
    assert np.all(np.diff(run.t) > 0)


def test_closed_sir_has_the_final_size_and_peak_of_kermack_and_mckendrick():
    run = solve(CLOSED_SIR, 100)
    spared = brentq(lambda s: math.log(s / 999) + 0.003 * (1000 - s), 1, 300)
    assert run.final[run.model.symbol("S")] == pytest.approx(spared, rel=1e-7)
    assert run["I"].max() == pytest.approx(1000 - (1 + math.log(2.997)) / 0.003, rel=1e-4)
    assert run.evaluate("S + I + R") == pytest.approx(1000, rel=1e-7)


def test_waves_return_from_a_trough_below_the_smallest_float():
    run = ep.simulate(ep.load_model("edet").with_values(gamma=10), 120 * YEAR)
    depth = run.log10("I/N")
    peaks = find_peaks(depth)[0]
    assert depth.min() == pytest.approx(-746.6, abs=0.05)
    assert run.t[peaks] / YEAR == pytest.approx([57.0, 89.5, 112.3], abs=0.05)
    assert 10 ** depth[peaks[0]] == pytest.approx(0.00751, abs=5e-6)


def test_ratios_and_logarithms_survive_a_trough():
    run = solve("x' = -x\ny' = -y\nx(0) = 1\ny(0) = 4", 5000)
    assert run["x"][-1] == 0
    assert run.evaluate("y/x") == pytest.approx(4)
    assert run.evaluate("log(x)") == pytest.approx(-run.t, abs=1e-6)


@pytest.mark.parametrize("gain", ["1 - exp(-x)", "log(1 + x)", "x/(1 + x)"])
def test_a_saturating_gain_is_not_rounded_away_in_a_trough(gain):
    depth = solve(f"x' = 2 ({gain}) - 5 x\nx(0) = 1", 1000, points=[900, 1000]).log10("x")
    assert np.diff(depth) == pytest.approx(-300 / math.log(10))


def test_a_chain_of_empty_compartments_fills_as_poisson_says():
    stages = "".join(f"x_{k}' = x_{k - 1} - x_{k}\n" for k in range(1, 7))
    run = solve(f"x_0' = -x_0\n{stages}x_0(0) = 1", 10, points=[0, 0.01, 1, 10])
    assert run["x_6"] == pytest.approx(run.t**6 * np.exp(-run.t) / 720, rel=1e-6, abs=0)


def test_with_no_infection_none_appears_however_large_r0_is():
    run = ep.simulate(ep.load_model("seir").with_values(beta=1).with_start(I=0), 1000)
    assert not run.evaluate("E + I + R").any()
    assert np.all(run.log10("I") == -np.inf)
    assert run["S"] == pytest.approx(1000 - 10 * np.exp(-0.02 * run.t))


def test_a_model_may_start_and_stay_empty():
    assert not solve("x' = -x", 1)["x"].any()


def test_robertsons_stiff_reactions():
    reactions = "a' = -0.04 a + 10^4 b c\nb' = 0.04 a - 10^4 b c - 3*10^7 b^2\nc' = 3*10^7 b^2"
    run = solve(f"{reactions}\na(0) = 1", 40)
    assert list(run.final.values()) == pytest.approx([0.7158271, 9.185535e-6, 0.2841637], rel=1e-6)


def test_names_that_python_or_sympy_use_are_plain_names():
    text = "E' = pi - lambda E\nI' = -gamma I\npi = 2\nlambda = 4\ngamma = 3\nI(0) = 1"
    run = solve(text, 1)
    assert list(run.final.values()) == pytest.approx([(1 - math.exp(-4)) / 2, math.exp(-3)])
    assert run.evaluate("pi") == pytest.approx(2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x' = x^2\nx(0) = 1", r"blows up: x .* t = 1\."),
        ("x' = 100 x\nx(0) = 1", "blows up: x"),
        ("x' = -1\nx(0) = 2", "x turns negative at t = 2:"),
        ("x' = -1", "x turns negative at t = 0:"),
        ("x' = -y\ny' = x\nx(0) = 1", "x turns negative at t = 1.571:"),
        ("x' = -y\ny' = 1", "x turns negative at t = 0:"),
        ("x' = -sqrt(x)\nx(0) = 1", "past t = 2, where the rate of x is not smooth"),
        ("x' = -x y/(x + y)\ny' = x", "dx/dt .* undefined at t = 0"),
    ],
)
def test_a_solution_that_cannot_go_on_says_where_and_why(text, message):
    with pytest.raises(ep.AnalysisError, match=message):
        solve(text, 10)


def test_missing_values_are_named():
    with pytest.raises(ep.ModelError, match="no value for a, c"):
        solve("x' = a - b x - c x^2\nb = 1", 1)


def test_values_that_divide_by_zero_are_refused():
    with pytest.raises(ep.ModelError, match="division by zero"):
        ep.simulate(ep.parse_model("x' = -x/(a - 1)").with_values(a=1), 1)


def test_a_negative_start_is_refused():
    with pytest.raises(ep.ModelError, match=r"I\(0\)"):
        ep.simulate(ep.load_model("sir").with_start(I=-1), 1)


@pytest.mark.parametrize("until", [0, -1, math.inf, math.nan, "soon", None])
def test_a_bad_end_is_refused(until):
    with pytest.raises(ep.ModelError, match="'until'"):
        solve(CLOSED_SIR, until)


@pytest.mark.parametrize("points", [1, 2.5, [], [0, 11], [-1], "many"])
def test_bad_points_are_refused(points):
    with pytest.raises(ep.ModelError, match="'points'"):
        solve(CLOSED_SIR, 10, points=points)
