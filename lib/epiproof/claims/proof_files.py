"""Proofs as JSON files. A file is parsed, never evaluated, and its size is limited."""

import json
import re
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import sympy as sp

from epiproof.analysis.rational import is_zero
from epiproof.errors import EpiproofError, EvidenceError, ModelError
from epiproof.model.system import Model
from epiproof.notation.reading import parse_model
from epiproof.notation.writing import model_text
from epiproof.proof.checker import Accepted, check
from epiproof.proof.statements import Statement, read_statement

VERSION = 1
BYTES = 2_000_000
NESTING = 200
DIGITS = 2_000
NAMES = 400
STATEMENT = 50_000


class ProofFileError(EpiproofError, ValueError):
    """A proof file cannot be read, or cannot be written."""


@dataclass(frozen=True)
class ProofFile:
    statement: Statement
    holds: bool
    """False if the file sets out to disprove its statement."""
    certificate: Any

    def verify(self) -> Accepted:
        return check(self.statement, self.certificate, self.holds)


def verify_file(_: object, file: ProofFile) -> Accepted:
    """In the form that a worker process calls."""
    return file.verify()


def as_filed(statement: Statement) -> Statement:
    """The statement about its model as a proof file gives it back, which is what gets checked."""
    return replace(statement, model=read_back(statement.model))


@lru_cache(maxsize=32)
def read_back(model: Model) -> Model:
    copy = _model(model_text(model))

    def declared(m: Model) -> set[Any]:
        return {*m.compartments, *m.parameters, *(c.canonical for c in m.constraints)}

    same = copy.compartments == model.compartments and declared(copy) == declared(model)
    if not same or not all(is_zero(sp.sympify(copy.rates[x] - model.rates[x])) for x in copy.rates):
        raise EvidenceError(
            f"{model.name} does not read back from the notation as the same model, so no proof "
            "file could state it. Make it with parse_model."
        )
    return copy


def file_text(statement: Statement, certificate: Any, holds: bool) -> str:
    record = statement.record()
    head = {
        "version": VERSION,
        "model": model_text(statement.model),
        "statement": record if holds else {"not": record},
    }
    lines = [f' "{key}": {json.dumps(value)},' for key, value in head.items()]
    answers = ",\n".join(f"  {json.dumps(answer, separators=(',', ':'))}" for answer in certificate)
    return "\n".join(["{", *lines, ' "proof": [', answers, " ]", "}", ""])


def write_new(path: Path, text: str) -> None:
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise ProofFileError(f"Cannot write {path}: {error.strerror}.") from None


def read_proof_file(path: Path) -> ProofFile:
    try:
        if not path.is_file():
            raise ProofFileError("There is no such file.")
        with path.open("rb") as file:
            return parse_proof(file.read(BYTES + 1))
    except OSError as error:
        raise ProofFileError(f"{error.strerror}.") from None


def parse_proof(content: bytes) -> ProofFile:
    data = _json(content)
    if not isinstance(data, dict):
        raise ProofFileError("A proof file is one JSON object.")
    for key in ("version", "model", "statement", "proof"):
        if key not in data:
            raise ProofFileError(f"It has no '{key}'.")
        if key == "version" and (type(data[key]) is not int or data[key] != VERSION):
            raise ProofFileError(f"Its version is {data[key]!r:.20}, and this reads {VERSION}.")
    if not isinstance(data["model"], str) or not isinstance(data["proof"], list):
        raise ProofFileError("'model' must be text in the notation, and 'proof' must be a list.")
    record = data["statement"]
    holds = not (isinstance(record, dict) and record.keys() == {"not"})
    record = record if holds else record["not"]
    parts = record.values() if isinstance(record, dict) else ()
    if any(isinstance(part, list) and len(part) > NAMES for part in parts):
        raise ProofFileError(f"A list in the statement is longer than the limit of {NAMES}.")
    if len(json.dumps(record)) > STATEMENT:
        raise ProofFileError(f"The statement is longer than the limit of {STATEMENT:,} characters.")
    try:
        model = _model(data["model"])
        if len(model.parameters) > NAMES:
            raise ModelError(f"It has more parameters than the limit of {NAMES}.")
        return ProofFile(read_statement(model, record), holds, data["proof"])
    except EvidenceError as error:
        raise ProofFileError(f"In the statement: {error}") from None
    except EpiproofError as error:
        raise ProofFileError(f"In the model: {error}") from None


@lru_cache(maxsize=8)
def _model(text: str) -> Model:
    return parse_model(text)


def _json(content: bytes) -> Any:
    if len(content) > BYTES:
        raise ProofFileError(f"It is larger than the limit of {BYTES:,} bytes.")
    try:
        text = content.decode(json.detect_encoding(content))
        depth = 0
        for token in re.findall(r'"(?:[^"\\]|\\.)*+"?|[][{}]', text, flags=re.DOTALL):
            depth += (token in ("[", "{")) - (token in ("]", "}"))
            if depth > NESTING:
                raise ProofFileError(f"It is nested more deeply than the limit of {NESTING}.")
        return json.loads(
            text,
            parse_int=_whole_number,
            parse_float=_inexact,
            parse_constant=_inexact,
            object_pairs_hook=_object,
        )
    except UnicodeError:
        raise ProofFileError("It is not text.") from None
    except json.JSONDecodeError as error:
        raise ProofFileError(
            f"It is not JSON. Line {error.lineno}, column {error.colno}: {error.msg}."
        ) from None


def _whole_number(digits: str) -> int:
    if len(digits) > DIGITS:
        raise ProofFileError(f"A number has more digits than the limit of {DIGITS:,}.")
    return int(digits)


def _inexact(number: str) -> None:
    raise ProofFileError(f"It holds the number {number[:30]}, and only whole numbers are exact.")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        raise ProofFileError("An object has the same key twice, so it has two readings.")
    return found
