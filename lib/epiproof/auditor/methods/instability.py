"""An equilibrium that is unstable although R0 says that it should not be."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from epiproof.analysis.finding.attempt import Attempt
from epiproof.auditor.counterexamples import endemic_points, refuting, setting
from epiproof.auditor.point_search import Array, Cloud, search
from epiproof.auditor.stating import about_r0
from epiproof.model.system import Model
from epiproof.proof.rules.faces import Rest
from epiproof.proof.rules.levels import Levels, jacobian_along, levels_of
from epiproof.proof.rules.matrices import Matrix
from epiproof.proof.rules.outbreak import Outbreak


def unstable_without_disease(model: Model) -> Iterator[Attempt]:
    context, outbreak = setting(model, "threshold")
    chart = levels_of(context, about_r0(model, "threshold"), outbreak).chart
    jacobian = jacobian_along(context, outbreak.flow, chart, outbreak.point)

    def score(cloud: Cloud) -> Array:
        below = -cloud.log_r0(outbreak.gains, outbreak.losses)
        return np.minimum(cloud.growth(jacobian) - 1e-3, below)

    for value in search(context.facts, score):
        yield refuting(about_r0(model, "threshold"), context.ring, value, ["unstable"])


def repels(kind: str, model: Model) -> Iterator[Attempt]:
    for rest, value in endemic_points(model, _unstable_above_threshold):
        state = [value(coordinate) for coordinate in rest.point.values()]
        if kind == "endemic_stable" or 0 not in state:
            yield refuting(about_r0(model, kind), rest.there.ring, value, ["unstable", state])


def saddle(model: Model) -> Iterator[Attempt]:
    """An endemic equilibrium of index -1 is not the only one. It is sought if any is unstable."""
    if any(endemic_points(model, _unstable_above_threshold)):
        for rest, value in endemic_points(model, _saddle_above_threshold):
            reason = ["saddle", [value(coordinate) for coordinate in rest.point.values()]]
            yield refuting(about_r0(model, "one_endemic"), rest.there.ring, value, reason)


def _saddle_above_threshold(outbreak: Outbreak, levels: Levels, rest: Rest, cloud: Cloud) -> Array:
    margin = cloud.log_r0(outbreak.gains, outbreak.losses) - 0.01
    jacobian = cloud.at({**rest.point}).matrices(_jacobian(outbreak, levels))
    flipped = -np.linalg.det(-jacobian) / np.linalg.norm(jacobian, axis=2).prod(axis=1)
    return np.where(margin > 0, flipped - 1e-9, margin - 2)


def _unstable_above_threshold(
    outbreak: Outbreak, levels: Levels, rest: Rest, cloud: Cloud
) -> Array:
    margin = cloud.log_r0(outbreak.gains, outbreak.losses) - 0.01
    growth = cloud.at({**rest.point}).growth(_jacobian(outbreak, levels)) - 1e-3
    return np.where(margin > 0, growth, margin - 2)


@lru_cache(maxsize=4)
def _jacobian(outbreak: Outbreak, levels: Levels) -> Matrix:
    rates, chart = outbreak.flow.rates, levels.chart
    return [[along.derivative(rates[x]) for along in chart.values()] for x in chart]
