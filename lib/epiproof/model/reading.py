"""Read a model from the notation."""

import re
import unicodedata
from importlib import resources
from pathlib import Path

import sympy as sp
from lark import Lark, Token, Tree

from epiproof.model.system import Model

PARSER = Lark(
    r"""
?start: sum
?sum: term | sum "+" term -> add | sum "-" term -> sub
?term: signed | term "*" signed -> mul | term "/" signed -> div | term power -> mul
?signed: power | "-" signed -> neg
?power: atom | atom ("^" | "**") atom -> pow
?atom: NAME | NUMBER | "(" sum ")" | "[" sum "]" | FUNCTION "(" sum ")" -> call
FUNCTION.2: /(exp|log|sqrt)\b/
NAME: /[A-Za-z]\w*/
NUMBER: /\d+\.?\d*(e-?\d+)?/
%ignore " "
""",
    parser="lalr",
)


def _ascii(text: str) -> str:
    def spell(match: re.Match[str]) -> str:
        words = unicodedata.name(match[0]).replace("LAMDA", "LAMBDA").split()
        return words[-1].title() if "CAPITAL" in words else words[-1].lower()

    return re.sub("[Α-ω]", spell, text).replace("−", "-")


def _build(tree: Tree[Token] | Token, names: dict[str, sp.Symbol]) -> sp.Expr:
    if isinstance(tree, Token):
        if tree.type == "NUMBER":
            return sp.Rational(str(tree))
        return names.setdefault(str(tree), sp.Symbol(str(tree), positive=True))
    if tree.data == "call":
        return getattr(sp, str(tree.children[0]))(_build(tree.children[1], names))
    a, b = [*(_build(child, names) for child in tree.children), sp.S.One][:2]
    if tree.data == "pow":
        return a**b
    return {"add": a + b, "sub": a - b, "mul": a * b, "div": a / b, "neg": -a}[tree.data]


def parse_expression(text: str, model: Model) -> sp.Expr:
    names = {x.name: x for x in (*model.compartments, *model.parameters, *model.definitions)}
    return _build(PARSER.parse(_ascii(text)), names)


def parse_model(text: str, name: str = "model") -> Model:
    lines = [line.partition("#") for line in text.splitlines()]
    rows = [(_ascii(code).strip(), note.strip()) for code, _, note in lines if code.strip()]
    derivative = re.compile(r"(?:d(\w+)/dt|(\w+)') *=(.*)")
    found = [(m[1] or m[2], m[3], note) for code, note in rows if (m := derivative.match(code))]
    names = {x: sp.Symbol(x, nonnegative=True) for x, _, _ in found}

    def read(code: str) -> sp.Expr:
        return _build(PARSER.parse(code), names)

    equations = {names[x]: read(rate) for x, rate, _ in found}
    meanings = {names[x]: note for x, _, note in found if note}
    definitions, values, start, constraints, infected = {}, {}, {}, [], ()
    for code, note in rows:
        if derivative.match(code):
            continue
        if code.startswith("infected:"):
            infected = tuple(names[x] for x in code[9:].replace(",", " ").split())
        elif "<" in code:
            parts = re.split("(<=?)", code)
            for i in range(1, len(parts), 2):
                relation = sp.Rel(read(parts[i - 1]), read(parts[i + 1]), parts[i])
                if relation is not sp.true:
                    constraints.append(relation)
        else:
            left, right = code.split("=")
            if "(0)" in left:
                start[read(left.replace("(0)", ""))] = read(right)
            else:
                (values if read(right).is_number else definitions)[read(left)] = read(right)
                if note:
                    meanings[read(left)] = note
    for _ in list(definitions):
        definitions = {x: body.xreplace(definitions) for x, body in definitions.items()}
    parameters = tuple(x for x in names.values() if x not in equations and x not in definitions)
    return Model(
        equations, parameters, definitions, tuple(constraints), values, start, infected,
        meanings, name,
    )  # fmt: skip


def load_model(source: str | Path) -> Model:
    path = Path(source)
    file = path if path.is_file() else resources.files("epiproof") / "models" / f"{source}.txt"
    return parse_model(file.read_text(encoding="utf-8"), path.stem)
