"""A model as a caller hands it over: in any form, with other values or infected compartments."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import sympy as sp

from epiproof.errors import ModelError
from epiproof.model.reading import parse_name, parse_number, read_file, read_model
from epiproof.model.source import Text
from epiproof.model.system import Model, exact_number
from epiproof.model.values import value_faults


def given_model(
    source: Model | str | Path,
    infected: str | Iterable[str | sp.Symbol] | None = None,
    values: Mapping[Any, Any] | None = None,
) -> Model:
    """``source`` as a Model. A key of ``values`` is a parameter, or a start such as ``S(0)``."""
    numbers = {parse_name(str(key)): _number(key, value) for key, value in (values or {}).items()}
    start = {key[:-3]: numbers.pop(key) for key in list(numbers) if key.endswith("(0)")}
    start = {parse_name(name): value for name, value in start.items()}
    if isinstance(source, Model):
        model = source.with_values(numbers)
        for fault in value_faults(model):
            if fault.fatal:
                raise ModelError(fault.message)
    elif isinstance(source, str) and re.search("[=\n]", source) and not os.path.isfile(source):
        model = read_model(Text.of(source, "model"), "model", numbers)
    elif isinstance(source, str | os.PathLike):
        text, name, warnings = read_file(source)
        model = read_model(text, name, numbers, warnings)
    else:
        raise ModelError(f"Expected a model, its text or its file, not a {type(source).__name__}.")
    if negative := [name for name, value in start.items() if value < 0]:
        raise ModelError(f"{negative[0]} must start at zero or above.")
    model = model.with_start(start)
    return model if infected is None else replace(model, infected=_compartments(model, infected))


def _number(key: Any, value: Any) -> sp.Expr:
    number = parse_number(value, str(key)) if isinstance(value, str) else exact_number(value)
    if not number.is_real:
        raise ModelError(f"The value of {key} must be a real number, not {value}.")
    return number


def _compartments(model: Model, listed: str | Iterable[str | sp.Symbol]) -> tuple[sp.Symbol, ...]:
    written = listed.replace(",", " ").split() if isinstance(listed, str) else map(str, listed)
    names = [parse_name(name) for name in written]
    known = [x.name for x in model.compartments]
    for name in names or [""]:
        if name not in known:
            raise ModelError(
                f"'{name}' is listed as infected, but the compartments are: {', '.join(known)}."
            )
    return tuple(x for x in model.compartments if x.name in names)
