"""Figures that need an operation, over all cases of a result."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ..study.uncertainty.measures import mean_weights
from .result import Result


def mean_of(result: Result, figures: Callable[[Result], Any], like: str = "co2", period: int | None = None) -> Any:
    """Those of a plain result, or their weighted mean over the scenarios and the years.

    Args:
        result: Any result.
        figures: From a plain result to a Series of numbers. A figure that a case lacks counts as 0 there.
        like: The KPI as which the periods weigh. Those of `cost` are discounted.
        period: The first year of the one period that counts.
    """
    if len(result.cases) == 1:
        return figures(result.cases[0])
    weights = mean_weights(result.study, like, period)
    weighted = [weight * figures(case) for weight, case in zip(weights, result.cases, strict=True) if weight]
    return pd.concat(weighted, axis=1, sort=False).sum(axis=1, min_count=1)
