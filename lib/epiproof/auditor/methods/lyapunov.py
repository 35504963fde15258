"""The endemic equilibrium is stable and attracts, by a function of Volterra or quadratic form."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from epiproof.analysis.faces import parts
from epiproof.analysis.finding.attempt import Attempt, unchecked
from epiproof.analysis.finding.descent import descent
from epiproof.analysis.finding.steps import constants_only
from epiproof.analysis.structure import Group, reachable
from epiproof.analysis.totals import limiting_system
from epiproof.auditor.advice import attempt_at
from epiproof.auditor.advice.levels import levels
from epiproof.auditor.advice.solving import solving, solving_briefly
from epiproof.auditor.functions.quadratic import quadratic
from epiproof.auditor.functions.volterra import Fluxes, volterra
from epiproof.auditor.stating import about_r0
from epiproof.auditor.subsystems import carriers, upstream
from epiproof.model.system import Model
from epiproof.proof.context import Context, Unmet
from epiproof.proof.rules.equilibria import Point
from epiproof.proof.rules.flow import Flow
from epiproof.proof.trees import tree_of

NONE_FOUND = "No Lyapunov function of Volterra or quadratic form was found."


def lasalle(kind: str, model: Model) -> Iterator[Attempt]:
    system, cycle = limiting_system(model), carriers(model)
    states = (p.state for x in upstream(system.model, cycle) for p in parts(system.model, (x,)))
    factors = (factor for state in states for factor in sp.Mul.make_args(state))
    if any(len(factor.free_symbols & {*model.rates}) > 1 for factor in factors):
        raise Unmet(NONE_FOUND)
    search = _Search(system.model, cycle)
    answers = {
        "test": "Lyapunov",
        "formula": None,
        "levels": partial(levels, totals=system.limiting),
        "function": search.function,
        "descent": search.descent,
    }
    for way in (solving_briefly, solving):
        hints: dict[str, Any] = {"rates": system.model.rates, "effort": 100}
        yield attempt_at(about_r0(model, kind), answers | {"solving": way}, **hints)


class _Search:
    """Finding a Volterra function also finds the way in which it descends."""

    def __init__(self, system: Model, cycle: Group) -> None:
        self.system, self.cycle = system, cycle
        self.means: Any = None

    def function(self, attempt: Attempt, context: Context, flow: Flow, point: Point) -> Any:
        attempt.deduced = set()
        context = replace(context, facts=constants_only(context.facts))
        fluxes: Fluxes = {x: {} for x in self.system.compartments}
        for x, row in fluxes.items():
            for part in parts(self.system, (x,)):
                flux = context.at(unchecked(context, tree_of(part.coefficient * part.state)), point)
                if not context.facts.reduced(flux).is_zero:
                    row[part.state] = flux
        found = reachable(self.cycle, lambda x: sp.Tuple(*fluxes[x]).free_symbols & {*fluxes})
        core = {x: row for x, row in fluxes.items() if x in found and row}
        function, self.means = volterra(context, core, self.cycle, point) or (None, None)
        if function := function or quadratic(context, self.system, (*core,), point):
            return function
        raise Unmet(NONE_FOUND)

    def descent(self, attempt: Attempt, context: Context, **details: Any) -> Any:
        return self.means or descent(attempt, context, **details)
