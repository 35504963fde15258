"""Parse a model's lines into statements."""

import re
import unicodedata
from collections.abc import Container
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import resources
from itertools import accumulate
from typing import Any

from lark import Lark, Token, Tree, UnexpectedInput

from epiproof.model import limits
from epiproof.notation.lettering import known_superscripts
from epiproof.notation.lines import is_remark, logical_lines, separate, trim
from epiproof.notation.names import WORD, canonical
from epiproof.notation.pasted import LOST_BAR, is_pasted
from epiproof.notation.remarks import without_prose
from epiproof.notation.source import Text
from epiproof.notation.switches import refuse_switch
from epiproof.notation.typography import normalise

Node = Tree[Any]

INFECTED = r"(?i:infected(?: compartments?| classes)?)(?: ?:|(?: ?=| )(?=[\w, ]+$))"
CODE = r"^(?:import \w|class \w+ ?[(:]|return\b.*[,(]|[a-z_][\w.]{2,}\(.*\)$)|__\w+__"
ARGUMENT = rf"{WORD}(?:\(t\))?"
DEFINITION = r"(?:^|[,;:]|\b[a-z]{2,} ) ?"
DEFINITION += rf"({WORD}) ?[(\[](?!t\)){ARGUMENT}(?:, ?{ARGUMENT})*[)\]] ?="


@dataclass(frozen=True, eq=False)
class Statement:
    """Expressions joined by ``=`` or by inequalities."""

    sides: tuple[Node, ...]
    relations: tuple[str, ...]
    text: Text
    """The line that it stands on, which the positions in its trees refer to."""

    @property
    def position(self) -> int:
        return self.sides[0].meta.start_pos

    @property
    def line(self) -> int:
        return self.text.line(self.position)

    @cached_property
    def latex(self) -> bool:
        start = self.text.written.rfind("\n", 0, self.text.origin(0)) + 1
        end = self.text.origin(len(self.text.chars) - 1)
        return bool(re.search(r"[\\&]", self.text.written[start:end]))

    @property
    def comment(self) -> str:
        rest = self.text.written[self.text.origin(len(self.text.chars) - 1) :].partition("\n")[0]
        found = re.search(r"(?:#|(?<![\d\\])%)[#%]*(.*)", rest)
        return found[1].strip() if found else ""

    def error(self, cause: str, at: Node | None = None) -> Exception:
        return self.text.error(cause, self.position if at is None else at.meta.start_pos)


def lone_word(side: Node) -> Node | None:
    """The word that is the whole of ``side``, if there is one."""
    while side.data in ("sum", "product", "group") and len(side.children) == 1:
        side = side.children[0]
    return side if side.data == "word" else None


def words(*sides: Node) -> list[Node]:
    found = [word for side in sides for word in side.find_data("word")]
    return sorted(found, key=lambda word: word.meta.start_pos)


def spelling(leaf: Node) -> str:
    return str(leaf.children[0])


def bare_factors(product: Node) -> tuple[list[Node], list[Node]]:
    """The words that are factors of a product, and those that are terms of one of its brackets."""
    children = product.children
    factors = [
        child
        for index, child in enumerate(children)
        if isinstance(child, Tree) and not is_token(children[index - 1], "OVER")
    ]
    inner: list[Node] = []
    for group in (factor for factor in factors if factor.data == "group"):
        terms = [term for term in group.children[0].children if isinstance(term, Tree)]
        if all(map(words, terms)):  # The I of (1 + αI) I is plainly a factor.
            inner += filter(None, map(lone_word, terms))
    return [factor for factor in factors if factor.data == "word"], inner


def name_of(word: Node) -> str:
    return canonical(spelling(word))


