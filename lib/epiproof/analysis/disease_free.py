"""The disease-free state: which compartments are empty in it, and how full the others are."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import sympy as sp

from epiproof.analysis.elimination import coefficients, eliminate, essential
from epiproof.analysis.rational import factored, is_zero
from epiproof.analysis.signs import NEGATIVE, POSITIVE, Given, sign_given
from epiproof.analysis.structure import (
    Group,
    alike,
    counters,
    names,
    populations,
    reachable,
    transfers,
)
from epiproof.errors import AnalysisError
from epiproof.model.system import Model
from epiproof.model.terms import Term, term_table


@dataclass(frozen=True)
class Total:
    """The size of a group that the equations leave open."""

    symbol: sp.Symbol
    members: Group
    start: sp.Expr | None
    """The members' starting total, unless a parameter names it. Proofs never use it."""


@dataclass(frozen=True)
class DiseaseFree:
    """The state at which R0 is taken."""

    point: dict[sp.Symbol, sp.Expr]
    """In terms of the parameters and the totals' symbols."""
    totals: tuple[Total, ...]
    emptied: Group
    """Classes that could hold susceptibles at rest, but are taken to be empty."""
    stationary: bool
    """False if a population with no disease grows or shrinks for ever."""

    @property
    def starts(self) -> dict[sp.Symbol, sp.Expr]:
        return {total.symbol: total.start for total in self.totals if total.start is not None}


def disease_free_equilibrium(model: Model) -> dict[sp.Symbol, sp.Expr]:
    """The equilibrium with no infection.

    Where these form a continuum, it is the one with everyone susceptible and the population at
    its starting total, or at a symbol if no start is given.
    """
    state = disease_free(model)
    return {x: value.xreplace(state.starts) for x, value in state.point.items()}


@lru_cache(maxsize=64)
def susceptibles(model: Model) -> Group:
    """The compartments that infection draws on and that are stocked when it is absent."""
    table = term_table(model)
    contacts = [(x, t) for x in table for t in table[x] if t.gain and len(t.needs) > 1]
    contacts = [(x, t) for x, t in contacts if not _is_a_rebate(t, table[x])]
    lost = {(x, t.state) for x in table for t in table[x] if not t.gain}
    drained = {y for x, t in contacts for y in t.needs - {x} if (y, t.state) in lost}
    receivers = {x for x, t in contacts if any((y, t.state) in lost for y in t.needs - {x})}
    partners = {y for x, t in contacts for y in t.needs - {x}}
    candidates = [x for x in table if x in partners and x not in receivers | set(model.infected)]

    # Unlike free virus, these would go on with no help from another population.
    sustained = [
        set(group)
        for group in populations(model)
        if all(not t.needs or t.needs & set(group) for x in group for t in table[x] if t.gain)
    ]

    def stocked(x: sp.Symbol) -> bool:
        sources = [term.needs <= {x} for term in table[x] if term.gain]
        if x not in drained:
            return bool(sources) and all(sources)
        return not sources or (any(sources) and any(x in group for group in sustained))

    found = set(filter(stocked, candidates)) | _hosts(model)
    # In any other population that sustains itself, they are where people end up with no contact.
    for population in [group for group in sustained if not found & group]:
        here = [x for x in candidates if x in drained & population]
        never_ill = [x for x in here if not any(x in onward(model, y) for y in receivers)]
        found.update(_last_stops(model, never_ill or here))
    found |= {x for x in candidates if x in drained and any(x in onward(model, y) for y in found)}
    found = found or set(_last_stops(model, [x for x in candidates if x in drained]))
    return tuple(x for x in table if x in found)


def _is_a_rebate(gain: Term, terms: tuple[Term, ...]) -> bool:
    """Whether a gain only lessens a loss by contact, as e S I² does in -(b - e I) S I."""
    losses = (t for t in terms if not t.gain and len(t.needs) > 1 and t.needs <= gain.needs)
    return any((gain.state / t.state).xreplace({y: 0}) == 0 for t in losses for y in gain.needs)


