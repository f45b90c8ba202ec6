"""What all parts of the schema share."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field


class Model(BaseModel):
    """A frozen part of a study, which rejects unknown keys and numbers that are not finite."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, use_attribute_docstrings=True
    )


def _not_a_switch(given: object) -> object:
    if isinstance(given, bool):
        raise ValueError("expected a number, not true or false")
    return given


Number = Annotated[float, BeforeValidator(_not_a_switch)]
NonNegative = Annotated[Number, Field(ge=0)]
Positive = Annotated[Number, Field(gt=0)]
CalendarYear = Annotated[int, Field(ge=1800, lt=2400)]
Language = Literal["en", "de"]


def _lines(text: str) -> str:
    if not re.fullmatch(r"[1-9]\d{0,8}( ?- ?(\d{1,9})?)?", text):
        raise ValueError("expected the number of a line, counted from 1, or a range such as 10-12")
    return text


Lines = list[Annotated[str, AfterValidator(_lines)]]
"""Numbers of lines, or ranges such as 10-12, or 10- to the end."""


class TableFile(Model):
    """A table in a file. Each key but `file` overrides what would be found in the file."""

    file: str
    """Relative to the study file."""
    sheet: str | int | None = None
    """Its name, or its number counted from 1."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    separator: Literal[",", ";", "|", "tab", "space"] | None = None
    encoding: str | None = None
    """Of text, such as cp1250."""
    header_row: Annotated[int, Field(ge=0)] | None = None
    """The header's line, counted from 1, or 0 if there is none."""
    skip_rows: Annotated[int, Field(ge=0)] | Lines = 0
    """So many lines at the top, or a list of lines and ranges such as 10-12, are left out."""
    keep_rows: Lines = []
    """These lines are data, though they look like a total or a comment."""
