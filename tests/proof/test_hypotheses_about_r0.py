"""As in test_hypotheses.py, for the rules about R0 and the steps that they brought with them.

The infected compartment is y, unless a case gives new infections for others too.
"""

from dataclasses import replace

import pytest
import sympy as sp

import epiproof as ep
from epiproof.auditor.advice import ADVICE, always
from epiproof.proof.checker import check
from epiproof.proof.statements import Statement
from epiproof.proof.trees import tree_of
from tests.proof.forgery import Case, assert_only_its_hypothesis_stops, assert_refused

M = ep.parse_model
PLAIN = ADVICE | {
    "levels": always([[], []]),
    **dict.fromkeys(("test", "formula", "at once", "alone", "invaders"), always(None)),
}


def F(text):
    return tree_of(sp.sympify(text, evaluate=True))


def about(kind, text, point=(0,), new="0", **parts):
    model = M(text)
    names = [x.name for x in model.compartments]
    split = new if isinstance(new, dict) else {"y": new}
    return Statement(
        model,
        kind,
        point=tuple(zip(names, point, strict=True)),
        split=tuple((x, F(term)) for x, term in split.items()),
        **parts,
    )


def forged(hypothesis, statement, holds=True, lyapunov=None, **script):
    script = {topic.replace("_", " "): answers for topic, answers in script.items()}
    return Case(hypothesis, statement, script, lyapunov, holds, PLAIN)


def refuted(hypothesis, statement, *reason, witness=(), **script):
    return forged(hypothesis, statement, False, witness=[witness], refutation=[reason], **script)


def below(**ceilings):
    return [["barrier", [[x, 1]], ceiling, None] for x, ceiling in ceilings.items()]


def at_zero(text):
    model = M(text)
    return Statement(model, "globally_stable", point=tuple((x.name, 0) for x in model.compartments))


def descends(function, text="y' = y (1 - y)"):
    return Statement(M(text), "descends", function=F(function))


LOGISTIC, BISTABLE = "y' = y (1 - y)", "y' = -y (y - 1) (y - 2)"
THREE_RESTS = "y' = y (1 - y) (2 - y) (3 - y)"
RUNAWAY_HOST = about("threshold", "x' = x - 1; y' = -y", (1, 0))
DRIFTING_HOST = about("neutral_threshold", "x' = x^2; y' = -y", (0, 0))
TWO_STRAINS = {"text": "y' = 2 y; z' = z", "point": (0, 0), "new": {"y": "3*y", "z": "2*z"}}
LINGERS = about("extinction", BISTABLE)
THRICE_ENDEMIC = about("one_endemic", THREE_RESTS, new="7*y")
NEVER_ENDEMIC = about("one_endemic", "y' = y", new="2*y")
ONCE_ENDEMIC = about("one_endemic", LOGISTIC, new="2*y")
FORWARD_ONCE = about("one_endemic", "y' = y (a - 1 - y)", new="a*y")
ONE_UNSTABLE = about("endemic_stable", THREE_RESTS, new="7*y")
# Without the disease the host rests at 0, 1 or 2, and the disease can live on the last.
ALLEE = about("one_endemic", "x' = -x (x - 1) (x - 2); y' = y (2 x - 3 - y)", (0, 0))
ALLEE_BOUNDS = [*below(x=2), *below(y=F("2*x"))]
ALLEE_FACES = [
    ["y^*", None, None],
    *(["x^*", None, None], None),
    *([("^", ("+", "x^*", -1), 2), None, None], None, None),
    None,
]
BACKWARD = about("forward_bifurcation", "x' = 1 - x + y; y' = y (a x - 1)", (1, 0), "a*x*y")
FORWARD = about("forward_bifurcation", "y' = y (a - 1 - y)", new="a*y")
SIS = about("endemic_attracts", "x' = 2 - x - x y; y' = x y - y", (2, 0), "x*y")
SIS_BOUNDS = [["comparison", [["x", 1], ["y", 1]], 2, 1]]
SPIRALS_OUT = M("x' = 10 - x - 9 z; y' = x - y; z' = y - z")
INTO_A_POLE = ep.bounded(M("x' = -1/x"))