def onward(model: Model, x: sp.Symbol) -> set[sp.Symbol]:
    """Where those in x can come to be with no contact."""
    moves = [(source, target) for source, target, term in transfers(model) if len(term.needs) == 1]
    return reachable([x], lambda y: (target for source, target in moves if source == y))


def _last_stops(model: Model, among: list[sp.Symbol]) -> list[sp.Symbol]:
    """Those that no one leaves for good, or failing that, leaves for good for another of them."""
    ahead = {x: onward(model, x) for x in model.compartments}
    closed = [x for x in among if all(x in ahead[y] for y in ahead[x])]
    return closed or [x for x in among if all(x in ahead[y] for y in among if y in ahead[x])]


def _hosts(model: Model) -> set[sp.Symbol]:
    """Consumers that are themselves infected: they gain by feeding, and yet are no cases.

    What feeds on them, one for one, has no other source, and gives them nothing by contact.
    """
    table, hosts = term_table(model), set()
    for x, case, term in transfers(model):
        if len(term.needs) < 2 or x in model.infected or not is_one_for_one(model, term):
            continue
        meals = [t for t in table[x] if t.gain and len(t.needs) > 1]
        infectors = term.needs - {x}
        only_source = all(x in t.needs for t in table[case] if t.gain and len(t.needs) > 1)
        feeds = meals and all(x in t.needs and not t.needs & {case, *infectors} for t in meals)
        if feeds and only_source and not any(is_one_for_one(model, t, shares=False) for t in meals):
            hosts.add(x)
    return hosts


def is_one_for_one(model: Model, gain: Term, shares: bool = True) -> bool:
    """Whether all that is gained is lost elsewhere, as in infection and not in feeding or birth.

    With ``shares``, more may be lost than is gained, if the constraints say that it is.
    """
    terms = (term for row in term_table(model).values() for term in row if term.state == gain.state)
    net = sp.Add(*(t.coefficient for t in terms if alike(t.coefficient, gain.coefficient)))
    return is_zero(net) or (shares and (sign_given(net, model.constraints) or POSITIVE)[0] <= 0)


def _divisors(model: Model) -> set[sp.Symbol]:
    """A compartment that is by itself a divisor, such as a total with its own equation."""
    powers = (power for rate in model.rates.values() for power in rate.atoms(sp.Pow))
    return {power.base for power in powers if power.base in model.rates and power.exp.is_negative}


def staying_empty(model: Model, among: set[sp.Symbol]) -> set[sp.Symbol]:
    """The largest part of a set that stays empty once it is empty."""
    table, zero = term_table(model), dict.fromkeys(among, sp.S.Zero)
    filled = {
        x
        for x in among
        if sp.Add(*(t.value.xreplace(zero) for t in table[x] if not t.needs & among)) != 0
    }
    return staying_empty(model, among - filled) if filled else among


@lru_cache(maxsize=64)
def empty_compartments(model: Model) -> Group:
    """The largest set, susceptibles apart, that stays empty once it is empty."""
    table = term_table(model)
    empty = staying_empty(model, set(table) - {*susceptibles(model), *_divisors(model)})
    if stray := [x for x in model.infected if x not in empty]:
        raise AnalysisError(
            f"There is no disease-free state: {names(stray)} would fill even with no infection."
        )
    if not empty:
        raise AnalysisError("There is no disease-free state: no compartment can stay empty.")
    return tuple(x for x in table if x in empty)


