"""Cut a model's text into statements, passing over titles and equation numbers."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import resources
from typing import Any

from lark import Lark, Token, Tree, UnexpectedInput

from epiproof.model import limits
from epiproof.model.names import WORD, canonical, is_prose
from epiproof.model.source import Text
from epiproof.model.typography import normalise

Node = Tree[Any]

LABEL = r"(?:Eqn?\.? ?)?[(\[](?:[A-Z]\.?)?[1-9]\d{0,2}(?:[.-]\d{1,2}){0,2}\.?[a-z]?[)\]]"
DERIVATIVE = rf"(?=[^ =]*')(?:{WORD})(?:\(t\))?"
INFECTED = r"(?i:infected(?: compartments?| classes)?) ?:"
PYTHON = r"^(?:import \w|from [\w.]+ import|(?:def|class) \w+ ?[(:]|[a-z_][\w.]*\(.*\)$)|__\w+__"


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


def name_of(word: Node) -> str:
    return canonical(spelling(word))


def read_statements(text: Text, warnings: list[str]) -> tuple[list[Statement], list[Text]]:
    """The model's statements, and the names in its ``infected:`` line."""
    statements: list[Statement] = []
    infected: list[Text] = []
    for line in _lines(normalise(text)):
        line.refuse(PYTHON if "=" not in line.chars else r"__\w+__", "syntax error: Python code.")
        if re.match(INFECTED, line.chars):
            names = line.sub(rf"^{INFECTED}|\(t\)|\band\b", " ")
            infected += [names[slice(*m.span())] for m in re.finditer(rf"{WORD}|\d+", names.chars)]
        elif not _is_remark(line, heading=not statements, warnings=warnings):
            line = _trim(line.sub(r"^[A-Za-z][A-Za-z ]{3,40}:(?=.*[=<>])", ""))
            statements += _share_bounds(_parse(_separate(line)))
    return statements, infected


def read_expression(text: Text) -> Statement:
    """One expression, which may follow a name and ``=``, as in ``R_0 = β/γ``."""
    first, *others = _parse(_trim(normalise(text).sub(r"\s+", " ").sub("^[^=<>]{0,40}=", "")))
    if others or first.relations:
        raise (others or [first])[0].error("one expression was expected.")
    return first


def _lines(text: Text) -> Iterator[Text]:
    """Each line with its continuations, less its equation number and closing punctuation."""
    text = text.sub(r"^ ?\{([^=\n]*=.*)\} ?$", r"\1") if _rows_are_braced(text) else text
    text = text.sub(r"^[-=_*+ ]{3,}$", "").sub(r"^ ?\{(?= ?[^{}\n]*=[^{}\n]*$)|^ ?[{}] ?$", "")
    if len(re.findall(r"^ ?[-*] [^=\n]{1,30}=", text.chars, re.MULTILINE)) > 1:
        text = text.sub(r"^ ?[-*] (?=[^=\n]{1,30}[=<>])", "")  # bullets
    text = text.sub(rf"^ ?(?:{LABEL}|\d{{1,2}}[.)](?= ))(?= ?[^-+*/=<> \n].*=)", "")
    text = text.sub(rf"(?:^|(?<=[^-+*/^=<> ][ ,;.])|(?<=[,;] ))(?<!exp |log )(?<!sqrt ){LABEL}"
                    r"(?=[,;. ]*$)", "")  # fmt: skip
    text = text.sub(r"\s*\n\s*", "\n")
    start = depth = 0
    lines = list(re.finditer(r".+", text.chars))
    for line, following in zip(lines, [*lines[1:], None], strict=False):
        so_far, ahead = text.chars[start : line.end()], following[0] if following else ""
        depth += sum(map(line[0].count, "([{")) - sum(map(line[0].count, ")]}"))
        unfinished = "=" in so_far and (depth > 0 or so_far[-1] in "+-*/=^")
        continued = unfinished or ("=" in so_far and ahead.startswith(tuple("+-*/")))
        if ahead.startswith("=") or (ahead and continued and not re.search("[=<>]", ahead)):
            continue
        whole = _trim(text[start : line.end()].sub(r",?\n", " "))
        start, depth = line.end() + 1, 0
        if whole.chars:
            yield whole


