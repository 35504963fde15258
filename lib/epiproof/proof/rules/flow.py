"""Where solutions go: invariant sets, denominators that stay away from zero, and bounds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from epiproof.model.system import Model
from epiproof.proof.algebra import Fraction, variables_of
from epiproof.proof.context import Context, Meet, Unmet, listed
from epiproof.proof.facts import NONNEGATIVE, NONZERO, POSITIVE, ZERO, Sign
from epiproof.proof.sentences import joined
from epiproof.proof.signs import malformed
from epiproof.proof.statements import Statement
from epiproof.proof.trees import Tree, read_relation, text_of, tree_of


@dataclass(frozen=True)
class Flow:
    """The right-hand sides. They are smooth wherever they are defined, so solutions are unique."""

    rates: Mapping[str, Fraction]
    conditions: Sequence[tuple[Fraction, Sign, str]] = ()
    """What must hold at a state for the rates to be defined there."""
    left_out: Sequence[str] = ()
    """Compartments on which no rate depends, and of which the argument does not speak."""

    def derivative(self, f: Fraction) -> Fraction:
        """The derivative of ``f`` along solutions."""
        if any(not f.derivative(x).is_zero for x in self.left_out):
            raise Unmet("A quantity holds a compartment that was left out of the argument.")
        slopes = ((f.derivative(x), rate) for x, rate in self.rates.items())
        return sum((a * rate for a, rate in slopes if not a.is_zero), f.ring.fraction(0))

    def is_affine(self, f: Fraction) -> bool:
        return not any(f.derivative(x).moves for x in self.rates)


def flow_of(context: Context, statement: Statement, meet: Meet) -> Flow:
    return field_of(context, rate_trees(statement.model), meet)


@lru_cache(maxsize=32)
def rate_trees(model: Model) -> tuple[tuple[str, Tree], ...]:
    return tuple((x.name, tree_of(rate)) for x, rate in model.rates.items())


def field_of(context: Context, formulas: Sequence[tuple[str, Tree]], meet: Meet) -> Flow:
    conditions = []

    def noted(f: Fraction, sign: Sign, hypothesis: str) -> None:
        conditions.append((f, sign, hypothesis))
        meet(f, sign, hypothesis)

    return Flow({x: context.rate(tree, noted) for x, tree in formulas}, conditions)


def states(context: Context, statement: Statement, relations: Sequence[Tree] = ()) -> Context:
    """The branch about any non-negative state that meets the relations."""
    branch = context.supposing()
    for x in statement.compartments:
        branch.assume(branch.value(x), NONNEGATIVE)
    for relation in relations:
        branch.assume(*branch.margin(relation, branch.assume))
    return branch


def pointwise(
    context: Context, statement: Statement, relations: Sequence[Tree] = ()
) -> tuple[Context, Flow]:
    """The branch about any state at which the rates are defined, even if they are not smooth there.

    A power such as S^p is smooth only where its base, which is among the ``edges``, is positive.
    """
    anywhere = replace(states(context, statement, relations), edges=[])
    return anywhere, flow_of(anywhere, statement, anywhere.assume)


def invariant_set(
    context: Context, statement: Statement, region: Sequence[Tree]
) -> tuple[Context, Flow]:
    """No solution leaves the non-negative states in ``region``. Returns the branch about them.

    Nagumo's theorem: a closed polyhedron is invariant under a locally Lipschitz field that points
    out through none of its faces. A strict inequality g > 0 is kept too: the distance to the face
    g = 0 is at most a multiple of g, so g' >= -kg, and g cannot reach zero in a finite time.

    Source: Wikipedia, "Bony-Brezis theorem".
    """
    inside = states(context, statement)
    faces = [(inside.value(x), f"{x} = 0") for x in statement.compartments]
    for relation in region:
        margin, sign = inside.margin(relation)
        for direction in (1, -1):
            if -direction not in sign:
                faces.append((margin * direction, text_of(("==", *relation[1:]))))
        if sign == NONZERO:
            raise Unmet(f"A region is made of inequalities and equations, not {text_of(relation)}.")
        inside.assume(margin, sign | ZERO)
    flow = flow_of(inside, statement, inside.assume)
    inside.simplify()
    for margin, face in faces:
        if not flow.is_affine(margin):
            raise Unmet(f"The checker's rule for invariance needs flat faces, unlike {face}.")
        powers = (inside.rough or {}).items()
        zeros = [inside.ring.fraction(inside.ring.variables[i]) for i, b in powers if b == margin]
        inside.supposing(*((f, ZERO) for f in (margin, *zeros))).require(
            flow.derivative(margin), NONNEGATIVE, f"the flow does not point outwards where {face}"
        )
    where = "a compartment is zero" + ", or on a face of the region" * bool(region)
    context.note("Invariance", f"The flow never points outwards where {where}.")
    return inside, flow


def rates_stay_defined(
    context: Context,
    statement: Statement,
    region: Sequence[Tree],
    inside: Context,
    flow: Flow,
    in_the_limit: bool,
) -> list[Fraction]:
    """No bounded solution in the invariant set comes near a point where a rate is undefined.

    Either a denominator d is non-zero on the whole closed set, or it has a floor m > 0 below which
    it does not fall. Then d(t) >= min(d(0), m). Returns the denominators that have floors.

    If only finite times matter, it is enough that d' >= -kd for a polynomial k.
    """
    closed, floored = states(context, statement, region), []

    def meet(d: Fraction, sign: Sign, hypothesis: str) -> None:
        details = {"d": d, "sign": sign, "flow": flow, "in_the_limit": in_the_limit}
        if not d.moves:
            return closed.assume(d, sign)
        match closed.ask("floor", **details):
            case None:
                closed.require(d, sign, hypothesis)
            case _ if closed.rough and not flow.is_affine(d):
                raise Unmet("Beside a power that is not smooth, a denominator must be flat.")
            case ["decays", formula] if not in_the_limit:
                k = inside.value(formula)
                if variables_of(k.bottom) & k.ring.moving or k.variables & k.ring.atoms.keys():
                    raise malformed("a polynomial in the compartments", formula)
                inside.require(d, POSITIVE, hypothesis)
                name = text_of(d.tree)
                inside.require(flow.derivative(d) + k * d, NONNEGATIVE, f"{name} stays positive")
                context.note("Denominators", "{} stays positive.", d.tree)
            case floor:
                m = inside.constant(floor, POSITIVE, "the floor of a denominator")
                inside.require(d, POSITIVE, hypothesis)
                inside.supposing((m - d, NONNEGATIVE)).require(
                    flow.derivative(d),
                    NONNEGATIVE,
                    f"{text_of(d.tree)} does not fall when it is small",
                )
                context.note("Denominators", "{} stays away from zero.", d.tree)
                floored.append(d)
        return closed.assume(d, sign)

    flow_of(closed, statement, meet)
    return floored


@dataclass(frozen=True)
class Confinement:
    """An invariant set that holds the statement's starts, and in which the rates stay defined."""

    start: Context
    inside: Context
    flow: Flow
    floored: Sequence[Fraction]


