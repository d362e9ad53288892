"""Covers so frozen that a sender's first try fails. Whatever it tries next must be right too."""

from collections.abc import Iterator

from stgen.conformance import containers
from stgen.conformance.cases import Case
from stgen.extensions.hiding import version1, version2
from vector_generation.common import KEY
from vector_generation.parts.guided import items
from vector_generation.parts.sender import BYTE, hiding, judged, samples_with
from vector_generation.parts.sender_traps import Kind, alike, of_kinds

_DEAR_WAYS_OUT: list[Kind] = [(0, 1, 2), (255, 2, 1), (0, 1, 1), (255, 1, 1)]


def sender_fallbacks() -> Iterator[Case]:
    """Cases of the part `sender`, flagged `scarce`."""
    ends: list[Kind] = [(-9, 1, 1), (-6, 1, 1), (-3, 2, "x"), (-2, "x", 2), (-1, 1, 3), (0, 1, 1)]
    for name, free, frozen, size, why in [
        ("a-fifth", alike([1] * 4), 16, (3000, 24), "Version 1's header cannot be written."),
        ("signed", ends, 21, (3000, 16), "The same, with negative samples and one-way changes."),
        (
            "ends",
            _DEAR_WAYS_OUT,
            14,
            (3000, 16),
            "The same, where the dearer way leaves the range.",
        ),
        ("a-third", alike([1, 2, 3, 4]), 8, (1000, 12), "Version 1 has little room to spare."),
        ("two-sevenths", alike([1] * 4), 10, (700, 4), "Version 1 has almost none to spare."),
        ("full", alike([1] * 7), 1, (800, 32), "The message fills the capacity."),
    ]:
        kinds = free + [(free[i % len(free)][0], "x", "x") for i in range(frozen)]
        sample_range = (-9, 0) if free is ends else BYTE
        yield of_kinds(f"scarce-{name}", why, kinds, sample_range, size, "scarce ban")
    N, samples = 640, [1] * 640
    for position in containers.stretched(KEY).positions(N, version2.header_places(N)):
        samples[position] = 0
    fields = hiding("header", N, 4, up=["x"], down=[]) | {"samples": items(samples)}
    yield judged("scarce-header", "scarce ban", "Version 2's header cannot be written.", fields)
    N, costs = 1500, [1, *"xxxx"]
    held, _ = containers.container(KEY, {"length": N}, version1.block_bits(N, 0), b"")
    fields = hiding("held", N, 1, up=costs)
    fields["samples"] = samples_with(held["low_bits"], {"length": N, "noise": "held/high"})
    why = "Only version 2 fits, and an empty message of version 1 must go."
    yield judged("scarce-held-empty", "scarce version", why, fields)
