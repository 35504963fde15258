"""Which compartments are linked to which: transfers, populations and the blocks of a matrix."""

from collections.abc import Callable, Container, Iterable, Sequence
from functools import lru_cache
from typing import TypeVar

import sympy as sp
from sympy.utilities.iterables import connected_components, strongly_connected_components

from epiproof.model.system import Model
from epiproof.model.terms import Term, term_table

Node = TypeVar("Node")
Group = tuple[sp.Symbol, ...]
Entries = dict[tuple[sp.Symbol, sp.Symbol], sp.Expr]
"""The non-zero entries of a matrix, by row and column."""


@lru_cache(maxsize=64)
def transfers(model: Model) -> tuple[tuple[sp.Symbol, sp.Symbol, Term], ...]:
    """Each gain that another compartment loses: its source, its target and the gain."""
    table = term_table(model)
    losses: dict[tuple[sp.Symbol, sp.Expr], list[sp.Expr]] = {}
    for x, terms in table.items():
        for term in terms:
            if not term.gain:
                losses.setdefault((x, term.state), []).append(-term.coefficient)
    return tuple(
        (source, target, term)
        for target, terms in table.items()
        for term in terms
        for source in model.compartments
        if term.gain and source != target and source in term.needs
        if any(alike(term.coefficient, lost) for lost in losses.get((source, term.state), ()))
    )


def alike(one: sp.Expr, other: sp.Expr) -> bool:
    """Whether two coefficients could be shares of one rate."""
    return bool(one.free_symbols & other.free_symbols) or (one.is_number and other.is_number)


@lru_cache(maxsize=64)
def populations(model: Model) -> tuple[tuple[sp.Symbol, ...], ...]:
    """The groups of compartments that transfers join, such as hosts and vectors."""
    links = [(source, target) for source, target, _ in transfers(model)]
    groups = connected_components((list(model.compartments), links))
    return tuple(tuple(x for x in model.compartments if x in group) for group in groups)


def populations_among(model: Model, kept: Container[str]) -> list[list[str]]:
    """Each population by name, with only the members that are kept."""
    return [[x.name for x in group if x.name in kept] for group in populations(model)]


def counters(model: Model) -> tuple[sp.Symbol, ...]:
    """Compartments on which no rate depends, such as a running total of deaths."""
    used = set().union(*(rate.free_symbols for rate in model.rates.values()))
    return tuple(x for x in model.compartments if x not in used)


def reachable(starts: Iterable[Node], neighbours: Callable[[Node], Iterable[Node]]) -> set[Node]:
    """The starts, and all that can be reached from them."""
    found = set(starts)
    pending = list(found)
    while pending:
        new = set(neighbours(pending.pop())) - found
        found |= new
        pending += new
    return found


def blocks(order: Sequence[sp.Symbol], entries: Entries) -> list[tuple[sp.Symbol, ...]]:
    """The irreducible diagonal blocks of a matrix."""
    links = [(x, y) for x, y in entries if x in order and y in order]
    found = strongly_connected_components((list(order), links))
    return [tuple(x for x in order if x in block) for block in found]


def dense(entries: Entries, order: Sequence[sp.Symbol]) -> sp.Matrix:
    return sp.Matrix([[entries.get((x, y), 0) for y in order] for x in order])


def names(symbols: Iterable[sp.Symbol]) -> str:
    return ", ".join(x.name for x in symbols)
