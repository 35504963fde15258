"""Guessing an invariant region, a floor for each denominator, and the sums that are bounded."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, combinations, islice, permutations
from typing import Any

from epiproof.analysis.finding.attempt import Attempt, failure, shows
from epiproof.analysis.finding.samples import failing_sample
from epiproof.analysis.finding.steps import (
    Tidying,
    by_monomial,
    constants_only,
    factored,
    plain_sign,
)
from epiproof.analysis.structure import populations_among, reachable, transfers
from epiproof.proof.algebra import Fraction, irreducible_factors, variables_of
from epiproof.proof.context import Context, Unmet
from epiproof.proof.facts import NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, ZERO, Sign
from epiproof.proof.rules.flow import Descent, Flow, bound_some, flow_of, invariant_set, states
from epiproof.proof.sentences import joined
from epiproof.proof.trees import Tree

MOST_SUMS = 80
MOST_REGIONS = 6


def kept(attempt: Attempt, context: Context) -> list[Tree]:
    """As many of the conditions on the start as solutions go on meeting."""
    attempt.postponed, attempt.totals, attempt.deduced = None, [], set()
    statement, closed = attempt.statement, []
    anywhere = states(context, statement)
    for symbol, left, right in statement.starts if attempt.keeping else ():
        relation = ({">": ">=", "<": "<="}.get(symbol, symbol), left, right)
        margin, sign = anywhere.supposing().margin(relation, lambda *_: None)
        if symbol != "!=" and not plain_sign(anywhere.facts, margin) <= sign:
            closed.append(relation)
    while crossed := [r for r in closed if _seen_to_be_crossed(attempt, context, closed, r)]:
        closed = [relation for relation in closed if relation not in crossed]
    subsets = (chosen for n in range(len(closed), 0, -1) for chosen in combinations(closed, n))
    for chosen in islice(subsets, MOST_REGIONS):
        if not failure(invariant_set, context, statement, chosen):
            return list(chosen)
    return []


def _seen_to_be_crossed(attempt: Attempt, context: Context, region: list[Tree], face: Tree) -> bool:
    inside = states(context, attempt.statement, region)
    flow = flow_of(inside, attempt.statement, inside.assume)
    margin, sign = inside.margin(face, inside.assume)
    inside.assume(margin, ZERO)
    facts = Tidying(inside.facts).for_sampling()
    return failing_sample(facts, facts.reduced(flow.derivative(margin)), sign) is not None


def totals(attempt: Attempt, context: Context, flow: Flow) -> list[Tree]:
    """Each compartment, with another if their sum has a linear equation and it has not."""
    found: list[Tree] = []
    names = [*flow.rates]
    for place, x in enumerate(names):
        partners = names[place + 1 :] if not flow.is_affine(flow.rates[x]) else ()
        sums = (("+", x, y) for y in partners if flow.is_affine(flow.rates[x] + flow.rates[y]))
        found.append(next(sums, x))
    return found


def floor(
    attempt: Attempt, context: Context, d: Fraction, sign: Sign, flow: Flow, in_the_limit: bool
) -> Any:
    """The level at which the inflow just makes up for the fastest loss."""
    if shows(context, d, sign):
        return None
    slope, loss = flow.derivative(d), context.ring.fraction(0)
    for x in flow.rates:
        if not d.derivative(x).is_zero:
            rate = -slope.derivative(x) / d.derivative(x)
            loss += rate if not rate.moves and shows(context, rate, NONNEGATIVE) else 0
    inflow = _at_zero(slope, set(range(len(flow.rates))))
    level = inflow / loss if inflow and not inflow.is_zero and not loss.is_zero else d**0
    if not in_the_limit:
        small = context.supposing((d, POSITIVE), (level - d, NONNEGATIVE))
        if not shows(context, level, POSITIVE) or not shows(small, slope, NONNEGATIVE):
            return ["decays", _fastest_loss(context, d, flow).tree]
    return level.tree


def _fastest_loss(context: Context, d: Fraction, flow: Flow) -> Fraction:
    """A polynomial k with d' >= -kd, if each term of d' that may be a loss holds a term of d."""
    ring, slope = context.ring, flow.derivative(d)
    scale, divisors = ring.fraction(slope.bottom), [d]
    for factor, power in irreducible_factors(slope.bottom)[1]:
        if variables_of(factor) & ring.moving:
            scale /= ring.fraction(factor) ** int(power)
            divisors += [ring.fraction(factor)] * int(power)
    k = ring.fraction(0)
    for term in by_monomial(slope.top, variables_of(slope.top)).values():
        loss = -ring.fraction(term) / scale
        if plain_sign(context.facts, loss) <= NONPOSITIVE:
            continue
        for divisor in divisors:
            pieces = by_monomial(divisor.top, ring.moving).values()
            quotients = (loss / ring.fraction(piece, divisor.bottom) for piece in pieces)
            loss = next((q for q in quotients if not variables_of(q.bottom) & ring.moving), loss)
        k += loss
    return k


def bound(
    attempt: Attempt, context: Context, flow: Flow, bounded: Sequence[str], descent: Descent | None
) -> Any:
    left = [x for x in flow.rates if x not in bounded]
    usual = islice(_sums(context, flow, left), MOST_SUMS)
    further = islice(_further_sums(attempt, context, flow, left), MOST_SUMS) if not descent else ()
    answers = chain(
        (_comparison(context, flow, left, weights) for weights in usual),
        _barriers(context, flow, left),
        (_comparison(context, flow, left, weights) for weights in further),
        _beyond_roots(attempt, context, flow, left),
    )
    for answer in answers:
        if answer and not failure(bound_some, context, flow, bounded, descent, answer):
            attempt.totals.append(("+", *(("*", w, x) for x, w in answer[1])))
            return answer
    answer = _proper(attempt, context, left, descent) if descent else None
    if answer and not failure(bound_some, context, flow, bounded, descent, answer):
        return answer
    raise Unmet(
        f"Solutions are not shown to be bounded in {joined(left)}: no total that we tried has a "
        "ceiling" + ", and the function is not proper there" * (descent is not None) + "."
    )


def _sums(context: Context, flow: Flow, left: Sequence[str]) -> Iterator[dict[str, Fraction]]:
    one = context.ring.fraction(1)
    for n in dict.fromkeys([len(left), len(left) - 1, 1, len(left) - 2, 2, len(left) - 3]):
        for chosen in combinations(left, n) if n > 0 else ():
            yield dict.fromkeys(chosen, one)
        if n == 1:
            yield from _exchanges(context, flow, left)


def _exchanges(context: Context, flow: Flow, left: Sequence[str]) -> Iterator[dict[str, Fraction]]:
    """Pairs in which one gains a multiple of what the other loses, as predators do."""
    for giver, taker in permutations(left, 2):
        loss, gain = (flow.rates[x].derivative(giver).derivative(taker) for x in (giver, taker))
        rate = gain if gain.is_zero else -loss / gain
        if not rate.moves and plain_sign(context.facts, rate) == POSITIVE:
            yield {giver: context.ring.fraction(1), taker: rate}


def _further_sums(
    attempt: Attempt, context: Context, flow: Flow, left: Sequence[str]
) -> Iterator[dict[str, Fraction]]:
    """Sums that also hold bounded compartments: a population, with what feeds on it, and others."""
    one, groups = context.ring.fraction(1), populations_among(attempt.statement.model, flow.rates)
    moves = [(a.name, b.name) for a, b, _ in transfers(attempt.statement.model)]

    def onward(giver: str, x: str) -> list[str]:
        return [target for source, target in moves if source == x and target != giver]

    yield from (dict.fromkeys(group, one) for group in groups if {*group} & {*left})
    for pair in _exchanges(context, flow, [*flow.rates]):
        giver, taker = pair
        if taker in left:
            fed = reachable([taker], partial(onward, giver))
            group = next(group for group in groups if giver in group)
            yield dict.fromkeys(group, one) | {x: pair[taker] for x in flow.rates if x in fed}
    for chosen in (chosen for n in (2, 3, 4) for chosen in combinations(flow.rates, n)):
        if {*chosen} & {*left}:
            slope = sum((flow.rates[x] for x in chosen), one * 0)
            if plain_sign(context.facts, slope) <= NONPOSITIVE:
                yield dict.fromkeys(chosen, one)


def _barriers(context: Context, flow: Flow, left: Sequence[str]) -> Iterator[Any]:
    """The level at which a gain such as (1 - x) y turns into a loss."""
    ring = context.ring
    for x, y in permutations(flow.rates, 2):
        gain = flow.rates[x].derivative(y) if x in left else ring.zero
        if not (slope := gain.derivative(x)).is_zero:
            level = ring.variable(x) - gain / slope
            if not level.moves and plain_sign(context.facts, level) == POSITIVE:
                yield ["barrier", [[x, 1]], level.tree, None]


def _beyond_roots(
    attempt: Attempt, context: Context, flow: Flow, left: Sequence[str]
) -> Iterator[Any]:
    """A level past which a population, or one compartment, falls, whatever its growth's degree."""
    ring = context.ring
    everyone = populations_among(attempt.statement.model, flow.rates)
    groups = (group for group in everyone if {*group} & {*left})
    for members in (*groups, *([x] for x in left)):
        slope = sum((flow.rates[x] for x in members), ring.zero)
        level = sum((_last_root(context, slope, x) for x in members), ring.zero)
        if not level.is_zero:
            yield ["barrier", [[x, 1] for x in members], level.tree, None]


