"""What the user describes. This layer knows no solver."""

from .errors import InputError
from .load import load_study
from .study import Study

__all__ = ["InputError", "Study", "load_study"]
