"""From a `Table` to a `Problem`: roles, units, SI values and the rows in use."""

from .problem import Problem, Reading, Refusal
from .stages import prepare

__all__ = ["Problem", "Reading", "Refusal", "prepare"]
