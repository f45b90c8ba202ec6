"""The study's steps."""

from datetime import date, datetime
from typing import Annotated

import pandas as pd
from pydantic import Field

from .model import Model


class Time(Model):
    start: datetime | date
    steps: Annotated[int, Field(gt=0)]
    step: str = "1h"
    zone: str = "UTC"

    @property
    def step_hours(self) -> float:
        return pd.Timedelta(self.step).total_seconds() / 3600

    @property
    def yearly_scale(self) -> float:
        """From the horizon to one year. A leap year counts as one."""
        hours = self.steps * self.step_hours
        return 1.0 if round(hours, 6) == 8784 else 8760 / hours

    def index(self) -> pd.DatetimeIndex:
        """The start of each step, in the study's zone."""
        start = pd.Timestamp(self.start)
        start = start.tz_convert(self.zone) if start.tzinfo else start.tz_localize(self.zone)
        return pd.date_range(start, periods=self.steps, freq=pd.Timedelta(self.step), name="time")