def _last_root(context: Context, f: Fraction, x: str) -> Fraction:
    """A guess at a bound on the zeros of ``f``, with every compartment but ``x`` empty."""
    ring = context.ring
    index, level = ring.names.index(x), ring.zero
    alone = _at_zero(f, ring.moving - {index})
    for factor, _ in factored(ring, alone.top)[1] if alone and not alone.is_zero else ():
        *lower, lead = ring.coefficients(factor, index)
        terms = (t for c in lower for t in by_monomial(c, variables_of(c)).values())
        ratios = (ring.fraction(-term, lead) for term in terms)
        level += sum((r for r in ratios if plain_sign(context.facts, r) == POSITIVE), ring.zero)
        level += int(len(lower) > 1)
    return level


def _comparison(
    context: Context, flow: Flow, left: Sequence[str], weights: dict[str, Fraction]
) -> Any:
    ring, facts = context.ring, context.facts
    total = sum((w * ring.variable(x) for x, w in weights.items()), ring.fraction(0))
    slope = constants_only(facts).reduced(flow.derivative(total))
    pairs = [[x, w.tree] for x, w in weights.items()]
    if shows(context, slope, NONPOSITIVE, effort=20):
        return ["comparison", pairs, 0, 0]
    losses = []
    for x, w in weights.items():
        loss = _at_zero(-slope.derivative(x) / w, ring.moving)
        if loss is not None and shows(context, loss, POSITIVE, effort=20):
            losses.append(loss)
    slowest = [a for a in losses if all(plain_sign(facts, b - a) <= NONNEGATIVE for b in losses)]
    if slowest or not losses:
        rate = slowest[0] if slowest else ring.fraction(1)
    else:
        rate = sum((loss**-1 for loss in losses), ring.fraction(0)) ** -1
    ceiling = _ceiling(context, slope + rate * total, left)
    return ceiling and ["comparison", pairs, (ceiling / rate).tree, rate.tree]


