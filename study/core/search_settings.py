"""The settings of a campaign."""

from typing import Annotated

from pydantic import Field

from .base import Model, NonNegative, Number, Positive

LONG = 1000
"""Steps from which a design at full resolution takes seconds, and the solver bounds its effort by itself."""
# Each design of a pathway takes a year for each period, and each optimum far more.
_LONG_PATHWAY = {"evaluations": 500, "optima": 5, "typical_days": 8, "verify": 18}


class Preferences(Model):
    """How the compromise is chosen from a front. The search does not depend on it."""

    weights: dict[str, NonNegative] = {}
    """Of the objectives. One that is left out weighs 1."""
    aspirations: dict[str, Number] = {}
    """For any KPIs, the levels that the compromise should reach."""


class SearchSettings(Model):
    evaluations: Annotated[int, Field(gt=0, strict=True)] = 5000
    """How many different designs to try."""
    seed: Annotated[int, Field(ge=0, strict=True)] = 1
    population: Annotated[int, Field(ge=8, le=5000, strict=True)] = 48
    """Designs on each island."""
    islands: Annotated[int, Field(ge=1, le=1000, strict=True)] = 1
    optima: Annotated[int, Field(ge=0, le=1000, strict=True)] = 12
    """How many optima of sizes and operation together the search starts from."""
    typical_days: Annotated[int, Field(ge=0, strict=True)] = 12
    """Clusters of days to screen designs on. With 0, every design is operated at full resolution."""
    verify: Annotated[int, Field(gt=0, strict=True)] | None = None
    """How many designs to verify. By default 0.7 times the evaluations' square root, and fewer with many scenarios."""
    polish: Annotated[bool, Field(strict=True)] = True
    """Whether the designs to publish are rid of idle plant and slivers, improved and rounded."""
    bounds: Annotated[int, Field(ge=0, le=100, strict=True)] | None = None
    """The most weights of the linear objectives to prove a bound for. By default 12 for a long linear study."""
    gap: Annotated[Number, Field(ge=0, le=1)] = 0.005
    """The relative gap to prove at full resolution."""
    time_limit: Positive = 120.0
    """Seconds for one design at full resolution."""
    minutes: Positive | None = None
    """The wall time of one run, verification included."""
    tolerance: Positive | None = None
    """The search ends once 20 generations have added less than this share to the hypervolume."""

    def for_pathway(self, steps: int) -> "SearchSettings":
        """With less effort in what the study does not state, if its periods are long."""
        if steps < LONG:
            return self
        return self.model_copy(update={key: n for key, n in _LONG_PATHWAY.items() if key not in self.model_fields_set})
