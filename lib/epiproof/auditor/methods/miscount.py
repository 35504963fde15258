"""Values with R0 > 1 at which there is no endemic equilibrium, or more than one."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import combinations

import numpy as np

from epiproof.analysis.finding.attempt import Attempt
from epiproof.auditor.census import exact_equilibria
from epiproof.auditor.counterexamples import endemic_rests, refuting, setting
from epiproof.auditor.point_search import Array, Cloud, Score, Values, search
from epiproof.auditor.stating import about_r0, all_conserved
from epiproof.errors import EpiproofError
from epiproof.model.system import Model
from epiproof.proof.rules.bifurcation import cycles
from epiproof.proof.rules.matrices import submatrix
from epiproof.proof.rules.outbreak import Outbreak
from epiproof.proof.trees import Tree

VALUES_COUNTED = 6


def none_at_all(kind: str, model: Model) -> Iterator[Attempt]:
    context, outbreak = setting(model, kind)
    for value in search(context.facts, _above_threshold(outbreak), 2):
        yield refuting(about_r0(model, kind), context.ring, value, ["no equilibrium"])


def miscounted(kind: str, model: Model) -> Iterator[Attempt]:
    statement, ring = about_r0(model, kind), setting(model, "endemic_stable")[0].ring
    for source in (_well_above_threshold, _one_on_each_face):
        for value, states in _counted(model, source):
            if not states:
                yield refuting(statement, ring, value, ["no equilibrium"])
            known = (state for state in states if state is not None)
            rivals = [state for state in known if kind == "one_endemic" or 0 not in state]
            for pair in combinations(rivals, 2):
                yield refuting(statement, ring, value, ["two equilibria", *pair])


@lru_cache(maxsize=16)
def _counted(
    model: Model, source: Callable[[Model], Iterable[Values]]
) -> list[tuple[Values, list[list[Tree] | None]]]:
    """Values above the threshold, each with its endemic equilibria where they have formulas."""
    ring = setting(model, "endemic_stable")[0].ring
    statement, counted = about_r0(model, "one_endemic"), []
    for value in source(model):
        numbers = {name: value(ring.variable(name)) for name in statement.constants}
        try:
            roots = exact_equilibria(statement, numbers, endemic=True)
        except EpiproofError:
            break
        counted.append((value, [root.formulas for root in roots]))
    return counted


def _well_above_threshold(model: Model) -> Iterable[Values]:
    """Rivals are likeliest where every strain is well above its own threshold."""
    context, outbreak = setting(model, "endemic_stable")
    strains = [[outbreak.infected.index(x) for x in cycle] for cycle in cycles(outbreak)]

    def score(cloud: Cloud) -> Array:
        splits = ([submatrix(M, s) for M in (outbreak.gains, outbreak.losses)] for s in strains)
        return np.min([cloud.log_r0(*split) for split in splits], axis=0) - 0.5

    return search(context.facts, score, VALUES_COUNTED) if strains else ()


def _one_on_each_face(model: Model) -> Iterator[Values]:
    """An equilibrium with a predator, say, often has a rival without."""
    rests = endemic_rests(model) if all_conserved(model) else []
    for outbreak, _, rest in rests if len(rests) > 1 else ():
        yield from search(rest.there.facts, _above_threshold(outbreak), 1)


def _above_threshold(outbreak: Outbreak) -> Score:
    return lambda cloud: cloud.log_r0(outbreak.gains, outbreak.losses)
