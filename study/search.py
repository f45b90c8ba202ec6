"""The settings of a campaign."""

from typing import Annotated

from pydantic import Field

from .model import Model


class Search(Model):
    evaluations: Annotated[int, Field(gt=0)] = 5000
