"""Writes a paper's statements in Coq, in the words that library/Meanings.v defines.

Whatever has no exact translation is refused, and never left out.
"""

import re

from epiproof.proof.trees import names_in, tree_of
from tests.coq.theorems import filed

RELATIONS = {"<": "<", "<=": "<=", ">": ">", ">=": ">=", "==": "=", "!=": "<>"}
MEANINGS = {
    "nonnegative": "stays_non_negative {model}",
    "bounded": "stays_bounded {model} {starts}",
    "invariant": "invariant {model} {region}",
    "attracting": "attracting {model} {starts} {region}",
    "unique_equilibrium": "only_equilibrium {model} {region} point",
    "locally_stable": "locally_stable {model} point",
    "unstable": "unstable {model} point",
    "globally_stable": "globally_stable {model} {starts} point",
}
NEVER_APPROACHED = "never_approached {model} {starts} {region}"
PER_LINE = 6
OUR_NAMES = {"p", "y", "point", "starts", "region", "model", "admissible", "state", "anywhere"}


class Untranslatable(ValueError):
    pass


def identifier(name):
    plain = re.sub(r"\\mathcal\{(\w)\}", r"cal\1", name).replace("^*", "_star")
    if not re.fullmatch(r"[A-Za-z]\w*", plain, flags=re.ASCII) or plain in OUR_NAMES:
        raise Untranslatable(f"{name} cannot be a name in Coq.")
    return plain


def formula(tree, moving=()):
    """A formula or a relation. The names in ``moving`` are functions of the state y."""

    def operand(part, *looser):
        loose = part[0] in looser if isinstance(part, tuple) else str(part).startswith("-")
        return f"({formula(part, moving)})" if loose else formula(part, moving)

    def argument(part):
        simple = not isinstance(part, tuple) and part not in moving
        return operand(part) if simple else f"({formula(part, moving)})"

    match tree:
        case int():
            return str(tree).replace("-", "- ")
        case str():
            return identifier(tree) + (" y" if tree in moving else "")
        case (relation, left, right) if relation in RELATIONS:
            return f"{formula(left, moving)} {RELATIONS[relation]} {formula(right, moving)}"
        case ("+", *terms):
            written = sorted((formula(term, moving) for term in terms), key=lambda t: t[0] == "-")
            return " + ".join(written).replace(" + - ", " - ")
        case ("*", *factors):
            below = [f for f in factors if isinstance(f, tuple) and f[0] == "^" and f[2] == -1]
            above = [operand(f, "+", "*", "^") for f in factors if f not in below and f != -1]
            divisors = [operand(f[1], "+", "*", "^") for f in below]
            return "- " * (factors.count(-1) % 2) + " / ".join(
                [" * ".join(above) or "1", *divisors]
            )
        case ("^", base, int(power)):
            raised = operand(base, "+", "*", "^") + (f" ^ {abs(power)}" if abs(power) != 1 else "")
            return f"1 / {raised}" if power < 0 else raised
        case ("sqrt", radicand):
            return f"sqrt {argument(radicand)}"
        case ("min", one, other):
            return f"Rmin {argument(one)} {argument(other)}"
    raise Untranslatable(f"There is no translation of {tree}.")


def _all_of(relations, moving=()):
    written = [formula(relation, moving) for relation in relations]
    lines = [written[first : first + PER_LINE] for first in range(0, len(written), PER_LINE)]
    return " /\\\n  ".join(" /\\ ".join(line) for line in lines)


def _record(fields):
    line = "{| " + "; ".join(fields) + " |}"
    return line if len(line) < 80 else "{|\n    " + ";\n    ".join(fields) + "\n  |}"


def _model(model, suffix):
    compartments = [x.name for x in model.compartments]
    signs = [
        (">" if x.is_positive else ">=", x.name, 0)
        for x in sorted(model.parameters, key=str)
        if x.is_nonnegative
    ]
    admissible = _all_of([*signs, *map(tree_of, model.constraints)])
    rates = [
        f"{identifier(x.name)} := {formula(tree_of(model.rates[x]), compartments)}"
        for x in model.compartments
    ]
    return (
        f"Definition admissible{suffix} {{p : Parameters}} :=\n  {admissible}.\n\n"
        f"Definition model{suffix} {{p : Parameters}} : System state := {{|\n"
        f"  compartments := [{'; '.join(map(identifier, compartments))}];\n"
        f"  velocity y := {_record(rates)}\n|}}."
    )


