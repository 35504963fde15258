"""Exact points that meet the facts: to give up early on what is false, and to show where."""

import random
from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from itertools import islice, tee
from weakref import WeakKeyDictionary

from flint import fmpq

from epiproof.proof.algebra import Fraction, Polynomial, variables_of
from epiproof.proof.facts import ANY, ZERO, Facts, Sign
from epiproof.proof.trees import Tree

Sample = list[fmpq]
"""A value for each variable of the ring."""

SCALES = (1, 1, 10, fmpq(1, 10), 100, fmpq(1, 100))
REPAIRS = 10
_QUICK: WeakKeyDictionary[Facts, Iterator[Sample]] = WeakKeyDictionary()


def sign_at(p: Polynomial, sample: Sample) -> int:
    value = p(*sample)
    return int(value > 0) - int(value < 0)


def samples(facts: Facts, tries: int) -> Iterator[Sample]:
    """Simple points first, the same ones on every run. A fact that fails has a variable redrawn."""
    ring, rng = facts.ring, random.Random(0)
    used = [*range(ring.first_named + facts.named), *ring.atoms]
    used = [i for i in used if i in ring.atoms or ring.names[i] not in facts.hidden]
    conditions = [(p, sign, sorted(variables_of(p))) for p, sign in facts.known]

    def draw(index: int, size: int, spread: bool, on_edges: float) -> fmpq:
        signs = facts.signs.get(index, ANY)
        if signs == ZERO or (0 in signs and rng.random() < on_edges):
            return fmpq(0)
        value = fmpq(rng.choice(range(1, size + 1)), rng.choice(range(1, 2 + size // 3)))
        return value * rng.choice(sorted(signs - ZERO)) * (rng.choice(SCALES) if spread else 1)

    for attempt in range(0 if facts.absurd else tries):
        size, on_edges = 1 + min(attempt // 2, 9), (0, 0.8, 0.2, 0.5)[attempt % 4]
        sample = [fmpq(0)] * len(ring.variables)
        for index in used:
            sample[index] = draw(index, size, attempt > 5 and attempt % 3 == 0, on_edges)
        for p, sign, own in conditions * 2:
            for repair in range(REPAIRS):
                if sign_at(p, sample) in sign:
                    break
                index = rng.choice(own)
                sample[index] = draw(index, size + 1, repair > 2, 0.3)
        if all(sign_at(p, sample) in sign for p, sign in facts.known):
            yield sample


def completed(facts: Facts, sample: Sample) -> Sample:
    """The sample with the values of the eliminated variables filled in."""
    values = {i: f.top(*sample) / (f.bottom(*sample) or 1) for i, f in facts.solved.items()}
    return [values.get(index, value) for index, value in enumerate(sample)]


def seen_to_fail(facts: Facts, p: Polynomial, wanted: Sign) -> bool:
    if facts not in _QUICK:
        on_a_surface = any(sign == ZERO for _, sign in facts.known)
        # They are drawn as they are needed, from a copy, which does not keep the key alive.
        _QUICK[facts] = tee(islice(samples(replace(facts), 6 if on_a_surface else 24), 16), 1)[0]
        facts.ring.spend(2000 * (len(facts.known) + 5) + 500 * sum(len(q) for q, _ in facts.known))
    for sample in copy(_QUICK[facts]):
        facts.ring.spend(100 + 25 * len(p))
        if sign_at(p, sample) not in wanted:
            return True
    return False


def failing_sample(facts: Facts, f: Fraction, wanted: Sign) -> Sample | None:
    """A point at which ``f`` has another sign, if the values of the atoms there are true ones."""
    involved = variables_of(f.top, f.bottom, *(p for p, _ in facts.known))
    involved.update(*(f.variables | {index} for index, f in facts.solved.items()))
    if any(facts.ring.atoms[i][0] in ("exp", "log") for i in involved & facts.ring.atoms.keys()):
        return None
    failing = (
        completed(facts, sample)
        for sample in samples(facts, 200)
        if (below := sign_at(f.bottom, sample)) and sign_at(f.top, sample) * below not in wanted
    )
    return min(islice(failing, 8), key=lambda sample: len(str(sample)), default=None)


def number_tree(number: fmpq) -> Tree:
    return int(number.p) if number.q == 1 else ("*", int(number.p), ("^", int(number.q), -1))


def named_values(facts: Facts, sample: Sample) -> dict[str, fmpq]:
    """The point by name. A compartment of which nothing is known is left out."""
    ring = facts.ring
    return {
        ring.names[index]: sample[index]
        for index in range(ring.first_named)
        if ring.names[index] not in facts.hidden
        if index not in ring.moving or index in facts.signs or index in facts.solved
    }


def described(facts: Facts, sample: Sample) -> str:
    return ", ".join(f"{name} = {value}" for name, value in named_values(facts, sample).items())
