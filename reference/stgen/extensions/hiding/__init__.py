"""Embedding in covers of any length: bytes in a container, and plain bits.

spec/container.md gives the formats: `keys`, `version1`, `version2`, `bare` and `binary`. A sender
reads the caller's arrays into a `cover`, and gets a format's blocks as a `layout`. `fold` turns
each block into words, and `sender` has them solved and applies the changes.
"""

from stgen.extensions.guided.effort import DEFAULT_LIST_SIZE
from stgen.extensions.hiding.api import (
    VERSIONS,
    EditableSamples,
    Samples,
    capacity,
    hide,
    hide_in_place,
    reveal,
)
from stgen.extensions.hiding.bare import embed_samples, extract_samples
from stgen.extensions.hiding.binary import embed_bits, extract_bits
from stgen.extensions.hiding.report import Embedded, Hidden, Report
from stgen.extensions.hiding.sender import Progress

__all__ = [
    "DEFAULT_LIST_SIZE",
    "VERSIONS",
    "EditableSamples",
    "Embedded",
    "Hidden",
    "Progress",
    "Report",
    "Samples",
    "capacity",
    "embed_bits",
    "embed_samples",
    "extract_bits",
    "extract_samples",
    "hide",
    "hide_in_place",
    "reveal",
]