def _setting(statement, model, quantifier, link):
    """The lines that introduce a statement's terms and hypotheses, each joined on by ``link``."""
    lines = []
    if statement.unknowns:
        lines.append(f"{quantifier} {' '.join(map(identifier, statement.unknowns))} : real,")
    moving = set(statement.compartments)
    for name, meaning in statement.where:
        moving |= {name} if names_in(meaning) & moving else set()
        lines.append(f"let {formula(name, moving)} := {formula(meaning, moving)} in")
    if statement.point:
        values = [f"{identifier(x)} := {formula(value)}" for x, value in statement.point]
        lines.append(f"let point := {_record(values)} in")
    for part in ("starts", "region"):
        if relations := getattr(statement, part):
            lines.append(f"let {part} y := {_all_of(relations, moving)} in")
    if statement.given:
        lines.append(f"{_all_of(statement.given)} {link}")
    if statement.supposes_rest:
        lines.append(f"equilibrium {model} point {link}")
    return lines


def _source(theorem, proofs):
    """Where a theorem comes from. It quotes what is dropped, so that a change there shows too."""
    file = f"{theorem.file}.json"
    if theorem.kind:
        return f"Of the model in {file}"
    if theorem.opposite:
        return f"From {file}, with the condition reversed, and the opposite conclusion"
    if theorem.attracts_as:
        return f"From {file}, with the starts and the conclusion of {theorem.attracts_as}.json"
    if theorem.any_start:
        starts = _all_of(filed(proofs, theorem.file).statement.starts)
        return f"From {file}, without its conditions on the start:\n    {starts}"
    return f"From {file}"


def _definitions(theorem, proofs, suffix):
    statement, holds = theorem.read(proofs)
    if statement.kind not in MEANINGS or (statement.unknowns and not statement.supposes_rest):
        raise Untranslatable(f"{theorem.file} is of a kind that has no translation.")
    words = {
        part: part if getattr(statement, part) else "anywhere" for part in ("starts", "region")
    }
    words["model"] = model = f"model{suffix}"
    conclusion = (NEVER_APPROACHED if theorem.opposite else MEANINGS[statement.kind]).format(
        **words
    )
    if theorem.attracts_as:
        starts = _all_of(
            filed(proofs, theorem.attracts_as).statement.starts, statement.compartments
        )
        conclusion += f" /\\\n  globally_stable {model} (fun y => {starts}) point"
    if statement.kind == "unique_equilibrium" and not statement.point:
        conclusion = f"exists point, {conclusion}"
    lines = [
        f"forall p : Parameters, admissible{suffix} ->",
        *_setting(statement, model, "forall", "->"),
        conclusion,
    ]
    head = f"(** {_source(theorem, proofs)} *)\nDefinition {theorem.name} :="
    if not holds:
        return [f"{head} ~ (\n  " + "\n  ".join(lines) + ")."]
    starts = words["region" if statement.kind == "invariant" else "starts"]
    case = [
        f"Definition {theorem.name}_has_a_case :=",
        f"exists p : Parameters, admissible{suffix} /\\",
        *_setting(statement, model, "exists", "/\\"),
        f"has_trajectory {model} {starts}",
    ]
    return ["\n  ".join([head, *lines]) + ".", "\n  ".join(case) + "."]


def statements_file(theorems, proofs):
    """The text of one paper's file of statements, from the proof files in the folder ``proofs``."""
    read = [(theorem, theorem.read(proofs)[0]) for theorem in theorems]
    models, definitions, cases = {}, [], []
    for theorem, statement in read:
        suffix = f"_{theorem.variant}" if theorem.variant else ""
        text = _model(statement.model, suffix)
        if models.setdefault(suffix, text) != text:
            raise Untranslatable(f"{theorem.file} has another model than the theorems before it.")
        names = [*statement.compartments, *statement.constants, *dict(statement.where)]
        if len(set(map(identifier, names))) < len(names):
            raise Untranslatable(f"Two names in {theorem.file} are the same in Coq.")
        definition, *case = _definitions(theorem, proofs, suffix)
        definitions.append(definition)
        cases += case
    parameters = sorted({x.name for _, statement in read for x in statement.model.parameters})
    parts = [
        "(** Generated from the book's proof files. Do not edit. *)",
        "Require Export Meanings.",
        f"Class Parameters := {_fields(parameters)}.",
        f"Record state := {_fields(read[0][1].compartments)}.",
        *models.values(),
        *definitions,
        "(** For each theorem, some parameters and some solution meet the hypotheses. *)",
        *cases,
    ]
    return "\n\n".join(parts) + "\n"


def _fields(names):
    return "{\n" + ";\n".join(f"  {identifier(name)} : real" for name in names) + "\n}"