def root_of(*coefficients):
    return [["root of", [*coefficients], "y^*", ["y^*"]]]


def in_the_plane(hypothesis, core=("x", "y"), multiplier="1/y", **script):
    script = {"bound": SIS_BOUNDS, "multiplier": [[core, F(multiplier)]], **script}
    return forged(hypothesis, SIS, test=["Dulac"], **script)


CASES = {
    "an infected state called disease-free": forged(
        "free of infection", about("one_endemic", "y' = 1 - y", (1,))
    ),
    "a negative new infection": forged("F has no", about("threshold", "y' = -4 y", new="-3*y")),
    "losses that are gains": forged("V is a non-singular", about("threshold", "y' = y")),
    "a disease-free state that moves": forged(
        "is an equilibrium", about("threshold", "x' = 1 - x; y' = -y", (2, 0))
    ),
    "a disease-free state where a rate is undefined": forged(
        "the denominator", about("threshold", "x' = 1 - x; y' = -y (x^2 - 1)/(x - 1)", (1, 0))
    ),
    "a host that starts an infection": forged(
        "x alone", about("threshold", "x' = 1 - x + 2 y; y' = 2 x - 2 - y", (1, 0))
    ),
    "an unstable host": forged("negative real part", RUNAWAY_HOST),
    "a total that does not settle": forged(
        "or settles", RUNAWAY_HOST, levels=[[["x"], [[F("x - 1"), 1]]]]
    ),
    "a total that settles at a negative rate": forged(
        "a total's rate", RUNAWAY_HOST, levels=[[["x"], [[F("x - 1"), -1]]]]
    ),
    "a total of the statement's own that grows": forged(
        "a total's rate",
        about("threshold", "x' = x - 1; y' = -y", (1, 0), starts=(("==", "x", 1),)),
        levels=[[["x"], [], [-1]]],
    ),
    "two exponentials called the same": forged(
        "the operands are equal",
        Statement(M("y' = -a y - b y"), "always", region=(("==", F("exp(a)"), F("exp(b)")),)),
        steps=[[], [], [], [], [["same", "exp", "a", "b"]]],
    ),
    "a total that leaves room for one state": forged(
        "x is positive with no disease",
        about("threshold", "x' = -y; y' = y", (0, 0), "2*y", starts=(("==", F("x + y"), 0),)),
        levels=[[["x"], []]],
    ),
    "a neutral direction that drifts": forged("x stands still", DRIFTING_HOST, neutral=[["x"]]),
    "a neutral direction that drifts, alone": forged(
        "x stands still", DRIFTING_HOST, neutral=[["x"]], alone=[True]
    ),
    "the weaker strain's R0": forged(
        "no eigenvalue is larger", about("reproduction_number", **TWO_STRAINS, radius=2)
    ),
    "an R0 that is too large": forged(
        "stated is an eigenvalue", about("reproduction_number", **TWO_STRAINS, radius=4)
    ),
    "growth above the linearisation": forged(
        "no faster", LINGERS, at_once=[True], bound=below(y=2)
    ),
    "growth above the linearisation, in the limit": forged(
        "no faster", LINGERS, function=[], bound=below(y=2), extinction=[["linear", ["y"]]]
    ),
    "an infection that lingers": forged(
        "zero in the limit", LINGERS, function=[], bound=below(y=2), extinction=[["decays", "y"]]
    ),
    "a host that explodes before the infection ends": forged(
        "x cannot grow",
        about("extinction", "x' = x^2; y' = -y", (0, 0)),
        at_once=[True],
        bound=below(x=1, y=1),
    ),
    "an endemic equilibrium below the threshold": forged(
        "R0 > 1 wherever", about("one_endemic", "y' = -y (y - 1)^2"), formula=[[1]]
    ),
    "a formula for one equilibrium of three": forged(
        "the formula's y", THRICE_ENDEMIC, formula=[[1]]
    ),
    "a formula that is no equilibrium": forged("is an equilibrium", NEVER_ENDEMIC, formula=[[1]]),
    "a formula with no infection": forged("some infection", NEVER_ENDEMIC, formula=[[0]]),
    "a root for one equilibrium of three": forged(
        "each has a root", THRICE_ENDEMIC, formula=root_of(-1, 1)
    ),
    "three roots called one": forged(
        "no other coefficient", THRICE_ENDEMIC, formula=root_of(-6, 11, -6, 1)
    ),
    "two roots called one": forged(
        "the constant term",
        about("one_endemic", "y' = y (1 - y) (2 - y)", new="3*y"),
        formula=root_of(2, -3, 1),
    ),
    "two roots of a concave polynomial": forged(
        "the leading coefficient",
        about("one_endemic", "y' = y (1 - y) (2 - y)", new="3*y"),
        formula=root_of(-2, 3, -1),
    ),
    "roots below the threshold": forged(
        "no other coefficient", about("one_endemic", BISTABLE), formula=root_of(2, -3, 1)
    ),
    "an equilibrium of index -1": forged("det", THRICE_ENDEMIC, bound=below(y=3)),
    "an index without bounds": forged("y cannot grow", NEVER_ENDEMIC, bound=below(y=1)),
    "other disease-free states": forged("x has one value", ALLEE, bound=ALLEE_BOUNDS),
    "an invader that dies out": forged(
        "positive real part",
        ALLEE,
        bound=ALLEE_BOUNDS,
        face=ALLEE_FACES,
        invaders=[None, ["y"], ["y"]],
        growing_mode=[["coefficient", 0, 1]] * 2,
    ),
    "an invader that is there already": forged(
        "x is absent",
        ALLEE,
        bound=ALLEE_BOUNDS,
        face=ALLEE_FACES,
        invaders=[None, ["x"], ["y"]],
        growing_mode=[["coefficient", 0, 1]] * 2,
    ),
    "an unstable endemic equilibrium": forged("negative real part", ONE_UNSTABLE),
    "equilibria said to move": forged(
        "nothing is at rest", ONE_UNSTABLE, face=[["y^*", None, "y^*"]]
    ),
    "cases that miss some equilibria": forged(
        "sum that sorts",
        ONE_UNSTABLE,
        face=[[("+", 1, ("*", -1, "y^*")), None, None], None, ["y^*", None, "y^*"]],
    ),
    "a backward bifurcation": forged("coefficient a is negative", BACKWARD),
    "a null vector turned round": forged(
        "null vector is positive", BACKWARD, vectors=[[[1, 1], [0, -1]]]
    ),
    "a vector that is not null": forged("is a null vector", BACKWARD, vectors=[[[-1, 1], [0, 1]]]),
    "a ceiling that is unstable": forged(
        "system that bounds them", at_zero(LOGISTIC), deduction=[["below", ["y"], [[1]]]]
    ),
    "a ceiling that is too low": forged(
        "no faster", at_zero(LOGISTIC), deduction=[["below", ["y"], [[-1]]]]
    ),
    "a barrier that is crossed": forged("x cannot grow", ep.bounded(M("x' = x")), bound=below(x=1)),
    "a denominator that reaches zero": forged("stays positive", INTO_A_POLE, floor=[["decays", 1]]),
    "a pole called a power": forged(
        "power of x is positive", ep.bounded(M("x' = -x^(-a)")), bound=below(x=1)
    ),
    "a flow out of the orthant, beside a root": forged(
        "outwards", ep.nonnegative(M("x' = sqrt(x) - 1"))
    ),
    "a saddle, by its factors": forged(
        "positive coefficients",
        about("threshold", "x' = -x + 2 z; y' = -y; z' = 2 x - z", (0, 0, 0)),
        block=[["factors"]],
    ),
    "growing oscillations, by their factors": forged(
        "Hurwitz determinant 2",
        ep.locally_stable(SPIRALS_OUT, dict.fromkeys(SPIRALS_OUT.compartments, 1)),
        block=[["factors"]],
    ),
    "a function that rises": forged(
        "never increases", descends("y"), function=[["y", []]], descent=[[[], [], []]]
    ),
    "another function that descends": forged(
        "the one stated", descends("y"), function=[[0, []]], descent=[[[], [], []]]
    ),
    "a right R0 put on the wrong side of 1": refuted(
        "R0 < 1", about("reproduction_number", "y' = y", new="2*y", radius=2), "R0 < 1"
    ),
    "a right R0 on the right side of 1": refuted(
        "another side", about("reproduction_number", "y' = y", new="2*y", radius=2), "R0 > 1"
    ),
    "instability above the threshold": refuted(
        "R0 < 1", about("threshold", LOGISTIC, new="2*y"), "unstable"
    ),
    "a stable state called unstable": refuted(
        "positive real part",
        about("threshold", "y' = -y"),
        "unstable",
        growing_mode=[["coefficient", 0, 1]],
    ),
    "persistence above the threshold": refuted("R0 < 1", ONCE_ENDEMIC, "persists", [1]),
    "persistence of nothing": refuted(
        "some infection", about("extinction", "y' = -y"), "persists", [0]
    ),
    "persistence at a state that moves": refuted(
        "is an equilibrium", about("extinction", "y' = -y"), "persists", [1]
    ),
    "persistence at a negative state": refuted(
        "x is not negative",
        about("extinction", "x' = -x (1 + x); y' = -y (1 + x)", (0, 0)),
        "persists",
        [-1, 1],
    ),
    "persistence outside the starts": refuted(
        "y < 1 at the point",
        about("extinction", BISTABLE, starts=(("<", "y", 1),)),
        "persists",
        [1],
    ),
    "no equilibrium below the threshold": refuted(
        "R0 > 1", about("one_endemic", "y' = -y"), "no equilibrium"
    ),
    "an endemic equilibrium denied": refuted("nothing endemic", ONCE_ENDEMIC, "no equilibrium"),
    "a sink called a saddle": refuted("det", ONCE_ENDEMIC, "saddle", [1], bound=below(y=1)),
    "one equilibrium twice": refuted("differ", ONCE_ENDEMIC, "two equilibria", [1], [1]),
    "two equilibria below the threshold": refuted(
        "R0 > 1", about("endemic_attracts", BISTABLE), "two equilibria", [1], [2]
    ),
    "an unstable equilibrium below the threshold": refuted(
        "R0 > 1", about("endemic_stable", BISTABLE), "unstable", [1]
    ),
    "a rival that is no positive start": refuted(
        "x is positive at the equilibrium",
        about("endemic_attracts", f"x' = x (1 - x); {LOGISTIC}", (1, 0), "2*y"),
        "unstable",
        [0, 1],
    ),
    "a forward bifurcation called backward": refuted(
        "coefficient a is positive", FORWARD, "backward", witness=[1]
    ),
    # Here v·w < 0, so on the centre manifold the quadratic term has the sign opposite to a.
    "a bifurcation called backward where hosts start the infection": refuted(
        "alone does not start",
        about(
            "forward_bifurcation",
            "x' = 1 - x + y; y' = 8 z - 4 x - 4 + y^2; z' = 2 - 2 z + y",
            (1, 0, 1),
            "y",
        ),
        "backward",
        vectors=[[[2, 2, 1], [-4, 1, 4]]],
    ),
    "a simple eigenvalue called multiple": refuted(
        "multiple eigenvalue", FORWARD, "degenerate", witness=[1]
    ),
    "a degenerate host, away from the threshold": refuted(
        "R0 = 1",
        about(
            "forward_bifurcation", "x' = (a - 1) x - (a - 1)^2; y' = y (a - 2 - y)", (0, 0), "a*y"
        ),
        "degenerate",
        witness=[3],
    ),
    "a function said to rise": refuted("rises at", descends("y", "y' = -y"), "rises", [1]),
    "a function that rises at no positive state": refuted(
        "y is not negative|y > 0", descends("y", "y' = -y"), "rises", [-1]
    ),
    "growth that ends": refuted(
        "keeps rising", ep.bounded(M("x' = 2 - x")), "grows", [0], [], "x", 1
    ),
    "growth at no speed": refuted("the speed", ep.bounded(M("x' = 0")), "grows", [0], [], "x", 0),
    "growth in a region that is left": refuted(
        "outwards", ep.bounded(M("x' = 2 - x")), "grows", [0], [("<=", "x", 1)], "x", 1
    ),
}


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_one_hypothesis_stands_between_a_false_statement_and_its_proof(case, monkeypatch):
    assert_only_its_hypothesis_stops(case, monkeypatch)