@lru_cache(maxsize=64)
def disease_free(model: Model) -> DiseaseFree:
    """The disease-free state, with any total that the equations leave open kept as a symbol."""
    zero = dict.fromkeys([*empty_compartments(model), *counters(model)], sp.S.Zero)
    primary = susceptibles(model)
    others = [x for x in model.compartments if x not in zero and x not in primary]
    unknowns = sorted([*others, *reversed(primary)], key=lambda x: x in _divisors(model))
    rates = {x: model.rates[x].xreplace(zero) for x in unknowns}
    if any(rate.has(sp.nan, sp.zoo) for rate in rates.values()):
        raise AnalysisError("The equations divide by zero at the disease-free state.")
    # S' = (b - mu) S has no positive rest point, yet its outbreaks still have a threshold.
    drifting = [x for x in primary if rates[x] != 0 and _proportional(rates[x], x)]
    drifting = [x for x in drifting if not any(rates[y].has(x) for y in primary if y != x)]
    fed = {y for y in others if any(rates[y].has(x) for x in drifting)}
    fed = reachable(fed, lambda y: (z for z in others if rates[z].has(y)))
    zero |= dict.fromkeys(fed, sp.S.Zero)
    settling = [rate.xreplace(zero) for x, rate in rates.items() if x not in {*drifting, *fed}]
    solution = _solve(settling, [x for x in unknowns if x not in fed], model)
    point = {x: zero.get(x, solution.get(x, x)) for x in model.compartments}
    free = [x for x in model.compartments if point[x] == x]
    totals = _totals(model, free, point)
    scale = {x: _share_of(total, x, point) for x, total in totals.items()}
    point = {x: factored(value.xreplace(scale)) for x, value in point.items()}
    if any(value.free_symbols & set(point) for value in point.values()):
        raise AnalysisError("The disease-free states form a curve, and we cannot choose one.")
    if primary and all(point[x] == 0 for x in primary):
        raise AnalysisError(
            "Without the disease the only state at rest has no susceptibles, so there is no R0. "
            "If the population grows or shrinks for ever, write the model in proportions."
        )
    emptied = tuple(x for x in free if x not in totals)
    return DiseaseFree(point, tuple(totals.values()), emptied, stationary=not drifting)


