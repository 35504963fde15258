"""The checks on how many endemic equilibria there are, and on how they behave nearby."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice

import sympy as sp

from epiproof.analysis.attraction import endemic_lyapunov, followers
from epiproof.analysis.bifurcation import backward_point, curvature, negative_curvature
from epiproof.analysis.branch import endemic_conditions, unstable_equilibrium
from epiproof.analysis.endemic import (
    CoefficientSign,
    descartes,
    endemic_symbols,
    exact_equilibria,
    reduction,
)
from epiproof.analysis.faces import endemic_faces
from epiproof.analysis.invariance import bounds, require_invariant, require_regular
from epiproof.analysis.reproduction import general_next_generation
from epiproof.analysis.signs import POSITIVE
from epiproof.analysis.terms import counters, names
from epiproof.analysis.threshold import (
    require_return_to_disease_free,
    require_threshold,
    side_of_threshold,
    values_above_threshold,
)
from epiproof.analysis.totals import settled, without_counters
from epiproof.analysis.variants import open_and_closed, with_named_rates
from epiproof.claims.checks.disease_free import persists_below_threshold, threshold_evidence
from epiproof.claims.checks.finding import Finding, Method, first_decided
from epiproof.claims.checks.wording import (
    NO_COUNTEREXAMPLE,
    level_evidence,
    listed,
    maths,
    per_total,
    refutation,
    stability_evidence,
    typeset,
)
from epiproof.claims.evidence import Evidence, counterexample, negative, positive, theorem
from epiproof.errors import AnalysisError
from epiproof.model.system import Model

VALUES_COUNTED = 4
BY_CASES = " Parameters at the ends of their ranges were treated as separate cases."
NOTHING_AT_REST = (
    "wherever infection is present, some compartment or total has a rate of one strict sign"
)


def about_endemic(
    model: Model, if_none: Method, proofs: Sequence[Method], refutations: Sequence[Method]
) -> Finding:
    """Try the methods, once it is clear that there can be an endemic equilibrium to speak of."""
    general_next_generation(model).closed_form  # noqa: B018  (raises if there is no R0)
    rest = without_counters(model)
    if not endemic_faces(rest):
        return if_none(model)
    finding = first_decided(
        rest, partial(_with_named_rates, proofs), *proofs, *refutations, partial(_by_cases, proofs)
    )
    if rest is model:
        return finding
    return Finding(
        "undecided",
        f"No rate depends on {names(counters(model))}, so no endemic state can bring it to rest "
        f"at one value. Delete its line for a verdict. Without it this check is {finding.status}: "
        f"{finding.reason}",
    )


def _with_named_rates(proofs: Sequence[Method], model: Model) -> Finding:
    """R0 - 1 has one sign in both models, that of the growth rate at the disease-free state."""
    general, meanings = with_named_rates(model)
    require_threshold(model)
    require_threshold(general)
    if (finding := first_decided(general, *proofs)).status != "proved":
        raise AnalysisError
    labelled = {sp.latex(symbol): meaning for symbol, meaning in meanings.items()}
    summary = f"Each of {typeset(meanings)} is positive, and nothing more about them is needed."
    evidence = (positive(labelled, summary, given=model.constraints), *finding.evidence)
    function = finding.lyapunov and finding.lyapunov.xreplace(meanings)
    return replace(finding, evidence=evidence, lyapunov=function)


def _by_cases(proofs: Sequence[Method], model: Model) -> Finding:
    """Prove it within a bound such as p >= 0, and again on it, where a compartment may drop out."""
    require_threshold(model)
    findings = []
    for case in open_and_closed(model):
        if sp.false in case.constraints:
            continue
        findings.append(first_decided(case, *proofs, partial(_by_cases, proofs)))
        if findings[-1].status != "proved":
            raise AnalysisError
    if not findings:
        raise AnalysisError
    reason = findings[0].reason.removesuffix(BY_CASES) + BY_CASES
    return replace(findings[0], reason=reason, evidence=sum((f.evidence for f in findings), ()))


def none_above_threshold(model: Model) -> Finding:
    values = next(values_above_threshold(model), None)
    if values is None:
        raise AnalysisError(
            "There is no endemic equilibrium, but no values with R0 > 1 were found."
        )
    return Finding(
        "refuted",
        f"There is no endemic equilibrium at all, although R0 > 1 when {listed(values)}.",
        (refutation(model, values, 1, f"nothing endemic is at rest: {NOTHING_AT_REST}"),),
    )


def endemic_unique(model: Model) -> Finding:
    proofs, refutations = (
        (_one_sign_change, _indices_add_up),
        (persists_below_threshold, wrong_number),
    )
    return about_endemic(model, none_above_threshold, proofs, refutations)


def _one_sign_change(model: Model) -> Finding:
    threshold, sides, found = threshold_evidence(model), descartes(model), reduction(model)
    unknown = sp.Symbol("u")
    polynomial = sp.Add(*(sp.Symbol(f"c_{k}") * unknown**k for k in range(len(found.coefficients))))
    summary = (
        f"Each endemic equilibrium is fixed by $u = {sp.latex(found.meaning)}$, and has no negative "
        "coordinate when $u > 0$."
    )
    state = {f"{sp.latex(x)}": value for x, value in found.state.items()}
    checked = [threshold, positive(state, summary, given=model.constraints, strict=False)]
    checked += [
        _coefficient_evidence(k, fact, side, divided=fact.quantity != found.coefficients[k])
        for side, facts in sides.items()
        for k, fact in enumerate(facts)
        if fact.sign and fact.sign[0]
    ]
    conclusion = (
        f"the endemic equilibria are the positive roots of {maths(polynomial)}, whose coefficients "
        "change sign once if $R_0 > 1$ and never if $R_0 < 1$."
    )
    return Finding(
        "proved",
        f"The equilibrium equations reduce to a polynomial of degree {len(found.coefficients) - 1} "
        f"with one positive root if R0 > 1, and none if R0 < 1.{per_total(model)}",
        (theorem("Descartes' rule of signs", conclusion, checked=checked),),
    )


def _coefficient_evidence(k: int, fact: CoefficientSign, side: int, *, divided: bool) -> Evidence:
    direction, strict = fact.sign or POSITIVE
    relation = {(1, True): ">", (1, False): "\\ge", (-1, True): "<", (-1, False): "\\le"}
    summary = f"If $R_0 {relation[side, True]} 1$, then $c_{k} {relation[direction, strict]} 0$"
    summary += ": it is the distance from the threshold times the following." if divided else "."
    certify = positive if direction > 0 else negative
    label = f"c_{k}/\\text{{distance}}" if divided else f"c_{k}"
    return certify({label: fact.quantity}, summary, given=fact.given, strict=strict)


def _indices_add_up(model: Model) -> Finding:
    """Hofbauer's index theorem, for a dissipative system on the orthant.

    The indices of the equilibria that cannot be invaded add up to 1. The disease-free one counts 1
    if R0 < 1 and nothing if R0 > 1, and an interior one with det(-J) > 0 counts 1.
    """
    checked, system = [threshold_evidence(model)], settled(model)
    interior = all(x.is_positive for x in endemic_symbols(model).values())
    require_return_to_disease_free(model)
    require_invariant(system.model)
    require_regular(system.model)
    dissipative = not system.laws and all(bound.absorbing for bound in bounds(system.model))
    conditions = endemic_conditions(model, only_index=True) if interior and dissipative else None
    if conditions is None:
        raise AnalysisError("The index theorem did not count them.")
    evidence = theorem(
        "The index theorem for dissipative systems",
        "the indices add up to 1. The disease-free equilibrium counts 1 if $R_0 < 1$ and 0 if "
        "$R_0 > 1$, and each endemic one counts 1.",
        checked=[*checked, *stability_evidence(conditions, "At any endemic equilibrium")],
    )
    reason = (
        "Every endemic equilibrium has det(-J) > 0, so the index theorem leaves room for exactly "
        "one if R0 > 1, and none if R0 < 1."
    )
    return Finding("proved", reason + per_total(model), (evidence,))


def wrong_number(model: Model) -> Finding:
    unstable = unstable_equilibrium(model)
    suspects = chain([unstable.values] if unstable else [], values_above_threshold(model))
    for values in islice(suspects, VALUES_COUNTED):
        states = exact_equilibria(model, values)
        if len(states) != 1 and side_of_threshold(model, values) == 1:
            claim = f"exact root isolation finds {len(states)} endemic equilibria"
            rounded = ({x: sp.Float(v, 4) for x, v in state.items()} for state in states)
            claim += "".join(f"; one is near {typeset(state)}" for state in rounded)
            reason = (
                f"There are {len(states)} endemic equilibria, with R0 > 1, when {listed(values)}."
            )
            return Finding("refuted", reason, (refutation(model, values, 1, claim),))
    raise AnalysisError(NO_COUNTEREXAMPLE)


def endemic_local(model: Model) -> Finding:
    return about_endemic(model, _vacuous, (_routh_hurwitz, _stable_by_lyapunov), (unstable,))


def _vacuous(model: Model) -> Finding:
    summary = f"Whichever compartments are empty, {NOTHING_AT_REST}, term by term."
    reason = f"Vacuously: there is no endemic equilibrium, since {NOTHING_AT_REST}."
    return Finding("proved", reason, (Evidence("sign", summary),))


def _routh_hurwitz(model: Model) -> Finding:
    if (conditions := endemic_conditions(model, only_index=False)) is None:
        raise AnalysisError(
            "The Routh-Hurwitz conditions have terms of both signs, or are too large to expand."
        )
    checked = level_evidence(model) if settled(model).model.rates != model.rates else []
    checked += stability_evidence(conditions, "At any endemic equilibrium")
    conclusion = (
        "every eigenvalue has a negative real part. The equilibrium equations were solved for "
        "parameters where needed, which leaves only positive quantities."
    )
    return Finding(
        "proved",
        f"The Routh-Hurwitz conditions hold at every endemic equilibrium.{per_total(model)}",
        (theorem("The Routh-Hurwitz criterion", conclusion, checked=checked),),
    )


def _stable_by_lyapunov(model: Model) -> Finding:
    conclusion = "every endemic equilibrium is asymptotically stable."
    return Finding(
        "proved",
        f"A Lyapunov function has a strict minimum at any endemic equilibrium.{per_total(model)}",
        (theorem("LaSalle's invariance principle", conclusion, checked=lyapunov_evidence(model)),),
    )


def lyapunov_evidence(model: Model) -> list[Evidence]:
    found = endemic_lyapunov(model)
    weights = {f"w_{{{sp.latex(x)}}}": weight for x, weight in found.weights.items()}
    shapes = {f"c[{sp.latex(shape)}]": c for shape, c in found.coefficients.items()}
    derivative = (
        "$\\dot V = \\sum c[m]\\,m$, a sum of squares $m$"
        if found.quadratic
        else "$\\dot V \\le \\sum c[m]\\,(m - 1 - \\log m)$, over monomials $m$ in which each "
        "letter is its ratio to its equilibrium value"
    )
    if found.responses:
        derivative += f" ({typeset(found.responses)})"
    changed = settled(model).model.rates != model.rates
    return [
        *(level_evidence(model) if changed else []),
        positive(
            weights, f"$V = {sp.latex(found.function)}$ has positive weights.", given=found.given
        ),
        negative(
            shapes,
            f"{derivative}. No $c[m]$ is positive, and only the equilibrium keeps $V$ constant.",
            given=found.given,
            strict=False,
        ),
        *stability_evidence(followers(model), "Among the compartments that feed nothing back"),
    ]


def unstable(model: Model) -> Finding:
    if (witness := unstable_equilibrium(model)) is None:
        raise AnalysisError("A seeded search found no unstable endemic equilibrium with R0 > 1.")
    claim = "the Jacobian has an eigenvalue with positive real part"
    return Finding(
        "refuted",
        f"R0 > 1 when {listed(witness.values)}, yet the endemic equilibrium "
        f"{listed(witness.state)} is unstable.",
        (refutation(model, witness.values, 1, claim, witness.state),),
    )


def forward_bifurcation(model: Model) -> Finding:
    return about_endemic(model, _no_branch, (_curves_forward,), (_curves_backward,))


def _no_branch(model: Model) -> Finding:
    finding = none_above_threshold(model)
    return replace(finding, reason=f"No endemic branch leaves R0 = 1. {finding.reason}")


def _curves_forward(model: Model) -> Finding:
    endemic_symbols(model)
    a, given = negative_curvature(model)
    summary = (
        "At $R_0 = 1$, with $v$ and $w$ the positive left and right null vectors of $F - V$, "
        "$a = v \\cdot D^2 f(w, w)$ is negative."
    )
    evidence = theorem(
        "The centre manifold theorem",
        "a stable endemic equilibrium branches off as $R_0$ rises through 1.",
        checked=[threshold_evidence(model), negative({"a": a}, summary, given=given)],
    )
    reason = f"The centre-manifold coefficient a is negative whenever R0 = 1.{per_total(model)}"
    return Finding("proved", reason, (evidence,), direction="forward")


def _curves_backward(model: Model) -> Finding:
    endemic_symbols(model)
    if (point := backward_point(model)) is None:
        raise AnalysisError(NO_COUNTEREXAMPLE)
    values = {p: point[p] for p in settled(model).model.parameters}
    coefficient = counterexample(
        {"a": sp.Gt(curvature(model).a, 0, evaluate=False)},
        "There the centre-manifold coefficient $a = v \\cdot D^2 f(w, w)$ is positive.",
        at=point,
    )
    return Finding(
        "refuted",
        f"The bifurcation is backward when {listed(values)}, where R0 = 1.",
        (refutation(model, values, 0, "the endemic branch turns back"), coefficient),
        direction="backward",
    )