FLAWED = {
    "cases of equilibria that cut up the states too": forged(
        "depends on the compartments", ONE_UNSTABLE, face=[[F("(y - 1)**2"), None, None]]
    ),
    "an equilibrium's name used too soon": forged("not known", ONE_UNSTABLE, cases=["y^*"]),
    "a formula that holds the equilibrium": forged("not known", THRICE_ENDEMIC, formula=[["y^*"]]),
    "a formula that holds more than the root": forged(
        "not known",
        about("one_endemic", f"x' = 0; {LOGISTIC}", (1, 0), "2*y"),
        formula=[["root of", [-1, 1], "y^*", ["x^*", "y^*"]]],
    ),
    "a root that is a parameter": forged(
        "a list of some of", FORWARD_ONCE, formula=[["root of", [-1, 1], "a", [F("a - 1")]]]
    ),
    "a power that a certificate brings in at zero": forged(
        r"log\(x\) is defined",
        ep.nonnegative(M("x' = -a")),
        witness=[[1]],
        steps=[[], [], [["same", "exp", *[("power", "x", "a")] * 2]]],
    ),
    "a power differentiated at zero": forged(
        r"log\(x\) is defined",
        replace(
            about("threshold", "x' = 1 - x; y' = -y", (1, 0)),
            split=(("y", ("diff", ("power", "x", ("^", 2, -1)), "x")),),
        ),
    ),
    "a witness that holds a name": refuted("not a number", FORWARD, "backward", witness=["y"]),
    "a negative base assumed away": forged(
        r"log\(b\) is defined",
        Statement(
            M("y' = -y"),
            "always",
            unknowns=("b",),
            given=((">", ("power", "b", -2), 0),),
            region=((">", "b", 0),),
        ),
        witness=[[1]],
    ),
    "a curved level": forged(
        "must be flat", RUNAWAY_HOST, levels=[[["x"], [[F("(x - 1)**2"), 1]]]]
    ),
    "a level that misses the disease-free state": forged(
        "zero with no disease",
        about("endemic_stable", "x' = 1 - x; y' = -y", (2, 0)),
        levels=[[["x"], [[F("x - 1"), 1]]]],
    ),
    "a level solved for a stranger": forged(
        "total holds x",
        about("threshold", "x' = x - 1; y' = -y", (1, 0)),
        levels=[[["x"], [["y", 1]]]],
    ),
    "a curved condition": forged(
        "flat conditions", about("extinction", "y' = -y", starts=(("<=", F("y**2"), 1),))
    ),
    "a threshold among starts that are no level": forged(
        "only hold totals", about("threshold", "y' = y", new="2*y", starts=(("<=", "y", 0),))
    ),
    "no neutral direction": forged(
        "no direction", about("neutral_threshold", "y' = -y"), neutral=[[]]
    ),
    "pivots that leave a strain out": refuted(
        "leaves out",
        about("extinction", "y' = -y; z' = z (1 - z)", (0, 0), {"y": "0", "z": "2*z"}),
        "persists",
        [0, 1],
        pivots=[["y"]],
    ),
    "a deduction about a tally": forged(
        "left out",
        about("extinction", f"x' = 1; {BISTABLE}", (0, 0)),
        function=[],
        bound=below(y=2),
        extinction=[["peak", F("y - x")]],
    ),
    "a denominator that decays, in the limit": forged(
        "not a formula", about("extinction", "x' = -x; y' = -y/x", (1, 0)), floor=[["decays", 1]]
    ),
    "a decay that is no polynomial": forged(
        "a polynomial", INTO_A_POLE, floor=[["decays", F("x**-2")]]
    ),
    "a region beside a root": forged(
        "only the orthant", ep.bounded(M("x' = -sqrt(x)")), kept=[[(">=", "x", 0)]]
    ),
    "a floor under a root": forged(
        "must be flat", ep.bounded(M("x' = 1/(x + sqrt(x))")), floor=[1]
    ),
    "a root with no slope at the disease-free state": forged(
        "its power is smooth", about("threshold", "x' = sqrt(x) - x; y' = -y", (0, 0))
    ),
    "a root with no slope at an endemic equilibrium": forged(
        "its power is smooth",
        about("endemic_stable", f"x' = sqrt(x) - x; {LOGISTIC}", (1, 0), "2*y"),
    ),
    "an unstable equilibrium that solutions may run into": refuted(
        "Solutions may merge",
        about("endemic_attracts", f"x' = 1 - sqrt(x); {THREE_RESTS}", (1, 0), "7*y"),
        "unstable",
        [1, 2],
    ),
    "a saddle in a system that is not bounded": refuted(
        "y cannot grow",
        about("one_endemic", "y' = y (y - 1) (y - 2)", new="3*y"),
        "saddle",
        [2],
        bound=below(y=2),
    ),
    "an index with a curved floor": forged(
        "flat, or never zero",
        about("one_endemic", "x' = 1 - x; y' = -y/(x^2 + x)", (1, 0)),
        floor=[F("1/2")],
        bound=below(x=1, y=1),
    ),
    "an index on the boundary": forged(
        "x is positive at an endemic",
        about("one_endemic", f"x' = -x; {LOGISTIC}", (0, 0), "2*y"),
        bound=below(x=1, y=1),
    ),
    "a wall that is no compartment": forged(
        "that of a compartment",
        ONE_UNSTABLE,
        test=["Lyapunov"],
        bound=below(y=3),
        function=[[0, [[1, F("y - 2")]]]],
    ),
    "a divergence that changes sign": in_the_plane("divergence is negative", multiplier="1"),
    "a plane that depends on the rest": in_the_plane("depends on x", core=["y"]),
    "a plane without the carriers": in_the_plane("carriers among them", core=["x"]),
    "no carriers": in_the_plane("only the point stays", carriers=[[]], deduction=[]),
    "a compartment that is never filled": in_the_plane("x becomes positive once", filling=[[]]),
    "a cycle that may be broken": forged(
        "may have rate zero",
        about(
            "forward_bifurcation",
            "y' = a z - y; z' = b y - z; b >= 0",
            (0, 0),
            {"y": "a*z", "z": "0"},
        ),
    ),
    "null vectors with no sign": refuted(
        "fix their sign", FORWARD, "backward", witness=[1], carriers=[[]]
    ),
    "levels that leave no coordinate": refuted(
        "no direction",
        about("forward_bifurcation", "x' = 2 - 2 x - y; y' = x - 1", (1, 0), "y"),
        "degenerate",
        levels=[[["x", "y"], [[F("x + y - 1"), 1], ["y", 1]]]],
    ),
}


