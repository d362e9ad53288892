"""Hiding bytes of any length in integer samples under a key: the container and its two ends."""

from stgen.extensions.hiding.api import (
    DEFAULT_LIST_SIZE,
    EditableSamples,
    Hidden,
    Progress,
    Report,
    Samples,
    capacity,
    hide,
    hide_in_place,
    reveal,
)

__all__ = [
    "DEFAULT_LIST_SIZE",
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