def _rows_are_braced(text: Text) -> bool:
    first = re.search(r"^([^=\n]*)=", text.chars, re.MULTILINE)
    return first is not None and first[1].count("{") > first[1].count("}")


def _trim(line: Text) -> Text:
    kept = line.chars.rstrip(",;. ")
    return line[len(kept) - len(kept.lstrip(",; ")) : len(kept)]


def _is_remark(line: Text, heading: bool, warnings: list[str]) -> bool:
    """Whether a line is a title or a sentence, and so not a statement, whole or broken."""
    before, *relation = re.split("[=<>]", line.chars, maxsplit=1)
    found = re.findall(r"[^\W\d]\w*", before)
    prose = [word for word in found if is_prose(word)]
    if re.match(rf"{DERIVATIVE}(?<!'s)(?: |$)", line.chars) or re.search(r"[*^\\]", before):
        return False
    if relation:
        keyword = re.match(r"(?i:where|with|and|let|subject to)\b|[A-Za-z ]+: ?\S+ ?$", before)
        remark = heading and len(prose) > 0 and len(before.split()) > 2 and not keyword
        remark = remark and not re.search(r"[+,]", before.partition("(")[0])
    elif heading:
        return bool(prose or re.match(r"[A-Z]{3}\w*\b(?! ?[-+])", before) or (not before.isascii()
                    and re.search(r"[^\x00-\u03ff]{2}", before)))  # fmt: skip
    elif before.endswith(":") or (prose and all(w in prose or len(w) == 2 for w in found)):
        if not re.search(r"[\d+]", before) or before.endswith(":"):
            return bool(prose)
        remark = len(prose) > 1
    else:
        remark = len(prose) > 1 and "+" not in before and " - " not in before
    if remark:
        warnings.append(f"Line {line.line()} was read as a remark, and is not part of the model.")
    return remark


def _separate(line: Text) -> Text:
    """Put a separator between statements that only a space or a word divides."""
    line = line.sub(r"(?i:\b(?:where|with|and|let|subject to))\b(?! ?[=*'])", ";")
    line = line.sub(rf"(?<=[,;]) ?{LABEL}(?= ?{WORD}(?:\([t0]\))? ?=)", "")
    line = line.sub(rf"(?<=[\w)\]}}]) (?=(?:{DERIVATIVE}|{WORD}\(0\)) ?=)", ";")
    line = line.sub(rf"(= ?[-\d./*^(){{}}eE]*[\d)}}]) (?={WORD} ?=)", r"\1;")
    line.refuse(
        r"(?<== )[1-9]\d*,\d{3}\b|(?<==)[1-9]\d*,\d{3}\b",
        "'{}' is ambiguous. Write thousands with no comma, and decimals with a point.",
    )
    line.refuse(
        rf"(?<=[^-+*/^=<> ])(?<!exp|log)(?<!sqrt)(?<!ln)(?=\(){LABEL}$",
        "'{}' is ambiguous. Put a space before an equation number, or * before a factor.",
    )
    return _trim(line)


@cache
def _parser() -> Lark:
    grammar = (resources.files("epiproof.model") / "notation.lark").read_text(encoding="utf-8")
    grammar += f"WORD: /{WORD}/\n"
    return Lark(grammar, parser="lalr", start="line", propagate_positions=True)


def _parse(line: Text) -> list[Statement]:
    opened: list[int] = []
    for bracket in re.finditer(r"[(\[{]|([)\]}])", line.chars):
        if not bracket[1]:
            opened.append(bracket.start())
        elif not opened or line.chars[opened.pop()] + bracket[1] not in ("()", "[]", "{}"):
            raise line.error(f"this '{bracket[1]}' has no bracket to close.", bracket.start())
        if len(opened) > limits.NESTING:
            cause = f"brackets are nested more than {limits.NESTING} deep, which is the limit."
            raise line.error(cause, bracket.start())
    if opened:
        raise line.error(f"this '{line.chars[opened[-1]]}' is never closed.", opened[-1])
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
        else:
            raise first.error(
                "syntax error: this is not an equation, a value or a constraint. Is an '=' missing?"
                " A comment starts with #."
            )
    return done


def _is_open_bound(statement: Statement) -> bool:
    return statement.relations != ("=",) and not words(statement.sides[0])


def is_token(child: Node | Token, kind: str) -> bool:
    return isinstance(child, Token) and child.type == kind
