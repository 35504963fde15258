"""Every equilibrium at once, sorted by which compartments are empty in it."""

from collections.abc import Iterator
from dataclasses import dataclass

from epiproof.proof.context import Context, listed
from epiproof.proof.facts import NONNEGATIVE, NONZERO, POSITIVE, ZERO
from epiproof.proof.rules.equilibria import Point
from epiproof.proof.rules.flow import Flow
from epiproof.proof.rules.levels import Levels
from epiproof.proof.rules.outbreak import Outbreak, rates_at, require_smooth
from epiproof.proof.statements import Statement


@dataclass(frozen=True)
class Rest:
    """A branch about any one of a class of equilibria. Its coordinates are constants, like S^*."""

    there: Context
    point: Point
    endemic: bool
    present: frozenset[str]
    """The compartments that were seen to be positive before the equations were solved."""


def equilibria(
    context: Context, statement: Statement, outbreak: Outbreak, levels: Levels, endemic_only: bool
) -> Iterator[Rest]:
    """Branches that between them cover the non-negative equilibria that meet ``starts``."""
    anywhere, names = context.introducing(), statement.marked("*")
    point = {x: anywhere.value(name) for x, name in names.items()}
    for value in point.values():
        anywhere.assume(value, NONNEGATIVE)
    anywhere.edges = [*outbreak.edges]
    rates = rates_at(anywhere, outbreak.flow, point, anywhere.assume)
    anywhere.edges = None
    cases = sum((point[x] for x in outbreak.infected), context.ring.fraction(0))
    flow = Flow({names[x]: rate for x, rate in rates.items()})
    for there in _faces(anywhere, flow, [names[x] for x in outbreak.infected], endemic_only):
        if endemic := not there.facts.reduced(cases).is_zero:
            there.require(cases, POSITIVE, "the equilibrium has some infection")
        elif endemic_only:
            continue
        require_smooth(there, outbreak.edges, point)
        present = frozenset(x for x in point if there.facts.evident(point[x].top) == POSITIVE)
        for zero in (*(there.at(margin, point) for margin in levels.margins), *rates.values()):
            there.assume(zero, ZERO)
        there.simplify(naming=True, topic="solving" if endemic else "steps")
        if not there.facts.absurd:
            yield Rest(there, point, endemic, present)


def _faces(
    there: Context, flow: Flow, infected: list[str], endemic_only: bool
) -> Iterator[Context]:
    """Split by whether a sum z of compartments is zero. Where some total changes, nothing rests."""
    answer = there.ask("face", flow=flow, infected=infected, endemic_only=endemic_only)
    if answer is None:
        yield there
        return
    formula, *totals = listed(answer, 3)
    # A z that held S in place of S^* would also cut up the states that a later argument is about.
    z = there.constant(formula, NONNEGATIVE, "the sum that sorts the equilibria")
    for sign, total in zip((ZERO, POSITIVE), totals, strict=True):
        case = there.supposing((z, sign))
        if total is not None:
            case.require(flow.derivative(case.value(total)), NONZERO, "nothing is at rest there")
        elif not case.facts.absurd:
            yield from _faces(case, flow, infected, endemic_only)