@pytest.mark.parametrize("case", FLAWED.values(), ids=FLAWED)
def test_an_argument_with_a_flaw_is_refused_at_the_flaw(case):
    assert_refused(case)


def test_an_enclosure_gives_no_value_to_zero_over_zero():
    # With #0 = #1 = 0, the quotient would be 1 by one substitution, and 2 by another.
    def learning(ratio):
        solve = ["solve", ["+", "#0", ["*", -ratio, "#1"]], "#0", None]
        excess = ["+", ["exp", ["*", "#0", ["^", "#1", -1]]], -3]
        return ["have", excess, ["after", [solve], ["enclose"], None]]

    steps = [*[["name", 0, 1, None, None]] * 2, learning(1), learning(2)]
    with pytest.raises(ep.EvidenceError, match="does not give the cases"):
        check(at_zero("y' = y"), [["witness", []], ["steps", []], ["steps", steps]])


def test_null_vectors_may_be_zero_where_the_threshold_is_never_met():
    never = about("forward_bifurcation", "y' = -y", new="y")
    answers = [["witness", []], ["steps", []], ["steps", []], ["cases", None]]
    answers += [["levels", [[], []]], ["null vectors", []], ["vectors", [[0], [0]]]]
    assert check(never, answers).steps[-1].hypothesis == "Centre manifold"


@pytest.mark.parametrize("name", ["R0", "R_0", "R_{0}", "R₀"])
def test_an_abbreviation_cannot_pass_for_the_reproduction_number(name):
    with pytest.raises(ep.EvidenceError, match="spectral radius"):
        about("threshold", "y' = -y", where=((name, 2),))
