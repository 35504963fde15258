"""What a report says of a proof: its statement's provisos, the checker's notes, and the witness."""

import sympy as sp

from epiproof.analysis.lyapunov import volterra
from epiproof.analysis.rational import factored
from epiproof.auditor.functions.linear import linear_function
from epiproof.claims.exact import expression_of
from epiproof.claims.proofs import Proof
from epiproof.notation.fractions import evident_bounds
from epiproof.notation.writing import plain
from epiproof.proof.context import Note
from epiproof.proof.sentences import joined
from epiproof.proof.statements import Statement
from epiproof.proof.trees import Tree, text_of

_ROUTINE = {
    "The split", "The threshold", "Invariance", "Denominators", "Bounds", "Logarithms", "Levels",
    "Properness", "Followers", "Equilibrium", "Limit set", "Persistence",
}  # fmt: skip
LONGEST_NUMBER = 40  # characters; a longer one is rounded here, and is exact in the proof


def reason_for(proof: Proof) -> str:
    statement, steps = proof.statement, proof.accepted.steps
    if proof.contradicts:
        said = [f"It fails at {witness_of(proof)}."]
        said += [_said(step) for step in steps if step.hypothesis not in ("The split", "Levels")]
        for bound in () if statement.split else evident_bounds(statement.model):
            if bound.xreplace(proof.point) == sp.false:
                share = plain(bound.lts)
                said.append(f"If {share} is a fraction, add the line 0 < {share} < 1.")
    else:
        is_local = statement.kind.endswith("threshold")
        telling = [step for step in steps if step.hypothesis not in _ROUTINE]
        # The disease-free Jacobian is the whole reason for one check, and a detail of the others.
        telling = [step for step in telling if step.hypothesis != "Linearisation" or is_local]
        said = [*map(_said, telling or steps)]
        if provisos := narrowing(statement):
            said.append(f"This is where {provisos}, as elsewhere R0 has no meaning.")
    for relation, total, size in statement.starts if statement.split else ():
        kind = "conserved total" if relation == "==" else "total"
        said.append(f"This is for states with the {kind} {text_of((relation, total, size))}.")
    return " ".join(dict.fromkeys(said))


def narrowing(statement: Statement) -> str:
    """The provisos, less those that only say what a further name stands for."""
    provisos = [r for r in statement.given if r[0] != "==" and r[1] not in statement.unknowns]
    return " and ".join(map(text_of, provisos))


def _said(step: Note) -> str:
    how = step.how.replace("{}", joined(map(text_of, step.subjects)))
    return f"Vacuously: {how[0].lower()}{how[1:]}" if step.hypothesis == "Vacuously" else how


def witness_of(proof: Proof) -> str:
    values = proof.accepted.witness.items()
    return ", ".join(f"{x} = {_number(proof, value)}" for x, value in values) or "its own values"


def _number(proof: Proof, tree: Tree) -> str:
    value = expression_of(tree, proof.statement.model)
    return text if len(text := plain(value)) <= LONGEST_NUMBER else f"about {float(value):.6g}"


def function_of(proof: Proof) -> sp.Expr | None:
    """The Lyapunov function of the proof. In the last case, if the proof has several."""
    model, answers = proof.statement.model, dict(map(tuple, proof.certificate))
    if proof.contradicts:
        return None
    if not answers.get("function"):
        infected = [x for x, _ in proof.statement.split]
        compared = (
            answers.get("at once") or ["extinction", ["linear", infected]] in proof.certificate
        )
        return linear_function(model) if compared else None
    smooth, walls = answers["function"]
    if proof.statement.kind == "descends" or "#" in repr(smooth):
        return None
    stars, terms = proof.statement.marked("*"), []
    for term in smooth[1:]:
        match term:
            case ["*", weight, str(x)] if x in (wall for _, wall in walls):
                shape = volterra(*(expression_of(name, model) for name in (x, stars[x])))
                terms.append(factored(expression_of(weight, model)) * shape)
            case _:
                terms.append(expression_of(term, model))
    return sp.Add(*terms)
