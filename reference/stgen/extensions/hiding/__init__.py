"""Hiding bytes of any length in integer samples under a key: the container and its two ends.

spec/container.md is the format: `keys`, `version1` and `version2`. `senders` and `jobs` choose the
changes, `arrays` and `cover` take the caller's data, and `api` has `hide` and `reveal`.
"""

from stgen.extensions.hiding.api import (
    VERSIONS,
    EditableSamples,
    Progress,
    Samples,
    capacity,
    hide,
    hide_in_place,
    reveal,
)
from stgen.extensions.hiding.report import Hidden, Report
from stgen.extensions.hiding.senders import DEFAULT_LIST_SIZE

__all__ = [
    "DEFAULT_LIST_SIZE",
    "VERSIONS",
    "EditableSamples",
    "Hidden",
    "Progress",
    "Report",
    "Samples",
    "capacity",
    "hide",
    "hide_in_place",
    "reveal",
]
