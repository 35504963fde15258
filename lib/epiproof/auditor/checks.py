"""The eight checks, each about all admissible parameter values, and the methods tried for each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from epiproof.analysis.faces import endemic_faces
from epiproof.analysis.structure import counters, names
from epiproof.auditor.findings import Finding, Method, first_accepted
from epiproof.auditor.methods.backward import curves_backward, no_branch
from epiproof.auditor.methods.centre_manifold import curves_forward
from epiproof.auditor.methods.comparison import below_linearisation_at_last
from epiproof.auditor.methods.draining import runs_out
from epiproof.auditor.methods.dulac import poincare_bendixson
from epiproof.auditor.methods.edges import case_by_case
from epiproof.auditor.methods.escape import points_outwards, sum_grows, tally_grows
from epiproof.auditor.methods.formula import closed_form
from epiproof.auditor.methods.hurwitz import routh_hurwitz
from epiproof.auditor.methods.index import indices_add_up
from epiproof.auditor.methods.instability import repels, saddle, unstable_without_disease
from epiproof.auditor.methods.invariance import points_inwards, sums_are_bounded
from epiproof.auditor.methods.linearisation import block_triangular
from epiproof.auditor.methods.lyapunov import lasalle
from epiproof.auditor.methods.miscount import miscounted, none_at_all
from epiproof.auditor.methods.subcritical import persists
from epiproof.auditor.stating import equations_alone
from epiproof.auditor.subsystems import without_counters
from epiproof.errors import AnalysisError, EvidenceError
from epiproof.model.system import Model


@dataclass(frozen=True)
class Plan:
    topic: str
    proofs: Sequence[Method]
    refutations: Sequence[Method]
    last_resorts: Sequence[Method] = ()
    doubted_by: str | None = None
    """A check whose counterexample, if it has one, shows that the proofs are not worth trying."""


CHECKS = {
    "nonnegative": Plan(
        "the non-negative orthant is forward invariant", [points_inwards], [points_outwards]
    ),
    "bounded": Plan(
        "every non-negative solution is bounded", [sums_are_bounded], [sum_grows, tally_grows]
    ),
    "dfe-local": Plan(
        "the disease-free equilibrium is locally stable if R0 < 1, unstable if R0 > 1",
        [block_triangular],
        [unstable_without_disease],
    ),
    "dfe-global": Plan(
        "if R0 < 1 the infection dies out from every non-negative start",
        [runs_out, below_linearisation_at_last],
        [partial(persists, "extinction")],
    ),
    "endemic-unique": Plan(
        "there is exactly one endemic equilibrium if R0 > 1, and none if R0 < 1",
        [indices_add_up],
        [partial(persists, "one_endemic")],
        [closed_form, partial(miscounted, "one_endemic"), partial(lasalle, "one_endemic"), saddle],
        doubted_by="dfe-global",
    ),
    "endemic-local": Plan(
        "if R0 > 1 every endemic equilibrium is locally stable",
        [partial(lasalle, "endemic_stable"), routh_hurwitz],
        [partial(repels, "endemic_stable")],
        doubted_by="dfe-global",
    ),
    "endemic-global": Plan(
        "if R0 > 1 the endemic equilibrium attracts every positive start",
        [partial(lasalle, "endemic_attracts"), poincare_bendixson],
        [partial(repels, "endemic_attracts")],
        [case_by_case, partial(miscounted, "endemic_attracts")],
        doubted_by="endemic-unique",
    ),
    "forward-bifurcation": Plan(
        "the bifurcation at R0 = 1 is forward", [curves_forward], [curves_backward]
    ),
}
NEVER_ENDEMIC: dict[str, Method] = {
    "endemic-unique": partial(none_at_all, "one_endemic"),
    "endemic-local": routh_hurwitz,
    "endemic-global": partial(none_at_all, "endemic_attracts"),
    "forward-bifurcation": no_branch,
}
"""The method for each check that does not apply, if a model has no endemic equilibrium at all."""


@lru_cache(maxsize=256)
def run_check(model: Model, id: str) -> Finding:
    try:
        return _decided(equations_alone(model), id)
    except (AnalysisError, EvidenceError) as error:
        return Finding("undecided", str(error))


def _decided(model: Model, id: str) -> Finding:
    if id not in NEVER_ENDEMIC:
        return _planned(model, id)
    rest = without_counters(model)
    if not endemic_faces(rest) and _is_never_endemic(model):
        return replace(first_accepted(model, [NEVER_ENDEMIC[id]]), applies=False)
    finding = _planned(rest, id)
    if rest is model:
        return finding
    return Finding(
        "undecided",
        f"No rate depends on {names(counters(model))}, so no endemic state can bring it to rest "
        f"at one value. Delete its line for a verdict. Without it this check is {finding.status}: "
        f"{finding.reason}",
    )


@lru_cache(maxsize=256)
def _planned(model: Model, id: str) -> Finding:
    plan = CHECKS[id]
    if plan.doubted_by and _planned(model, plan.doubted_by).status == "refuted":
        found = first_accepted(model, plan.refutations, plan.last_resorts)
        excuse = f"No proof was tried: ours do not reach models in which {plan.doubted_by} fails. "
        return replace(found, reason=excuse * (found.status == "undecided") + found.reason)
    return first_accepted(model, [*plan.proofs, *plan.refutations], plan.last_resorts)


@lru_cache(maxsize=8)
def _is_never_endemic(model: Model) -> bool:
    return first_accepted(model, [routh_hurwitz]).is_vacuous