def confined(context: Context, statement: Statement, in_the_limit: bool = True) -> Confinement:
    start = states(context, statement, statement.starts)
    start.simplify()
    kept = [read_relation(relation) for relation in listed(context.ask("kept"))]
    for relation in kept:
        margin, sign = start.margin(relation)
        if 0 not in sign:
            raise malformed("a closed condition", relation)
        start.require(margin, sign, f"every start has {text_of(relation)}")
    inside, flow = invariant_set(context, statement, kept)
    if kept and inside.rough:
        raise Unmet("Beside a power that is not smooth, only the orthant is shown to be invariant.")
    floored = rates_stay_defined(context, statement, kept, inside, flow, in_the_limit)
    return Confinement(start, inside, flow, floored)


@dataclass(frozen=True)
class Descent:
    """V = smooth - sum of weight·log(wall). It never increases where every wall is positive."""

    smooth: Fraction
    walls: Sequence[tuple[Fraction, Fraction]]


def solutions_bounded(inside: Context, flow: Flow, descent: Descent | None = None) -> None:
    """Every solution is bounded, and so exists for all time: a few compartments at a time."""
    bounded: list[str] = []
    while len(bounded) < len(flow.rates):
        answer = inside.ask("bound", flow=flow, bounded=bounded, descent=descent)
        bounded += bound_some(inside, flow, bounded, descent, answer)


