"""Text that could be misread in silence is read rightly, refused with its cause, or warned of."""

import pytest
import sympy as sp

import epiproof as ep

SIR = "S' = Pi - kappa S I - eta S; I' = kappa S I - (eta + rho) I"
S_LINE, I_LINE = "dS/dt = Π - (κI + η)S", "dI/dt = κSI - (η + ρ)I"
S_ROW, I_ROW = r"\dot S &= \Pi - \kappa S I - \eta S", r"\dot I &= \kappa S I - (\eta+\rho) I"
FORCE = "S' = Π - f S - η S\nI' = f S - (η + ρ) I\n"
SATURATED = SIR.replace("S I", "S I/(1 + a I)")


def rates(text):
    return {str(x): sp.expand(rate) for x, rate in ep.parse_model(text).rates.items()}


def rows(first, second):
    return f"\\begin{{align}}\n{S_ROW} {first} \\\\\n{I_ROW} {second}\n\\end{{align}}"


@pytest.mark.parametrize(
    "text",
    [
        f"{S_LINE}      (a)\n{I_LINE}     (b)",
        f"{S_LINE} (a)\n{I_LINE} (b)",
        f"{S_LINE}(a)\n{I_LINE}(b)",
        f"{S_LINE}, (i)\n{I_LINE}. (ii)",
        f"{S_LINE}\t(A)\n{I_LINE}\t(B)",
        f"{S_LINE} [a]\n{I_LINE} [b]",
        f"{S_LINE}   (c)\n{I_LINE}   (d)",
        f"{S_LINE} (c)\n{I_LINE} (d)",
        f"{S_LINE}    (S)\n{I_LINE}    (I)",
        f"{S_LINE}\n{I_LINE}    (x)",
        f"{S_LINE}\n(a)\n{I_LINE}\n(b)",
        f"(a) {S_LINE}\n(b) {I_LINE}",
        f"a) {S_LINE}\nb) {I_LINE}",
        f"{S_LINE} (susceptible)\n{I_LINE} (infected hosts)",
        f"{S_LINE}     susceptible\n{I_LINE}     infected",
        f"Susceptible   {S_LINE}\nInfected      {I_LINE}",
        f"{S_LINE}   (*)\n{I_LINE}   (**)",
        rows(r"\quad (a)", r"\quad (b)"),
        rows(r"&& \text{prone}", r"&& \text{ill}"),
        rows(r"\qquad \mbox{Hosts},", r"\qquad \textit{Hosts}."),
        rows(r"\text{ prone}", r"\;\text{infected} \label{b}"),
        rows(r"& \mathrm{prone}", r"& \textbf{I}"),
        rows(r"&& \text{(a)}", r"&& (\text{ill})"),
        rows(r"\tag{a}", r"\tag*{ill}"),
        rf"\text{{prone}} && {S_ROW} \\ \text{{ill}} \quad {I_ROW}",
        FORCE + r"with $f = \kappa I$ the hazard.",
        FORCE + r"where $f = \kappa I$ is the force of infection and $\eta$ is the death rate.",
        FORCE + r"Here $f = \kappa I$ denotes hazard, as in \cite{a}.",
        FORCE + "where f = κ I is the force of infection.",
        FORCE + "where f = κI is the (per head) risk, and g = 2 f is twice that",
        FORCE + "and the force of infection is f = κ I.",
        FORCE + "where η is the death rate and f = κ I",
        FORCE + "f = κ I force of infection",
        FORCE + "f = κ I, the hazard",
        FORCE + "f = κ I (force of infection)",
        FORCE + "f = κ I    hazard",
    ],
)
def test_labels_and_prose_are_no_factors(text):
    assert rates(text) == rates(SIR)


