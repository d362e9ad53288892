"""Covers so frozen that a sender's first try fails. Whatever it tries next must be right too.

A port chooses its version, and may write the other one only on covers like these. So each rule
that a version has is met here again.
"""

from collections.abc import Iterator, Sequence

from stgen.conformance import containers
from stgen.conformance.cases import Case
from stgen.extensions.hiding import version2
from vector_generation.common import KEY, listed
from vector_generation.parts.guided import items
from vector_generation.parts.sender import BYTE, USED_SAMPLES, hiding, judged, used_cover
from vector_generation.parts.sender_traps import Kind, alike, of_kinds

_PLAIN = alike([1] * 4)
_SIGNED: list[Kind] = [(-9, 1, 1), (-6, 1, 1), (-3, 2, "x"), (-2, "x", 2), (-1, 1, 3), (0, 1, 1)]
_DEAR_WAYS_OUT: list[Kind] = [(0, 1, 2), (255, 2, 1), (0, 1, 1), (255, 1, 1)]


def sender_fallbacks() -> Iterator[Case]:
    """Cases of the part `sender`, flagged `scarce`."""
    for family in _layouts_of_version_2, _samples_of_version_2, _version_1, _ladder:
        yield from family()


def _scarce(
    name: str,
    why: str,
    free: Sequence[Kind],
    size: tuple[int, int],
    sample_range: tuple[int, int] = BYTE,
    one_in: float = 5,
) -> Case:
    """One sample in so many is of a `free` kind. With 5, version 1's header cannot be written."""
    frozen = range(round(len(free) * (one_in - 1)))
    kinds = [*free, *((free[i % len(free)][0], "x", "x") for i in frozen)]
    return of_kinds(f"scarce-{name}", why, kinds, sample_range, size, "scarce ban")


def _layouts_of_version_2() -> Iterator[Case]:
    short: list[Kind] = [(4 + i, 1 + i, 4 - i) for i in range(4)]
    for name, size, why in [
        ("a-fifth", (3000, 24), "one block"),
        ("empty", (3000, 0), "an empty message"),
        ("two-blocks", (18_003, 25), "two blocks because of its places alone"),
        ("padded", (30_000, 250), "two blocks, and a length that is negative as a signed byte"),
        ("three-blocks", (40_001, 257), "three blocks, the last of them padded"),
        ("folded", (150_000, 3), "one block of over 2^17 places"),
    ]:
        yield _scarce(name, f"Only version 2 fits, with {why}.", short, size)
    costs = listed("u", USED_SAMPLES, "1xxxx")
    fields = used_cover() | {"up_costs": costs, "down_costs": costs}
    why = "Only version 2 fits. Its header is in place, and an empty message of version 1 must go."
    yield judged("scarce-used", "scarce version", why, fields)


def _samples_of_version_2() -> Iterator[Case]:
    least, greatest = -(2**31), 2**31 - 1
    rows: list[tuple[str, Sequence[Kind], tuple[int, int], str]] = [
        ("signed", _SIGNED, (-9, 0), "negative samples and one-way changes"),
        ("ends", _DEAR_WAYS_OUT, BYTE, "a dearer way that leaves the range"),
        ("ways-out", [(0, 9, 1), (255, 1, 9)], BYTE, "a cheaper way that leaves the range"),
        ("two-values", [(-1, 1, 1), (0, 1, 1)], (-1, 0), "a range of two values"),
        ("16-bit", [(255, 1, 1), (32767, 1, 1), (65535, 1, 1)], (0, 65535), "samples of 16 bits"),
        ("32-bit", [(least, 1, 1), (greatest, 1, 1)], (least, greatest), "the widest range"),
        ("only-up", [(6, 1, "x"), (7, 1, "x")], BYTE, "no sample that may fall"),
        ("only-down", [(6, "x", 1), (7, "x", 1)], BYTE, "no sample that may rise"),
        ("extreme-costs", [(6, 0, 2**21), (7, 2**21, 0), (8, 0, 0)], BYTE, "costs of 0 and 2^21"),
    ]
    for name, free, sample_range, why in rows:
        yield _scarce(name, f"Only version 2 fits, with {why}.", free, (5000, 12), sample_range)


def _version_1() -> Iterator[Case]:
    """Version 2 fails, or nearly so."""
    yield _scarce("full", "The message fills the capacity.", alike([1] * 7), (800, 32), BYTE, 8 / 7)
    one_way: list[Kind] = [(-2, 1, 1), (-1, 2, 3)]
    why = "Each sample has one way, and the message fills two blocks of version 1."
    yield _scarce("full-one-way", why, one_way, (4481, 400), (-2, -1), 1)
    N = 640
    frozen = set(containers.stretched(KEY).positions(N, version2.header_places(N)))
    why = "Version 2's header cannot be written."
    for name, sample_range, end, inwards, banned in [
        ("header", (0, 9), 0, 1, "up_costs"),
        ("header-signed", (-9, -1), -1, -1, "down_costs"),
    ]:
        samples = items(end if i in frozen else end + inwards * (1 + i % 2) for i in range(N))
        fields = hiding(name, N, 4, sample_range=sample_range)
        fields |= {"samples": samples, banned: listed(name, N, "x")}
        yield judged(f"scarce-{name}", "scarce ban", why, fields)


def _ladder() -> Iterator[Case]:
    """Ever fewer samples are usable, so that each search in turn is the first to fail."""
    for name, free, size, one_in, why in [
        ("a-third", alike([1, 2, 3, 4]), (1000, 12), 3, "Version 1 has little room to spare."),
        ("two-sevenths", _PLAIN, (700, 4), 3.5, "Version 1 has almost none to spare."),
        ("tight-body", _PLAIN, (3000, 64), 5, "Version 2's body has little room to spare."),
        ("second-layer", _PLAIN, (3000, 100), 5, "The body's first layer fits, its second not."),
        ("header-layer", _PLAIN[:1], (3000, 0), 14, "The header's second layer can hardly fit."),
    ]:
        yield _scarce(name, why, free, size, BYTE, one_in)