def _proper(attempt: Attempt, context: Context, left: Sequence[str], descent: Descent) -> Any:
    """Bound each logarithm by a tangent that takes at most half of the linear growth."""
    ring = context.ring
    below, scales = descent.smooth, []
    for weight, wall in descent.walls:
        x = next(x for x in attempt.statement.compartments if not wall.derivative(x).is_zero)
        growth = _at_zero(descent.smooth.derivative(x) / wall.derivative(x), ring.moving)
        steep = growth is not None and shows(context, growth, POSITIVE)
        scales.append(weight * 2 * len(descent.walls) / growth if growth and steep else weight)
        below -= weight * wall / scales[-1]
    weights = {}
    for x in left:
        growth = _at_zero(below.derivative(x), ring.moving)
        if growth is not None and shows(context, growth, POSITIVE):
            weights[x] = growth
        elif not below.derivative(x).derivative(x).is_zero:
            weights[x] = ring.fraction(1)
    total = sum((w * ring.variable(x) for x, w in weights.items()), ring.fraction(0))
    ceiling = _ceiling(context, total - below, left)
    pairs = [[x, w.tree] for x, w in weights.items()]
    return ceiling and pairs and ["proper", pairs, ceiling.tree, [k.tree for k in scales]]


def _ceiling(context: Context, f: Fraction, left: Sequence[str]) -> Fraction | None:
    """A guess at the largest value of ``f`` as the unbounded compartments vary."""
    ring = context.ring
    free = {ring.names.index(x) for x in left}
    result = _at_zero(f, free)
    if result is not None and variables_of(result.bottom) & ring.moving:
        result = _unsaturated(context, result)
    if result is None:
        return None
    for index in free:
        axis = _at_zero(f, ring.moving - {index})
        if axis is None:
            continue
        above, below = (p.degrees()[index] for p in (axis.top, axis.bottom))
        if above == below > 0:  # It saturates.
            result += ring.fraction(
                *(ring.coefficients(p, index)[-1] for p in (axis.top, axis.bottom))
            )
        elif (above, below) == (2, 0):
            _, b, a = (ring.fraction(c, axis.bottom) for c in ring.coefficients(axis.top, index))
            if plain_sign(context.facts, a) == NEGATIVE:
                result -= b * b / (a * 4)
    gains = [
        ring.fraction(part, result.bottom)
        for part in by_monomial(result.top, ring.moving).values()
        if not variables_of(part) & ring.moving & ring.atoms.keys()
    ]
    return sum((g for g in gains if plain_sign(context.facts, g) not in (NEGATIVE, ZERO)), f * 0)


def _unsaturated(context: Context, f: Fraction) -> Fraction | None:
    """A saturating gain is at most what it would be with no saturation and no losses."""
    ring = context.ring
    least = f.bottom.subs(dict.fromkeys(ring.moving, 0))
    if least.is_zero():
        return None
    terms = (ring.fraction(t, least) for t in by_monomial(f.top, variables_of(f.top)).values())
    return sum((t for t in terms if not plain_sign(context.facts, t) <= NONPOSITIVE), ring.zero)


def _at_zero(f: Fraction, indices: set[int]) -> Fraction | None:
    zeros = dict.fromkeys(indices, 0)
    bottom = f.bottom.subs(zeros)
    return None if bottom.is_zero() else f.ring.fraction(f.top.subs(zeros), bottom)