@pytest.mark.parametrize(
    "text",
    [
        "S' = Π - κ S I\n    - η S\nI' = κ S I -\n(η + ρ) I",
        "S' = Π - κ S I -\n - η S\nI' = κ S I - (η +\n + ρ) I",
        "S' =\nΠ - κ S I - η S\nI'\n= κ S I - (η + ρ) I",
        "S' = Π - κ S I\n - η S, S(0) = 9\nI' = κ S I - (η + ρ) I",
        "dSdt = Pi - kappa*S*I ...\n - eta*S;\ndIdt = kappa*S* ... gains\n I - (eta + rho)*I;",
        "dSdt = Pi - kappa*S*I \\\n - eta*S\ndIdt = (kappa*S*I\n - (eta + rho)*I)",
        rows("", "").replace("S I", "S\n  I"),
        rows("", "").replace(" &=", "\n &=").replace(r"- \eta S", r"\nonumber \\ &\quad - \eta S"),
        rows("", "").replace(r"(\eta+\rho)", r"\left(\eta \right. \\ & \left. +\rho\right)"),
    ],
)
def test_wrapped_lines(text):
    assert rates(text) == rates(SIR)


@pytest.mark.parametrize(
    ("incidence", "definitions"),
    [
        ("κ S h(I)", "h(I) = I/(1 + a I)"),
        ("κSh(I)", "where h(x) = x/(1 + ax)."),
        ("f(S, I)", "f(x, y) = κ x y/(1 + a y)"),
        ("f(S(t), I(t))", "f(S, I) = κSI/(1 + aI)"),
        ("f(I, S)", "f(S, I) = κSI/(1 + aS)"),
        ("f(t, I) S", "f(t, I) = κI/(1 + aI)"),
        ("κSI/g(aI)", "g(z) = 1 + z"),
        ("λ S", "λ(I) = β(I) I; β(I) = κ/(1 + a I)"),
        ("κ S h(I, a)", "h(x, c) = x/(1 + c x)"),
        ("κ S I g(I)^2 (1 + a I)", "g(I) = 1/(1 + a I)"),
        (r"\kappa S \phi_{1}\left(I\right)", r"\phi_1(I) = \frac{I}{1 + a I}"),
        ("kappa*S*sat(I)", "sat = @(x) x./(1 + a*x);"),
        ("kappa*S*sat(I)", "sat <- function(x) x/(1 + a*x)"),
    ],
)
def test_functions_that_the_file_defines(incidence, definitions):
    text = f"S' = Π - {incidence} - η S\nI' = {incidence} - (η + ρ) I\n{definitions}"
    assert rates(text) == rates(SATURATED)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("(1 - VE)*beta*V*I", "(1 - VE) beta V I; VE > 0"),
        ("(1 - VE) β V I", "(1 - VE) beta V I; VE > 0"),
        (r"(1 - \mathrm{VE}) \beta V I", "(1 - VE) beta V I; VE > 0"),
        ("(1 - c*VE_s)*I", "(1 - c VE_s) I; VE_s > 0"),
        ("RR*beta*S*I + IR*E", "RR beta S I + IR E; RR > 0; IR > 0"),
        ("CFR*gamma*I", "CFR gamma I; CFR > 0"),
        ("beta*SI - gamma*I", "beta S I - gamma I"),
        (r"(\beta^{E} E + \beta^{I} I) S", "(beta_E E + beta_I I) S"),
        (r"\gamma^I I + \mu_1^{S}S", "gamma_I I + mu_1_S S"),
        (r"\gamma^II", "gamma_I I"),
        ("beta^E*E + beta^I*I", "beta_E E + beta_I I"),
        ("βᴱE + βᴵI", "beta_E E + beta_I I"),
        (r"\beta^{(1)} S + \beta^{(2)} E", "beta_1 S + beta_2 E"),
        (r"\beta^1 S + \beta^2 E", "beta_1 S + beta_2 E"),
        (r"\beta^{h} S + \beta^{v} E", "beta_h S + beta_v E"),
        (r"\beta^{\text{asym}} S + \beta^{hv} E", "beta_asym S + beta_hv E"),
        (r"\beta^{h} S; \beta^{h} = 2", "beta_h S"),
        (r"\beta^{I}_{j} S", "beta_I_j S"),
        (r"\beta^I_j S + a^n_1", "beta_I_j S + a**n_1"),
        ("q^I S; 0 < q < 1", "q**I S; 0 < q < 1"),
        (r"S^{n}/(K^{n} + S^n) + K^{m} I^{m} + e^{I}", "S**n/(K**n + S**n) + K**m I**m + exp(I)"),
        (r"\mathcal{R}\nu S I - R", "R_cal nu S I - R"),
        (r"{\cal R} S + \mathbb{E} + \mathfrak I", "R_cal S + E_bb + I_frak"),
        ("ℛ S + 𝓔", "R_cal S + E_cal"),
        (r"\mathcal{R}_0 S/\mathcal{N}", "R_0 S/N"),
    ],
)
def test_one_name_or_a_product(written, meant):
    others = "S' = 0; V' = 0; E' = 0; I' = 0; R' = 0\nX' = "
    assert rates(others + written) == rates(others + meant)


