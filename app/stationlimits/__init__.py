"""Station Limits: test an unsignalled movement against Rule 4011.

The names in `__all__` are the public API (see docs/python-api.md). Every submodule, and every
attribute that starts with an underscore, is internal and may change.
"""

from stationlimits._api import Limits, check, save_checklist, station_limits
from stationlimits.authority.verdict import Finding, Outcome, Verdict
from stationlimits.errors import InputError
from stationlimits.knowledge.rulebook import Effect

__version__ = "0.1.0"
__all__ = [
    "Effect",
    "Finding",
    "InputError",
    "Limits",
    "Outcome",
    "Verdict",
    "__version__",
    "check",
    "save_checklist",
    "station_limits",
]
