"""Predicts what screening would say of a proposal, so that only the most promising ones are screened.

One Gaussian process learns each objective, and another whether a design is feasible. Proposals are chosen by their
expected gain in hypervolume, which also favours those of which little is known. No prediction is ever archived.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....study import Study
from ....study.core.kpi_table import SHARE_KPIS
from ....study.core.search_settings import LONG, SearchSettings
from ....study.core.values import Array
from ...archive.records import Trial
from ..hypervolume_gain import greatest_gains
from ..pareto import frame_of, minimised
from ..space import Space, prices_of, sizes_of
from .gaussian_process import GaussianProcess

MOST_KNOWN = 400  # designs to learn from. A fit takes the cube of their number
FEWEST_KNOWN = 5  # with an operation
_FIRST_FIT, _LATER_FIT = 12, 2  # steps on the kernel's parameters
_SIZE_EXPONENT = 0.7  # the first units of a plant change more than the last
_DARING = 0.4  # of the predicted doubt. With all of it, a search of a few hundred designs strays too far
_AT_EACH_END = 2  # proposals. The ends set the headline, and add little hypervolume


class Proposal(NamedTuple):
    origin: str
    point: Array


def is_guided(study: Study, settings: SearchSettings) -> bool:
    """A short horizon is operated about as fast as it is predicted. Islands are for clusters, which should not wait."""
    return study.spec.time.steps >= LONG and settings.islands == 1


class Surrogate:
    def __init__(self, study: Study, space: Space, known: Sequence[Trial], memory: dict[str, list[float]]) -> None:
        """`memory` holds the kernels' parameters from one generation to the next, and is updated."""
        self._space = space
        self._objectives = study.spec.objectives
        operated = [trial for trial in known if trial.outcome.kpis]
        values = minimised(study, np.array([trial.outcome.kpis for trial in operated]))

        def fitted(name: str, trials: Sequence[Trial], targets: Array) -> GaussianProcess:
            features = self._features(np.array([trial.point for trial in trials]))
            steps = _LATER_FIT if name in memory else _FIRST_FIT
            process = GaussianProcess(features, targets, memory.get(name, []), steps)
            memory[name] = process.memory
            return process

        self._models = [fitted(name, operated, values[:, at]) for at, name in enumerate(self._objectives)]
        signs = np.array([1.0 if trial.outcome.status == "feasible" else -1.0 for trial in known])
        self._feasibility = fitted("", known, signs) if signs.min() < 0 else None

    def choose(self, proposals: Sequence[Proposal], front: Array, count: int) -> list[Proposal]:
        """Up to `count`, the most promising first. `front` holds the minimised objectives so far."""
        best, span = frame_of(front)
        features = self._features(np.array([proposal.point for proposal in proposals]))
        means, doubts = np.array([model.predict(features) for model in self._models]).transpose(1, 2, 0)
        is_share = np.isin(self._objectives, SHARE_KPIS)
        means = np.where(is_share, np.maximum(means, -1.0), means)
        doubts = np.where(is_share, np.minimum(doubts, means + 1.0), doubts)
        means = (means - best) / span
        doubts = _DARING * doubts / span
        chances = self._chances(features)
        chosen = []
        for objective in np.flatnonzero(~is_share):
            hopes = chances * _expected_improvement(means[:, objective], doubts[:, objective])
            chosen += np.argsort(-hopes, kind="stable")[:_AT_EACH_END].tolist()
        chosen = list(dict.fromkeys(chosen))[: count // 2]
        chances[chosen] = 0.0
        chosen += greatest_gains((front - best) / span, means, count - len(chosen), doubts, chances)
        return [proposals[at] for at in chosen]

    def _features(self, points: Array) -> Array:
        standing = self._space.vintages.standing(sizes_of(points))  # a period is operated on all that stands in it
        shares = standing / np.maximum(sizes_of(self._space.largest), 1e-300)
        return np.hstack([shares**_SIZE_EXPONENT, prices_of(self._space.encode(points))])

    def _chances(self, features: Array) -> Array:
        from scipy.special import ndtr

        if self._feasibility is None:
            return np.ones(len(features))
        means, doubts = self._feasibility.predict(features)
        return ndtr(means / doubts)


def _expected_improvement(means: Array, doubts: Array) -> Array:
    """How far a normal variable is expected to fall below 0 (Jones, Schonlau and Welch, 1998)."""
    from scipy.special import ndtr

    margins = -means / np.maximum(doubts, 1e-12)
    return doubts * (margins * ndtr(margins) + np.exp(-(margins**2) / 2) / np.sqrt(2 * np.pi))