def test_compartments_in_brackets_are_no_labels():
    assert rates("H' = -a (H)\nI' = -b (I)") == rates("H' = -a H; I' = -b I")


def test_a_loss_needs_its_compartment():
    assert rates("S' = -b*M*SI; I' = b*M*SI; M' = -M") == rates("S' = -bMSI; I' = b M S I; M' = -M")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("dS dt = Π − κSI N − ηS, (4)\ndI dt = κSI N − ρI, (5)", "lost its bar"),
        ("dS dt = −κ I N S\ndI dt = κ I N S − ρI", "lost its bar"),
        ("dS dt = − κSI 1 + aI\ndI dt = −ρI", "lost its bar"),
        ("dS dt = − κSI S + I\ndI dt = −ρI", "lost its bar"),
        ("dS dt = − κSI P\ndI dt = −ρI", "lost its bar"),
        ("dS dt = − κSI\ndI dt = − 1 D I", "lost its bar"),
        ("dS dt = −λS\ndI dt = λS\nλ = β(I + ηA) N\ndA dt = I", "lost its bar"),
        ("dSdt=Π−κSIN−ηS\ndIdt=κSIN−ρI", "lost its bar"),
        ("dX\ndt\n= ν −\nkXY\n1 + aY\n− νX\ndY\ndt\n= −νY", "lost its bar"),
        ("dS\ndt = −\nβSI\nN\ndI\ndt = −γI", "lost its bar"),
        ("S' = −βSI\nN\nI' = −γI", "lost its bar"),
        ("S' = Π − κSI\nI' = κe−ηω SI − ρI", "superscript was lost"),
        ("S' = Π − βSIe−mI\nI' = − ρI", "superscript was lost"),
        ("S' = Π − κSI\nI' = κ e −(η + ρ)τ SI − ρI", "superscript was lost"),
        ("S' = −βS\nβ = 2.5 × 10−3", "superscript was lost"),
        ("X' = -k(t) X\nk(t) = 0.5 if 10 < t else 0.2", "time t"),
        ("X' = -k X\nk = 0.5 for t < 10\nk = 0.2 for t > 10", "time t"),
        ("dX <- -k*X\nk <- ifelse(t < 10, 0.5, 0.2)", "time t"),
        ("dX <- -k*X\nk <- if (time < 10) 0.5 else 0.2", "time t"),
        ("dXdt = -(a + b*(t > 10))*X", "time t"),
        ("dXdt = -k*X\nk = t < 10 ? a : b", "time t"),
        ("X' = -k*heav(t-10)*X", "time t"),
        (r"\dot X = -k X \\ k = \begin{cases} a & t < 9 \\ b & t \ge 9 \end{cases}", "time t"),
        (r"\dot X = -T \\ T = \begin{cases} rX & X \le c \\ b & X > c \end{cases}", "switches"),
        (r"\dot X = \begin{cases} a & \text{early} \\ b & \text{late} \end{cases}", "switches"),
        ("X' = -k\nk = a if X < c else b", "switches"),
        ("X' = -k\nk = If[X < c, a, b]", "switches"),
        ("X' = -min(a, X)", "'min' is not a function"),
        ("X' = -tanh(X)", "'tanh' is not a function"),
        ("X' = -f(X, a)", "'f' is not a function"),
        ("X' = -h(X, a)\nh(x) = x", "definition of h(x)"),
        ("X' = -h(X)\nh(x) = g(x)\ng(x) = h(x)", "depends on itself"),
        ("X' = -h X\nh(x) = x", "needs its arguments"),
        ("X' = -X\nY' = 2 X\nN = X + Y\nN' = -N", "whose equations sum to X"),
        ("X' = -(a % b) X", "in a comment"),
        ("X' = -(a X\nY' = b) X", "partner on line 2"),
        ("X' = -(a [X) + b]", "bracket between them"),
    ],
)
def test_a_refusal_names_the_true_cause(text, cause):
    with pytest.raises(ep.ModelError, match=r"line \d+, column \d+") as error:
        ep.parse_model(text)
    assert cause in str(error.value)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("dS dt = rS(1 − S K)", "lost its bar"),
        ("S′ = −κSI N\nI′ = κSI N", "lost its bar"),
        ("S' = -κe-ηω S", "superscript was lost"),
        ("S' = -βSI/(1 + αI2); I' = -I", "I^2"),
        ("S' = -γ S (a)", "If it is a label"),
        (r"S' = -\gamma S \text{hosts}", "read as a label"),
        (r"S' = -\gamma^{S} S", "If it is a power"),
        ("S' = -q^S S; q = 0.5", "If S is a label"),
        (r"S' = -\mathbf{S} S", "one symbol"),
        ("S' = -p*S; A' = pA*k*S; p = 2", "pA is read as p*A"),
        ("S' = -a S; dR = a S", "write dR/dt"),
        ("S' = -a.b S", "If it is a name, write a_b"),
        ("S' = -k S; k<-1", "k = 1"),
        (r"S' = -\underbrace{a + b}_{k} S", "not read as a bracket"),
    ],
)
def test_a_doubtful_reading_is_warned_of(text, doubt):
    assert any(doubt in warning for warning in ep.parse_model(text).warnings)


