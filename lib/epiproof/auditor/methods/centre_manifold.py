"""The bifurcation at R0 = 1 is forward, by the sign of the coefficient a."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from epiproof.analysis.disease_free import disease_free
from epiproof.analysis.finding.attempt import Attempt
from epiproof.analysis.rational import factored
from epiproof.analysis.signs import sign_given
from epiproof.analysis.structure import populations
from epiproof.auditor.advice import attempt_at
from epiproof.auditor.stating import about_r0, sum_of
from epiproof.model.system import Model
from epiproof.proof.trees import Tree, tree_of


def curves_forward(model: Model) -> Iterator[Attempt]:
    statement = about_r0(model, "forward_bifurcation")
    yield attempt_at(statement, {})
    if totals := [*_conserved_at_an_edge(model)]:
        yield attempt_at(replace(statement, starts=(*statement.starts, *totals)), {})


def _conserved_at_an_edge(model: Model) -> Iterator[Tree]:
    """Each total that settles at a rate μ >= 0. Where μ > 0 the branch has that total anyway."""
    for members in populations(model):
        size = sp.Add(*(disease_free(model).point[x] for x in members))
        change = sp.Add(*(model.rates[x] for x in members))
        rate = factored(change / (size - sp.Add(*members)))
        if not rate.has(*members) and sign_given(rate, model.constraints) == (1, False):
            yield ("==", sum_of(members), tree_of(size))
