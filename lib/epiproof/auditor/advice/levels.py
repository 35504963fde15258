"""Finding the totals that settle, and the coordinates that keep a Jacobian sparse."""

from typing import Any

from epiproof.analysis.finding.attempt import Attempt, shows, unchecked
from epiproof.analysis.structure import populations
from epiproof.proof.algebra import Fraction
from epiproof.proof.context import Context, Unmet
from epiproof.proof.facts import POSITIVE
from epiproof.proof.rules.flow import pointwise
from epiproof.proof.rules.levels import Levels, chart_of
from epiproof.proof.rules.matrices import blocks
from epiproof.proof.rules.outbreak import Outbreak


def levels(
    attempt: Attempt, context: Context, outbreak: Outbreak, totals: bool = True
) -> list[Any]:
    """Each compartment that fades away; and with ``totals``, each population that settles."""
    statement, ring, flow = attempt.statement, context.ring, outbreak.flow
    pivots: list[str] = []
    solved: dict[int, Fraction] = {}

    def solve(margin: Fraction, pivot: str | None) -> None:
        if pivot is None:
            raise Unmet("A total has no compartment that is stocked when there is no disease.")
        pivots.append(pivot)
        margin = margin.at(solved)
        new = {ring.names.index(pivot): ring.variable(pivot) - margin / margin.derivative(pivot)}
        solved.update({index: value.at(new) for index, value in solved.items()} | new)

    def stocked(margin: Fraction) -> str | None:
        members = (x for x in flow.rates if x not in pivots and not margin.derivative(x).is_zero)
        return next((x for x in members if shows(context, outbreak.point[x], POSITIVE)), None)

    def rate_of(margin: Fraction) -> Fraction | None:
        rate = context.facts.reduced(-flow.derivative(margin).at(solved) / margin.at(solved))
        return rate if not rate.moves and shows(context, rate, POSITIVE) else None

    own = []
    for _, left, right in statement.starts:
        margin = unchecked(context, left) - unchecked(context, right)
        decay = -flow.derivative(margin) / margin
        own.append(0 if decay.moves else decay.tree)
        solve(margin, stocked(margin))
    settling = []
    empty = [x for x, value in outbreak.point.items() if context.facts.reduced(value).is_zero]
    while fading := next((x for x in empty if _alone(context, outbreak, x, solved)), None):
        empty.remove(fading)
        if rate := rate_of(ring.variable(fading)):
            settling.append([fading, rate.tree])
            solve(ring.variable(fading), fading)
    for group in populations(statement.model) if totals else ():
        excess = (ring.variable(x.name) - outbreak.point[x.name] for x in group)
        margin = sum(excess, ring.fraction(0))
        is_open = len(group) > 1 and margin.at(solved).moves and stocked(margin)
        if is_open and (rate := rate_of(margin)):
            settling.append([margin.tree, rate.tree])
            solve(margin, stocked(margin))
    return [pivots, settling, own] if any(own) else [pivots, settling]


def _alone(context: Context, outbreak: Outbreak, x: str, solved: dict[int, Fraction]) -> bool:
    """Whether the compartment's rate holds no other, once those that fade are gone."""
    zeros = {index: value for index, value in solved.items() if value.is_zero}
    held = context.facts.reduced(outbreak.flow.rates[x].at(zeros)).variables & context.ring.moving
    return held == {context.ring.names.index(x)}


def chart(attempt: Attempt, context: Context, levels: Levels) -> list[str]:
    """For each total, the member whose elimination leaves the smallest blocks."""
    statement, pivots = attempt.statement, [*levels.pivots]
    rates = pointwise(context, statement)[1].rates
    infected = dict(statement.split)

    def cost(choice: list[str]) -> int:
        along = chart_of(context, statement, levels.margins, choice)
        matrix = [[along[y].derivative(rates[x]) for y in along] for x in along]
        return sum(len(block) ** 3 for block in blocks(matrix))

    for place, margin in enumerate(levels.margins):
        members = [x for x in levels.living if not margin.derivative(x).is_zero]
        others = [x for x in members if x not in (*pivots, *infected)][-2:]
        if others and pivots[place] in members:
            choices = ([*pivots[:place], x, *pivots[place + 1 :]] for x in (pivots[place], *others))
            pivots = min(choices, key=cost)
    return pivots