def bound_some(
    inside: Context, flow: Flow, bounded: Sequence[str], descent: Descent | None, answer: Any
) -> list[str]:
    """Bound a sum U of compartments with positive weights, by a polynomial g in bounded ones.

    By comparison: if U' <= b(g - U) with b >= 0, then U never exceeds both U(0) and the largest g.
    The same holds if U' <= 0 wherever U >= g.
    Or because V is proper: log(wall) <= wall/k + const for each k > 0, and V does not increase.
    """
    method, weights, ceiling, detail = listed(answer, 4)
    names: list[str] = []
    total = inside.ring.fraction(0)
    for x, weight in (listed(pair, 2) for pair in listed(weights)):
        if not isinstance(x, str) or x not in flow.rates or x in names:
            raise malformed("a further compartment", x)
        total += inside.constant(weight, POSITIVE, f"the weight of {x}") * inside.value(x)
        names.append(x)
    g = inside.value(ceiling)
    names = [x for x in names if x not in bounded]
    allowed = {inside.ring.names.index(x) for x in bounded}
    moving = inside.ring.moving
    if not names or variables_of(g.bottom) & moving or not g.variables & moving <= allowed:
        raise malformed("a bound by a polynomial in bounded compartments", answer)
    hypothesis = f"{joined(names)} cannot grow without bound"
    if method == "comparison":
        b = inside.constant(detail, NONNEGATIVE, "the rate of decay")
        inside.require(b * (g - total) - flow.derivative(total), NONNEGATIVE, hypothesis)
        inside.note("Bounds", "A linear differential inequality bounds {}.", *names)
    elif method == "barrier":
        above = inside.supposing((total - g, NONNEGATIVE))
        above.require(-flow.derivative(total), NONNEGATIVE, hypothesis)
        inside.note("Bounds", "Above a certain level, {} cannot rise.", *names)
    elif method == "proper" and descent is not None:
        below = descent.smooth
        for (weight, wall), k in zip(
            descent.walls, listed(detail, len(descent.walls)), strict=True
        ):
            below -= weight * wall / inside.constant(k, POSITIVE, "the scale of a logarithm")
        inside.require(below + g - total, NONNEGATIVE, hypothesis)
        inside.note("Properness", "The function grows without bound in {}.", *names)
    else:
        raise malformed("a way to bound compartments", method)
    return names


def becomes_positive(start: Context, later: Context, flow: Flow, answer: Any) -> None:
    """Add to ``later`` a quantity z that is positive at every time t > 0.

    A positive compartment stays positive, as in :func:`invariant_set`, and so does a sum of them.
    And if z >= 0 has z' > 0 wherever z = 0, it has no zero after the start: that would be a
    minimum with a slope.
    """
    reason, formula = listed(answer, 2)
    z = later.value(formula)
    if reason == "start":
        rest = z
        for x in flow.rates:
            rest -= later.constant(z.derivative(x).tree, NONNEGATIVE, "a weight") * later.value(x)
        if not rest.is_zero:
            raise malformed("a sum of compartments", formula)
        start.require(z, POSITIVE, f"{text_of(z.tree)} is positive at the start")
    elif reason == "fed":
        later.require(z, NONNEGATIVE, f"{text_of(z.tree)} is not negative")
        later.supposing((z, ZERO)).require(
            flow.derivative(z), POSITIVE, f"{text_of(z.tree)} becomes positive at once"
        )
    else:
        raise malformed("a reason to be positive", reason)
    later.assume(z, POSITIVE)
