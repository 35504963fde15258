"""Sort a model's statements by what each declares, and build their expressions."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import sympy as sp
from lark import Token

from epiproof.model import limits
from epiproof.model.expressions import Builder
from epiproof.model.names import Vocabulary, canonical, is_prose
from epiproof.model.statements import (
    Node,
    Statement,
    bare_factors,
    is_token,
    lone_word,
    name_of,
    spelling,
    words,
)


class Entry(NamedTuple):
    expr: sp.Expr
    statement: Statement


class Bound(NamedTuple):
    low: sp.Expr
    high: sp.Expr
    strict: bool
    statement: Statement


@dataclass
class Declarations:
    """What the statements say, in symbols that have no sign yet."""

    equations: dict[sp.Symbol, Entry] = field(default_factory=dict)
    assignments: dict[sp.Symbol, Entry] = field(default_factory=dict)
    """Values and definitions."""
    starts: dict[sp.Symbol, Entry] = field(default_factory=dict)
    bounds: list[Bound] = field(default_factory=list)
    mentions: dict[sp.Symbol, None] = field(default_factory=dict)
    """Every name, in the order of writing."""

    def symbol(self, name: str) -> sp.Symbol:
        self.mentions[sp.Symbol(name)] = None
        return sp.Symbol(name)


class _Head(NamedTuple):
    kind: str
    name: str
    body: Node
    statement: Statement


def declare(statements: list[Statement], warnings: list[str]) -> Declarations:
    primed = {
        name_of(word)
        for statement in statements
        for word in words(*statement.sides[1:])
        if "'" in spelling(word)
    }
    heads = [head for statement in statements for head in _heads(statement, primed)]
    compartments = {head.name for head in heads if head.kind == "equations"}
    if len(compartments) > limits.COMPARTMENTS:
        raise statements[0].error(f"the limit is {limits.COMPARTMENTS} compartments.")
    constraints = [s for s in statements if set(s.relations) != {"="} and not _bounds_start(s)]
    vocabulary = _vocabulary(heads, constraints, compartments)
    found = Declarations()

    def build(statement: Statement, side: Node, starts: bool = False) -> sp.Expr:
        builder = Builder(statement, vocabulary, found.symbol, compartments, warnings, starts)
        return builder.build(side)

    for kind, name, body, statement in sorted(heads, key=lambda head: head.kind != "equations"):
        entries, symbol = getattr(found, kind), sp.Symbol(name)
        entry = Entry(build(statement, body, starts=kind == "starts"), statement)
        if name == "t":
            raise statement.error("t is the time, and cannot be given an equation or a value.")
        if kind == "starts" and name not in compartments:
            raise statement.error(f"{name} has a starting value, but no differential equation.")
        if kind == "assignments" and name in compartments:
            raise statement.error(
                f"{name} has a differential equation on line"
                f" {found.equations[symbol].statement.line}. A start is written {name}(0) = ..."
            )
        if entries.setdefault(symbol, entry).expr != entry.expr:
            raise statement.error(
                f"{name} is given twice: here and on line {entries[symbol].statement.line}."
                " Keep one of them."
            )
    for statement in constraints:
        sides = [build(statement, side) for side in statement.sides]
        for relation, (left, right) in zip(statement.relations, pairwise(sides), strict=True):
            if relation != "=":
                low, high = (left, right) if relation[0] == "<" else (right, left)
                found.bounds.append(Bound(low, high, len(relation) == 1, statement))
    if doubtful := sorted(set(map(canonical, vocabulary.doubtful))):
        warnings.append(
            f"Each of these is read as one parameter: {', '.join(doubtful)}."
            " If one is a product, put spaces between its factors."
        )
    return found


def _heads(statement: Statement, primed: set[str]) -> list[_Head]:
    """What a statement gives an equation, a value, a definition or a start to."""
    relations, sides = statement.relations, statement.sides
    count = next((i for i, sign in enumerate(relations) if sign != "="), len(relations))
    if "=" in relations[count:]:
        raise statement.error("write the value and the constraint on separate lines.")
    if count == 0:
        return []
    *targets, body = sides[: count + 1]
    is_total = any(is_token(child, "SIGN") for child in targets[0].children[1:])
    if count == 1 and is_total and lone_word(body):
        targets, body = [body], targets[0]  # S + I + R = N
    heads = []
    for target in targets:
        word = lone_word(target)
        if word is None:
            raise statement.error(
                "the left of '=' must be one derivative, such as dS/dt, one name, or a start such"
                " as S(0).",
                target,
            )
        written = spelling(word)
        if written.count("'") > 1:
            raise statement.error("only first derivatives are allowed.", target)
        if "(0)" in word.children:
            heads.append(_Head("starts", name_of(word), body, statement))
        elif "'" in written and (words(body) or name_of(word) not in primed):
            heads.append(_Head("equations", canonical(written.replace("'", "")), body, statement))
        else:
            heads.append(_Head("assignments", name_of(word), body, statement))
    return heads


def _bounds_start(statement: Statement) -> bool:
    """Whether this is ``S(0) >= 0`` or the like, which every check assumes already."""
    return any("(0)" in word.children for word in words(*statement.sides))


def _vocabulary(
    heads: list[_Head], constraints: list[Statement], compartments: set[str]
) -> Vocabulary:
    bodies = [(head.body, head.statement) for head in heads]
    bodies += [(side, statement) for statement in constraints for side in statement.sides]
    bounded = (lone_word(side) for statement in constraints for side in statement.sides)
    known = {head.name for head in heads} | {name_of(word) for word in bounded if word}
    defined = {head.name for head in heads if head.kind == "assignments" and words(head.body)}
    products = [node.children for body, _ in bodies for node in body.find_data("product")]
    spaced = any(
        not isinstance(left, Token) and not isinstance(right, Token) and left.data != "number"
        for product in products
        for left, right in pairwise(product)
    )
    starred = not spaced and any(is_token(x, "TIMES") for product in products for x in product)
    used = [
        (spelling(word), statement.latex)
        for body, statement in bodies
        for word in words(body)
        if not statement.text.chars.startswith("e^", word.meta.start_pos)
    ]
    counts = Counter(word for word, _ in used)
    for head in heads:
        _refuse_units(head, known, counts)
    vocabulary = Vocabulary(compartments | defined, known, starred)
    for product in (node for body, _ in bodies for node in body.find_data("product") if starred):
        factors, inner = bare_factors(product)
        for compartment in compartments.intersection(map(name_of, factors)):
            vocabulary.learn_subscripted(map(spelling, factors + inner), compartment)
    vocabulary.learn(used)
    return vocabulary


def _refuse_units(head: _Head, known: set[str], counts: Counter[str]) -> None:
    """``β = 0.5 per day`` must not define β from two new parameters."""
    text = head.statement.text.chars
    if head.kind == "equations" or not re.match(r"[\d.]", text[head.body.meta.start_pos]):
        return
    for word in words(head.body):
        written = spelling(word)
        unit = re.fullmatch("(day|week|month|year|yr|hour)s?", written)
        if name_of(word) not in known and (unit or (is_prose(written) and counts[written] < 2)):
            cause = f"'{written}' is not a name in the model. Put units and remarks after a #."
            raise head.statement.error(cause, word)
