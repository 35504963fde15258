"""The guesses that an audit starts from: the disease-free state, the infected set and the split."""

import pytest
import sympy as sp

import epiproof as ep
from epiproof.auditor.checks import CHECKS, run_check
from epiproof.auditor.printed.r0 import judge_r0
from epiproof.auditor.quantities import left_out_note

SIR = "S' = Λ - β S I - μ S\nI' = β S I - (γ + μ) I\n"
RIGHT_R0 = {
    "a total with a constant part": (
        "S' = -β S I + ξ R - v; I' = β S I - γ I; R' = γ I - ξ R + v; S(0) = 990; I(0) = 10",
        "β (1000 - v/ξ)/γ",
    ),
    "two constant parts": (
        "S' = -β S I + ξ R + w V - v - u; I' = β S I - γ I; R' = γ I - ξ R + v; V' = u - w V;"
        "S(0) = 50",
        "β (50 - v/ξ - u/w)/γ",
    ),
    "a host that feeds": (
        "C' = D (c - C) - a C S; S' = e a C S - β S I - D S; I' = β S I - (D + α) I",
        "β (e c - D/a)/(D + α)",
    ),
    "a host that wastes a share of its food": (
        "C' = D (c - C) - a C H; H' = e a C H - β H Z - D H; Z' = β H Z - (D + α) Z; 0 < e < 1",
        "β (e c - D/a)/(D + α)",
    ),
    "a predator with a latent disease": (
        "X' = r X (1 - X/K) - a X P; P' = e a X P - β P I - d P; E' = β P I - k E; I' = k E - g I",
        "β r (1 - d/(e a K))/(a g)",
    ),
    "a negative piece of the incidence": (
        "y' = k (1 - y - z) y - (r + m) y; z' = q m + r y - m z; 0 < q < 1",
        "k (1 - q)/(r + m)",
    ),
    "the same, with a latent class": (
        "E' = β (N - E - I - V) I - σ E; I' = σ E - γ I; V' = v - w V",
        "β (N - v/w)/γ",
    ),
    "the same, through a leaky vaccine": (
        "I' = β (1 - I - e V) I - γ I; V' = v (1 - V) - w V; 0 < e < 1",
        "β (1 - e v/(v + w))/γ",
    ),
    "a contact rate that the news lowers": (
        "S' = μ N - (β - e I/(a + I)) S I - μ S; I' = (β - e I/(a + I)) S I - (γ + μ) I;"
        "R' = γ I - μ R; N = S + I + R; e < β; S(0) = 10",
        "10 β/(γ + μ)",
    ),
    "the same, with births that saturate": (
        "S' = r N/(1 + c N) - β (1 - e I) S I - μ S; I' = β (1 - e I) S I - δ I; N = S + I; r > μ",
        "β (r - μ)/(c μ δ)",
    ),
    "the same, through a class for the news": (
        "S' = μ N - β (1 - e M) S I - μ S + γ I; I' = β (1 - e M) S I - (γ + μ) I; M' = k I - d M;"
        "N = S + I; S(0) = 10",
        "10 β/(γ + μ)",
    ),
    "cases that breed cases": (
        "S' = Λ - β S I - μ S; E' = β S I + p I - (σ + μ) E; I' = σ E - (γ + μ) I",
        "σ (β Λ/μ + p)/((σ + μ) (γ + μ))",
    ),
    "a relapse, with each exit rate one name": (
        "S' = Λ - β S I - μ S; E' = β S I + p I - a E; I' = σ E - b I; σ < a; p < b",
        "σ β Λ/(μ (a b - σ p))",
    ),
    "a tally that feeds back": (
        "S' = -β exp(-k I_c) S I; I' = β exp(-k I_c) S I - γ I; I_c' = γ I; S(0) = 10",
        "10 β/γ",
    ),
    "deaths that make people careful": (
        "S' = Λ - β S I/(1 + k H) - μ S; I' = β S I/(1 + k H) - (d + μ) I; H' = d I",
        "β Λ/(μ (d + μ))",
    ),
    "a total with an equation of its own": (
        "S' = μ N - β S I/N - μ S; I' = β S I/N - (γ + μ) I; N' = r N (1 - N/K)",
        "β/(γ + μ)",
    ),
}