def read_statements(
    text: Text, warnings: list[str]
) -> tuple[list[Statement], dict[str, list[Text]]]:
    """The statements of a normalised text, and the names in its ``infected:`` and ``ids:``."""
    statements: list[Statement] = []
    lists: dict[str, list[Text]] = {"infected": [], "ids": []}
    heads = re.findall(rf"({WORD}) ?(?:\([\w, ]+\))? ?[=<>]", text.chars)
    declared = {canonical(x.replace("'", "")) for x in heads}
    functions = set(map(canonical, re.findall(DEFINITION, text.chars, re.MULTILINE)))
    functions -= {canonical(x.replace("'", "")) for x in heads if "'" in x}
    used = set(re.findall(r"(?<=[-+*/(] )\w+|(?<=[-*/(])\w+|\w+(?=[*/])", text.chars))
    for line in logical_lines(text):
        line.refuse(CODE if "=" not in line.chars else r"__\w+__", "syntax error: this is code.")
        heading = re.match(f"(ids:)|{INFECTED}", line.chars)
        if heading and not (heading[0].endswith("=") and heading[0].strip(" =") in used):
            names = line[heading.end() :].sub(r"\(t\)|\band\b", " ")
            listed = [names[slice(*m.span())] for m in re.finditer(rf"{WORD}|\d+", names.chars)]
            lists["ids" if heading[1] else "infected"] += listed
        elif not is_remark(line, heading=not statements, warnings=warnings):
            line = trim(line.sub(r"^[A-Za-z][A-Za-z ]{3,40}:(?=.*[=<>])", ""))
            line = without_prose(line, declared, warnings)
            refuse_switch(line, declared)
            statements += _share_bounds(_parse(_with_calls(separate(line), functions, declared)))
    return statements, lists


def _with_calls(line: Text, functions: set[str], declared: set[str]) -> Text:
    """Mark each use of a defined function, which may end a run-together word, as in βSh(I)."""

    def marked(found: re.Match[str]) -> str:
        word = found[0]
        cuts = [m.start() for m in re.finditer(r"(?<![a-z_{])|(?<=[a-z])(?=[A-Z])", word)]
        for cut in cuts[:1] if canonical(word) in declared else cuts:
            if canonical(word[cut:]) in functions:
                return f"{word[:cut]} \\call {word[cut:]}"
        return word

    return line.sub(rf"(?<!\\){WORD}(?= ?[(\[](?!t\)))", marked) if functions else line


def read_expression(text: Text, known: Container[str] = ()) -> Statement:
    """One expression, which may follow a name and ``=``, as in ``R_0 = β/γ``."""
    text = known_superscripts(normalise(text), known)
    first, *others = _parse(trim(text.sub(r"\s+", " ").sub("^[^=<>]{0,40}=", "")))
    if others or first.relations:
        raise (others or [first])[0].error("one expression was expected.")
    return first


@cache
def _parser() -> Lark:
    grammar = (resources.files("epiproof.notation") / "notation.lark").read_text(encoding="utf-8")
    grammar += f"WORD: /{WORD}/\n"
    return Lark(grammar, parser="lalr", start="line", propagate_positions=True)


def _parse(line: Text) -> list[Statement]:
    opened: list[int] = []
    for bracket in re.finditer(r"[(\[{]|([)\]}])", line.chars):
        if not bracket[1]:
            opened.append(bracket.start())
        elif not opened or line.chars[opened.pop()] + bracket[1] not in ("()", "[]", "{}"):
            raise _unmatched(line, bracket.start())
        if len(opened) > limits.NESTING:
            cause = f"brackets are nested more than {limits.NESTING} deep, which is the limit."
            raise line.error(cause, bracket.start())
    if opened:
        raise _unmatched(line, opened[-1])
    try:
        tree = _parser().parse(line.chars)
    except UnexpectedInput as error:
        at_end = getattr(getattr(error, "token", None), "type", "") == "$END"
        position = len(line.chars) if at_end else error.pos_in_stream or 0
        raise line.error(f"syntax error: {_explain(line.chars[position:])}", position) from None
    depths: dict[int, int] = {}
    for node in tree.iter_subtrees():
        depths[id(node)] = 1 + max((depths.get(id(child), 0) for child in node.children), default=0)
        if depths[id(node)] > 4 * limits.NESTING + 8:
            cause = f"this is nested more than {limits.NESTING} deep, which is the limit."
            raise line.error(cause, node.meta.start_pos)
    parts: list[list[Any]] = [node.children for node in tree.children if isinstance(node, Tree)]
    return [Statement(tuple(part[::2]), tuple(map(str, part[1::2])), line) for part in parts]


