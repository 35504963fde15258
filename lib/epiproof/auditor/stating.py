"""An audit's guesses, written into statements, so that the checker takes none of them on trust."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import sympy as sp

from epiproof.analysis.disease_free import Total, disease_free
from epiproof.analysis.finding.adviser import advised
from epiproof.analysis.finding.attempt import Attempt, unchecked
from epiproof.analysis.finding.samples import failing_sample
from epiproof.analysis.infection import linearisation
from epiproof.analysis.rational import is_zero
from epiproof.analysis.reproduction import general_next_generation
from epiproof.analysis.signs import POSITIVE, sign_given
from epiproof.analysis.structure import Group
from epiproof.claims.proof_files import read_back
from epiproof.model.system import Model
from epiproof.model.terms import term_table
from epiproof.notation.fractions import evident_bounds
from epiproof.proof import facts
from epiproof.proof.checker import meet_hypotheses
from epiproof.proof.statements import Statement
from epiproof.proof.trees import Tree, tree_of


@lru_cache(maxsize=16)
def equations_alone(model: Model) -> Model:
    """The model as a proof file gives it, with no values and no start to sway a verdict."""
    return read_back(replace(model, values={}, start={}))


def sum_of(members: Group) -> Tree:
    return ("+", *(x.name for x in members)) if len(members) > 1 else members[0].name


def change_of(model: Model, total: Total) -> sp.Expr:
    return sp.Add(*(model.rates[x] for x in total.members))


def is_conserved(model: Model, total: Total) -> bool:
    return is_zero(change_of(model, total))


def all_conserved(model: Model) -> bool:
    """Whether each total that R0 is taken at is constant, so that an equilibrium has one R0."""
    return all(is_conserved(model, total) for total in disease_free(model).totals)


@lru_cache(maxsize=256)
def about_r0(model: Model, kind: str, totals: bool = True) -> Statement:
    """With ``totals``, it speaks only of states with the totals that R0 is taken at."""
    general_next_generation(model).closed_form  # noqa: B018  (raises if there is no R0)
    state, split = disease_free(model), linearisation(model)
    unknowns = [total.symbol for total in state.totals if total.symbol not in model.parameters]
    # A level that is a surd is named, and tied down by its equation.
    surds = [x for x, value in state.point.items() if is_a_surd(value)]
    levels = {x: sp.Symbol(f"{x.name}^0", positive=True) for x in surds}
    point = state.point | levels
    unknowns += levels.values()
    given = [(">", x.name, 0) for x in unknowns]
    given += [("==", tree_of(model.rates[x].xreplace(point)), 0) for x in surds]
    starts = []
    for total in state.totals if totals else ():
        change, members = change_of(model, total), sum_of(total.members)
        if is_zero(change):
            starts.append(("==", members, total.symbol.name))
        elif kind == "extinction" and (sign_given(change, model.constraints) or POSITIVE)[0] <= 0:
            starts.append(("<=", members, total.symbol.name))
    statement = Statement(
        model,
        kind,
        given=tuple(given),
        unknowns=tuple(x.name for x in unknowns),
        point=tuple((x.name, tree_of(point[x])) for x in model.compartments),
        starts=tuple(starts),
        split=tuple((x.name, tree_of(_new_infections(model, kind, x))) for x in split.infected),
        radius=1 if kind == "reproduction_number" else (),
    )
    gains = [] if surds else [entry for (x, y), entry in split.F.items() if x != y]
    provisos = _where_r0_is_defined(statement, [*point.values(), *gains])
    return replace(statement, given=(*given, *provisos))


def is_a_surd(value: sp.Expr) -> bool:
    return any(not power.exp.is_Integer for power in value.atoms(sp.Pow))


def _where_r0_is_defined(statement: Statement, values: Iterable[sp.Expr]) -> list[Tree]:
    """Provisos for those coordinates, and entries of F, that are seen to turn negative.

    A fraction's missing bound is not brought in by this door: only the user may assume that.
    """
    model, given = statement.model, statement.model.constraints
    doubtful = [value for value in values if sign_given(value, given) is None]
    if not doubtful or statement.kind == "reproduction_number" or evident_bounds(model):
        return []
    context = advised(Attempt(statement))
    meet_hypotheses(context, statement, context.assume)
    provisos = []
    for value in doubtful:
        # Its factors of known sign would only clutter the statement.
        factors = (x for x in sp.Mul.make_args(value) if sign_given(x, given) != POSITIVE)
        margin = unchecked(context, tree := tree_of(sp.Mul(*factors)))
        if failing_sample(context.facts, margin, facts.NONNEGATIVE):
            context.assume(margin, facts.POSITIVE)
            provisos.append((">", tree, 0))
    return provisos


def _new_infections(model: Model, kind: str, x: sp.Symbol) -> sp.Expr:
    """A negative piece that may outweigh the rest counts as an exit. The threshold is the same."""
    split = linearisation(model)
    own = split.F.get((x, x), sp.S.Zero)
    if kind == "reproduction_number" or sign_given(own, model.constraints) is not None:
        return split.new[x]
    losses = {term.value for term in term_table(model)[x] if not term.gain}
    return sp.Add(*(term for term in sp.Add.make_args(split.new[x]) if term not in losses))