@pytest.mark.parametrize(
    "equations",
    [
        "X' = n P - k X Y/P - n X; Y' = k X Y/P - (r + n) Y; Z' = r Y - n Z; P' = 0",
        "S' = -k S I/N; I' = k S I/N - (r + n) I; R' = r I; N' = -n I",
        "S' = -k S I/T; I' = k S I/T - (r + n) I; R' = r I; T' = -n I; S(0) = 5; T(0) = 9",
        "S' = -k S I/N; I' = k S I/N - (r + n) I; R' = r I; D' = n I; N' = -n I",
        "S' = b N - k S I/N - n S; I' = k S I/N - (r + n) I; R' = r I - n R; N' = (b - n) N",
        "S' = L - k S I/N - n S; I' = k S I/N - (r + n) I; R' = r I - n R; N' = L - n N",
        "S' = L - k S I/N - n S; I' = k S I/N - (r + n) I; N = S + I; N' = L - n N - r I",
        "S' = L - k S I/N - n S; I' = k S I/N - (r + n) I; N' = S' + I' = L - n N - r I",
    ],
)
def test_a_total_with_an_equation_of_its_own(equations):
    model = ep.parse_model(equations)
    k, r, n = model.symbols("k r n")
    assert sp.simplify(ep.reproduction_number(model) - k / (r + n)) == 0
    assert not any("typo" in warning for warning in model.warnings)


def test_births_from_a_constant_total_are_births_from_its_parts():
    model = ep.parse_model("X' = n P - k X Y - n X; Y' = k X Y - n Y; P' = 0")
    X, Y, n, k = model.symbols("X Y n k")
    assert sp.expand(model.rates[X]) == n * Y - k * X * Y


def test_a_constant_that_is_no_total_is_left_alone():
    model = ep.parse_model("S' = -k S I P; I' = k S I P - r I; R' = r I; P' = 0")
    assert model.rates[model.symbol("S")].has(model.symbol("P"))


@pytest.mark.parametrize("name", ["If", "if", "else", "heav"])
def test_a_name_that_the_model_defines_is_no_switch(name):
    model = ep.parse_model(f"S' = a - b {name} S\nd{name}/dt = b S {name} - g {name}")
    assert [x.name for x in model.compartments] == ["S", name]
    assert len(ep.parse_model(f"S' = -{name} S\n{name} = 2").values) == 1
