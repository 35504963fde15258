"""R0 and the eight checks on textbook models whose answers are known."""

import pickle
import random
import tomllib
from functools import cache
from pathlib import Path

import pytest
import sympy as sp

import epiproof as ep
from epiproof.analysis.disease_free import empty_compartments
from epiproof.auditor.at_values import census_of
from epiproof.auditor.checks import CHECKS, run_check
from epiproof.auditor.subsystems import carriers
from epiproof.claims.proof_files import parse_proof

CORPUS = tomllib.loads(Path(__file__).with_name("corpus.toml").read_text(encoding="utf-8"))
ALLOWED = {
    "p": {"proved"},
    "r": {"refuted"},
    "T": {"proved", "undecided"},
    "F": {"refuted", "undecided"},
}


@cache
def model(name):
    return ep.parse_model(CORPUS[name]["model"])


def finding(name, check):
    return run_check(model(name), check)


@pytest.mark.parametrize("name", CORPUS)
def test_infected_compartments_and_r0(name):
    known = CORPUS[name]
    if "infected" not in known:
        with pytest.raises(ep.AnalysisError):
            ep.reproduction_number(model(name))
        return
    facts = ep.next_generation_matrix(model(name))
    assert " ".join(x.name for x in facts.infected) == known["infected"]
    if "r0" in known:
        difference = facts.r0 - ep.parse_expression(known["r0"], model(name))
        point = {p: sp.Rational(k, k * k + 3) for k, p in enumerate(model(name).parameters, 1)}
        assert abs(difference.xreplace(point).evalf(30)) < 1e-20


@pytest.mark.parametrize("name", CORPUS)
def test_checks(name):
    for check, letter in zip(CHECKS, CORPUS[name]["checks"], strict=True):
        if letter in ALLOWED:
            found = pickle.loads(pickle.dumps(finding(name, check)))
            assert found.status in ALLOWED[letter], f"{check}: {found.reason}"
            assert found.reason and bool(found.evidence) == (found.status != "undecided")
            for proof in found.evidence:
                file = parse_proof(proof.text.encode())
                assert file.holds == (found.status == "proved")
                assert str(file.statement) == str(proof.statement)


@pytest.mark.parametrize(
    "name", ["sir", "seir", "edet", "sayari", "zaghdani", "zaghrout", "labzai"]
)
def test_all_eight_are_proved_for_the_bundled_models(name):
    bundled = ep.load_model(name)
    findings = {check: run_check(bundled, check) for check in CHECKS}
    assert {found.status for found in findings.values()} == {"proved"}


def test_a_backward_bifurcation_comes_with_an_exact_equilibrium_below_threshold():
    leaky = model("leaky-vaccine-sis")
    point = finding("leaky-vaccine-sis", "dfe-global").evidence[0].point
    r0 = ep.parse_expression(CORPUS["leaky-vaccine-sis"]["r0"], leaky)
    assert all(value.is_Rational and value > 0 for value in point.values())
    assert r0.subs(point) < 1 and point[leaky.symbol("sigma")] < 1
    assert [rate.subs(point) for rate in leaky.rates.values()] == [0, 0, 0]
    assert "is backward" in finding("leaky-vaccine-sis", "forward-bifurcation").reason


def test_a_hopf_bifurcation_comes_with_an_exact_unstable_equilibrium():
    siqr = model("quarantine-adjusted-incidence")
    point = finding("quarantine-adjusted-incidence", "endemic-local").evidence[0].point
    assert not any(rate.subs(point) for rate in siqr.rates.values())
    rightmost = max(siqr.jacobian().subs(point).charpoly().nroots(), key=sp.re)
    assert sp.re(rightmost) > 0 and sp.im(rightmost) != 0


def test_values_in_the_file_play_no_part_in_a_proof():
    # With so little saturation there is no backward bifurcation, but the check is about all values.
    tame = model("saturated-treatment").with_values(Lambda=1, beta=1, mu=1, gamma=1, r=1, a=0.001)
    assert run_check(tame, "dfe-global").status == "refuted"


def test_searches_are_repeatable():
    again = ep.parse_model(CORPUS["saturated-treatment"]["model"])
    assert (
        run_check(again, "dfe-global").reason == finding("saturated-treatment", "dfe-global").reason
    )


@pytest.mark.parametrize(
    ("name", "check", "words"),
    [
        ("sir-closed", "endemic-local", "Vacuously"),
        ("sir-closed", "dfe-local", "leads to others"),
        ("sis-closed", "endemic-unique", "conserved total S + I = N_0"),
        ("fraction-with-no-constraint", "nonnegative", "add the line 0 < p < 1"),
        ("seird-with-births", "endemic-unique", "Without it this check is proved"),
        ("sir-varying-total", "endemic-global", "No Lyapunov function"),
        ("a-host-that-may-not-be-viable", "dfe-global", "This is where r - mu > 0"),
        ("imported-cases", "dfe-local", "no disease-free state"),
    ],
)
def test_the_reason_gives_the_sense_in_which_a_verdict_holds(name, check, words):
    assert words in finding(name, check).reason


@pytest.mark.parametrize(
    "name", ["cholera", "relapse", "sirs-fatal", "two-groups", "logistic-growth"]
)
def test_the_endemic_lyapunov_function_falls(name):
    values = {p: sp.Rational(k + 2, 3) for k, p in enumerate(model(name).parameters)}
    values |= {p: 40 for p in values if p.name.startswith(("beta", "b_"))}
    valued = model(name).with_values(values)
    (endemic,) = census_of(valued).endemic
    function = finding(name, "endemic-global").lyapunov
    starred = {
        y: endemic.state[valued.symbol(y.name[:-2])] for y in function.free_symbols if "^" in y.name
    }
    derivative = ep.lyapunov_derivative(valued, function.xreplace(starred)).xreplace(valued.values)
    rng = random.Random(0)
    for _ in range(40):
        state = {x: value * 3 ** rng.uniform(-1, 1) for x, value in endemic.state.items()}
        assert derivative.xreplace(state) < 1e-9


@pytest.mark.parametrize("name", ["tuberculosis-fast-progression", "ross-macdonald"])
def test_the_disease_free_lyapunov_function_falls_just_below_threshold(name):
    system = model(name)
    contact = system.parameters[1]
    values = {p: sp.Rational(1, k + 2) for k, p in enumerate(system.parameters) if p != contact}
    (critical,) = sp.solve(ep.reproduction_number(system).xreplace(values) - 1, contact)
    derivative = ep.lyapunov_derivative(system, finding(name, "dfe-global").lyapunov)
    values[contact] = critical * sp.Rational(99, 100)
    healthy = {x: v.xreplace(values) for x, v in ep.disease_free_equilibrium(system).items()}
    for x in ep.next_generation_matrix(system).infected:
        assert derivative.xreplace(values | healthy | {x: sp.Rational(1, 10**6)}) <= 0


@pytest.mark.parametrize("name", [name for name in CORPUS if "infected" in CORPUS[name]])
def test_no_guess_that_matters_depends_on_an_initial_letter(name):
    system = model(name)
    for initial in "SIZ":
        names = {
            x: sp.Symbol(f"{initial}_{k}", nonnegative=True) for k, x in enumerate(system.rates)
        }
        renamed = ep.Model(
            {names[x]: rate.xreplace(names) for x, rate in system.rates.items()},
            system.parameters,
            constraints=system.constraints,
            infected=tuple(names[x] for x in system.infected),
        )
        assert carriers(renamed) == tuple(names[x] for x in carriers(system))
        assert empty_compartments(renamed) == tuple(names[x] for x in empty_compartments(system))