def _unmatched(line: Text, index: int) -> Exception:
    """The error for a bracket with no partner in its statement, which may have one elsewhere."""
    bracket = line.chars[index]
    pair = next(pair for pair in ("()", "[]", "{}") if bracket in pair)
    is_opening, at = bracket == pair[0], line.origin(index)
    rest = line.written[at:] if is_opening else line.written[: at + 1][::-1]
    depths = accumulate((c == bracket) - (c != bracket) if c in pair else 0 for c in rest)
    distance = next((i for i, depth in enumerate(depths) if i and not depth), None)
    if distance is None or rest[0] != bracket:
        cause = "is never closed" if is_opening else "has no bracket to close"
        return line.error(f"this '{bracket}' {cause}.", index)
    partner = at + distance if is_opening else at - distance
    before = line.written[:partner].split("\n")
    if re.search(r"#|(?<!\\)%", before[-1]):
        cause = "which is in a comment, since # and % start one"
    elif line.origin(0) <= partner <= line.origin(len(line.chars)):
        cause = "but a bracket between them is unmatched"
    else:
        cause = "which is not part of the same statement. Give each equation a line, with no block"
    return line.error(f"this '{bracket}' has its partner on line {len(before)}, {cause}.", index)


def _explain(rest: str) -> str:
    if not rest:
        return "the line ends before the expression does."
    if command := re.match(r"\\[A-Za-z]+", rest):
        return f"the LaTeX command {command[0]} is not part of the notation."
    if rest[0] in "?\ufffd":
        return "a character was lost when the file was saved. Save it as UTF-8."
    if not rest[0].isascii() or not rest[0].isprintable():
        return f"{rest[0]!r} ({unicodedata.name(rest[0], 'no name').lower()}) is not expected here."
    return f"'{rest[0]}' is not expected here."


def _share_bounds(statements: list[Statement]) -> list[Statement]:
    """Read ``a, b > 0`` and ``0 < p, q < 1`` as bounds on each name in the list."""
    done: list[Statement] = []
    index = 0
    while index < len(statements):
        first = last = statements[index]
        end = index
        if not first.relations or (len(first.sides) == 2 and _is_open_bound(first)):
            later = (i for i in range(index + 1, len(statements)) if statements[i].relations)
            end = next(later, len(statements) - 1)
            last = statements[end]
        listed = [first.sides[-1], *(s.sides[0] for s in statements[index + 1 : end + 1])]
        bounds = first.relations + last.relations
        closes = len(last.sides) <= 2 and not words(*last.sides[1:]) and "=" not in bounds
        if end > index and bounds and closes and all(map(lone_word, listed)) and (
            len({relation[0] for relation in bounds}) == 1
        ):  # fmt: skip
            done += [
                Statement((*first.sides[:-1], name, *last.sides[1:]), bounds, first.text)
                for name in listed
            ]
            index = end + 1
        elif first.relations:
            done.append(first)
            index += 1
        elif is_pasted(first.text.written):
            raise first.error(
                f"this line has no '=', so it seems that {LOST_BAR}. Write each equation on one"
                " line, and each fraction as (numerator)/(denominator)."
            )
        else:
            raise first.error(
                "syntax error: this is not an equation, a value or a constraint. Is an '=' missing?"
                " If it is a wrapped line, or a fraction that has lost its bar, join it to the line"
                " above with an operator. A comment starts with #."
            )
    return done


def _is_open_bound(statement: Statement) -> bool:
    return statement.relations != ("=",) and not words(statement.sides[0])


def is_token(child: Node | Token, kind: str) -> bool:
    return isinstance(child, Token) and child.type == kind