def _share_of(total: Total, x: sp.Symbol, point: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The value of the free compartment x at which the members add up to the total."""
    parts = coefficients(
        (sp.Add(*(point[y] for y in total.members)) - total.symbol).as_numer_denom()[0], x
    )
    if parts is None or len(parts) != 2:
        raise AnalysisError("The disease-free states form a curve, and we cannot choose one.")
    return -parts[0] / parts[1]


def _proportional(rate: sp.Expr, x: sp.Symbol) -> bool:
    parts = coefficients(rate, x)
    return parts is not None and len(parts) == 2 and parts[0] == 0


def _solve(
    rates: list[sp.Expr], unknowns: list[sp.Symbol], model: Model
) -> dict[sp.Symbol, sp.Expr]:
    """The rest point, taking the populated one where there is also an empty one."""
    given = model.constraints
    positive = {x: sp.Dummy(x.name, positive=True) for x in unknowns}
    back = {dummy: x for x, dummy in positive.items()}
    for signs in (positive, {}):
        equations = [rate.xreplace(signs) for rate in rates]
        found = eliminate(equations, [signs.get(x, x) for x in unknowns], given, force=True)
        if not found.remaining and (not signs or 0 not in found.solution.values()):
            return {back.get(x, x): value.xreplace(back) for x, value in found.solution.items()}
        left = found.remaining
        if signs and (root := _positive_root(left, given) or _largest_root(left, given)):
            solution = {x: value.xreplace(root) for x, value in found.solution.items()} | root
            return {back[x]: value.xreplace(back) for x, value in solution.items()}
    # Last, allow slopes that vanish only for special parameter values, such as b - mu.
    equations = [essential(rate.xreplace(positive), given) for rate in rates]
    if all(len(coefficients(e, x) or ()) in (1, 2) for e in equations if e for x in back):
        roots = sp.solve([e.xreplace(back) for e in equations], unknowns, dict=True, check=False)
        if len(roots) == 1:
            return dict(roots[0])
    raise AnalysisError("No disease-free equilibrium was found in closed form.")


def _positive_root(equations: tuple[sp.Expr, ...], given: Given) -> dict[sp.Symbol, sp.Expr]:
    """For quadratics in one unknown each, whose end coefficients differ in sign; else nothing."""
    roots = {}
    for equation in equations:
        unknowns = list(equation.atoms(sp.Dummy))
        parts = coefficients(equation, unknowns[0]) if len(unknowns) == 1 else None
        if not parts or len(parts) != 3 or unknowns[0] in roots:
            return {}
        c, b, a = parts if sign_given(parts[2], given) == POSITIVE else (-part for part in parts)
        if sign_given(a, given) != POSITIVE or sign_given(c, given) != NEGATIVE:
            return {}
        roots[unknowns[0]] = (sp.sqrt(b**2 - 4 * a * c) - b) / (2 * a)
    return roots


def _largest_root(equations: tuple[sp.Expr, ...], given: Given) -> dict[sp.Symbol, sp.Expr]:
    """A host with an Allee effect rests at its threshold or at its capacity. This is the second."""
    unknowns = [*sp.Tuple(*equations).atoms(sp.Dummy)]
    if len(equations) != 1 or len(unknowns) != 1:
        return {}
    (x,) = unknowns
    factors = (f.as_base_exp()[0] for f in sp.Mul.make_args(factored(equations[0])) if f.has(x))
    lines = [coefficients(factor, x) or () for factor in factors]
    roots = [factored(-line[0] / line[1]) for line in lines if len(line) == 2]
    if len(roots) < max(len(lines), 2):
        return {}
    for root in roots:
        if all(sign_given(root - other, given) == POSITIVE for other in roots if other != root):
            return {x: root}
    levels = " or at ".join(sorted(map(str, roots)))
    raise AnalysisError(
        f"Without the disease {x.name} may rest at {levels}. "
        "Add a constraint that says which is larger."
    )


def _totals(
    model: Model, free: list[sp.Symbol], point: dict[sp.Symbol, sp.Expr]
) -> dict[sp.Symbol, Total]:
    groups: dict[sp.Symbol, Group] = {}
    for population in populations(model):
        here = [x for x in free if x in population]
        # A second class that only former cases enter is taken to be empty.
        fresh = [x for x in here if not any(t.gain for t in term_table(model)[x])]
        kept = [x for x in here if x in (fresh or _last_stops(model, here)[:1])]
        for x in here:
            if x in kept:
                groups[x] = _people(model, population, x) if len(kept) == 1 else (x,)
            else:
                point.update({y: value.xreplace({x: sp.S.Zero}) for y, value in point.items()})
    return {x: _total(model, x, members, len(groups) == 1) for x, members in groups.items()}


def _people(model: Model, population: Group, susceptible: sp.Symbol) -> Group:
    """The population less any virus or tally of cases, which would make its total rise."""
    others = [x for x in reversed(population) if x != susceptible]
    for size in range(3):
        for dropped in combinations(others, size):
            members = tuple(x for x in population if x not in dropped)
            change = sp.Add(*(model.rates[x] for x in members))
            if (sign_given(change, model.constraints) or POSITIVE)[0] <= 0:
                return members
    return population


def _total(model: Model, x: sp.Symbol, members: Group, alone: bool) -> Total:
    start = sp.Add(*(model.start.get(y, sp.S.Zero) for y in members)) or None
    divisors = {
        factor.base
        for term in term_table(model)[x]
        for factor in sp.Mul.make_args(term.coefficient)
        if factor.is_Pow and factor.exp == -1
    }
    for size in model.parameters:
        named = size.name == "N" if alone else size.name == f"N{x.name[1:]}"
        # A divisor with the value of the starting total is that total, whatever it is called.
        given = start is not None and model.values.get(size) == start.xreplace(model.values)
        if size in divisors and (given or (named and (start is None or size not in model.values))):
            return Total(size, members, None)
    name = "N_0" if alone else f"N_{x.name.removeprefix('S_')}"
    while name in {y.name for y in (*model.parameters, *model.compartments)}:
        name += "_0"
    return Total(sp.Symbol(name, positive=True), members, start)
