"""One endemic equilibrium above the threshold and none below it, by counting indices."""

from collections.abc import Iterator

from epiproof.analysis.finding.attempt import Attempt
from epiproof.auditor.advice import attempt_at
from epiproof.auditor.advice.solving import solving, solving_briefly
from epiproof.auditor.stating import about_r0
from epiproof.model.system import Model


def indices_add_up(model: Model) -> Iterator[Attempt]:
    for way in (solving, solving_briefly):
        answers = {"formula": None, "test": "determinant", "solving": way}
        yield attempt_at(about_r0(model, "one_endemic"), answers)