def verdicts(model):
    return [run_check(model, id).status for id in CHECKS]


@pytest.mark.parametrize(("text", "formula"), RIGHT_R0.values(), ids=RIGHT_R0)
def test_r0_is_right_and_the_checker_confirms_it(text, formula):
    model = ep.parse_model(text)
    expected = ep.parse_expression(formula, model)
    assert sp.cancel(ep.reproduction_number(model) - expected) == 0
    assert judge_r0(model, expected).status == "proved"


def test_r0_is_confirmed_where_a_level_with_an_exp_is_positive():
    model = ep.parse_model("S' = L exp(-k) - v - b S I - m S; I' = b S I - g I")
    found = judge_r0(model, ep.parse_expression("b (L exp(-k) - v)/(m g)", model))
    assert found.status == "proved" and "where (L*exp(-k) - v)/m > 0" in found.reason


def test_a_total_that_is_conserved_only_at_an_edge_is_not_forgotten():
    model = ep.parse_model("S' = μ N - β S I/N + γ I - μ S; I' = β S I/N - (γ + μ) I; μ >= 0")
    assert "proved" not in verdicts(model)[4:7]


@pytest.mark.parametrize(
    ("loss", "gain", "bound"),
    [("k S J^2", "p k S J^2", "0 < p < 1"), ("k S J^2", "c S J^2", ""), ("0", "k S J^3", "")],
)
def test_a_strain_that_is_missing_from_the_linearisation_is_infected(loss, gain, bound):
    text = SIR.replace("- μ S", f"- {loss} - μ S") + f"J' = {gain} - (g + μ) J\n{bound}"
    model = ep.parse_model(text)
    assert model.symbol("J") in ep.next_generation_matrix(model).infected
    assert run_check(model, "dfe-global").status == "refuted"


def test_a_host_with_two_levels_of_rest_is_not_guessed_at():
    model = ep.parse_model("S' = r S (S - A) (K - S) - β S I; I' = β S I - δ I")
    with pytest.raises(ep.AnalysisError, match="S may rest at A or at K"):
        ep.reproduction_number(model)


def test_a_gain_that_saturates_is_bounded():
    model = ep.parse_model("B' = e I - m B; I' = k B/(1 + c B) - g I")
    assert run_check(model, "bounded").status == "proved"


def test_a_statement_names_what_it_counts_as_infected():
    model = ep.parse_model(SIR.replace("- μ S", "- a S P - μ S") + "P' = k a S P - d P")
    assert "P can multiply" in left_out_note(model)
    assert "dies out (in I)" in run_check(model, "dfe-global").statement


@pytest.mark.parametrize("start", ["S2(0) = 9", "S1(0) = 5; S2(0) = 1; I(0) = 3"])
def test_a_start_changes_no_verdict(start):
    text = "S1' = -β S1 I; I' = β S1 I + k β S2 I - γ I; S2' = γ I - k β S2 I; 0 < k < 1;"
    plain, started = ep.parse_model(text), ep.parse_model(text + start)
    assert verdicts(started) == verdicts(plain)
    assert ep.disease_free_equilibrium(started)[started.compartments[2]] == 0


@pytest.mark.parametrize("names", ["S I R", "R S I", "x y z", "V D S"])
def test_an_initial_letter_changes_no_verdict(names):
    text = "{2}' = γ {1} - ω {2}; {0}' = ω {2} - β {0} {1}; {1}' = β {0} {1} - γ {1}"
    assert verdicts(ep.parse_model(text.format(*names.split()))) == ["proved"] * 8
