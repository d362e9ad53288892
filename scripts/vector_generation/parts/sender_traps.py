"""Covers on which a sender pays far too much, or gives a wrong answer, if it bends one rule.

The runner allows 60% above the bound, so the costs that a slip would confuse lie far apart.
"""

from collections.abc import Iterator, Sequence

from stgen.conformance import containers, containers2
from stgen.conformance.cases import Case
from stgen.conformance.protocol import Fields, word_field
from stgen.extensions.hiding import version1, version2
from stgen.notation import from_bytes
from vector_generation.common import KEY, asked, expecting, listed
from vector_generation.parts.guided import items
from vector_generation.parts.sender import BYTE, hiding, judged, samples_with

Kind = tuple[int, int | str, int | str]
"""A sample, and what +1 and -1 cost there."""
_N, _LENGTH = 800, 6
_DEAREST = 2**21


def sender_traps() -> Iterator[Case]:
    """Cases of the part `sender`."""
    for family in _scales, _directions, _ranges, _layouts, _held_messages, _frozen_blocks:
        yield from family()


def of_kinds(
    name: str,
    why: str,
    kinds: Sequence[Kind],
    sample_range: tuple[int, int] = BYTE,
    size: tuple[int, int] = (_N, _LENGTH),
    flags: str = "cost",
) -> Case:
    """Each sample is of one of the kinds."""
    fields = hiding(name, *size, sample_range=sample_range)
    columns = zip(*kinds, strict=True)
    for field, column in zip(("samples", "up_costs", "down_costs"), columns, strict=True):
        is_equal = field != "samples" and set(column) == {1}
        fields[field] = "equal" if is_equal else listed(name, size[0], column)
    return judged(name, flags, why, fields)


def alike(costs: Sequence[int | str]) -> list[Kind]:
    return [(100 + i % 4, cost, cost) for i, cost in enumerate(costs)]


def _scales() -> Iterator[Case]:
    rows: list[tuple[str, Sequence[int | str], str]] = [
        ("outliers", [*[1, 30] * 8, _DEAREST], "A few very dear samples must not level the rest."),
        ("three-scales", [1, 1, 40, 1600], "The cheaper two of three costs differ too."),
        ("all-dearest", [_DEAREST], "The greatest cost forbids nothing."),
        ("low-bits", [2**16 - 1, _DEAREST], "The dearer cost has the lesser low bits."),
        ("signed-bytes", [5, 200], "The dearer cost is negative as a signed byte."),
        ("signed-shorts", [900, 40_000], "The dearer cost is negative in 16 signed bits."),
        ("mostly-dear", [1, 1, 50, 50, 50], "Most samples are dear."),
        ("dear-or-banned", [_DEAREST, _DEAREST, "x"], "A ban is worse than any cost."),
        ("all-free", [0], "Every change is free."),
        ("half-banned", [1, "x"], "Half of the samples are forbidden."),
    ]
    for name, costs, why in rows:
        yield of_kinds(name, why, alike(costs))


def _directions() -> Iterator[Case]:
    rows: list[tuple[str, Sequence[Kind], str]] = [
        ("free-or-1", [(100, 0, 1), *alike([1] * 11)], "A free change beats one of cost 1."),
        ("free-or-banned", [(100, "x", 0), (101, 0, "x"), *alike([5] * 22)], "0 is a cost."),
        ("up-equal", [(100, 1, 30), (101, 1, 30), (102, 1, 1)], "Only UP is `equal`."),
        ("down-equal", [(100, 30, 1), (101, 30, 1), (102, 1, 1)], "Only DOWN is `equal`."),
        ("dear-ways", [(100, 300, 2**16), (101, 2**16, 300)], "The cheaper way costs over 255."),
        ("one-way-cheap", [(100, 1, 60), (101, 60, 1), (102, 20, 20)], "The cheaper way counts."),
        ("one-way-open", [(100, 1, "x"), (101, "x", 1), (102, 20, 20)], "One ban is no ban."),
        ("dear-way-in", [(255, 1, 30), (100, 1, 1)], "At the greatest, only the dear way is open."),
        ("dear-way-up", [(0, 30, 1), (100, 1, 1)], "At the least, only the dear way is open."),
        ("cheap-at-the-ends", [(0, 1, 1), (255, 1, 1), (9, 30, 30)], "An end is no ban."),
        ("free-way-out", [(0, 2, 0), (255, 0, 2), *alike([2] * 2)], "An end bars a free change."),
        ("shut-in", [(0, "x", 1), (255, 1, "x"), *alike([3] * 4)], "A ban and an end combine."),
    ]
    for name, kinds, why in rows:
        yield of_kinds(name, why, kinds)


def _ranges() -> Iterator[Case]:
    for name, least, greatest in [
        ("up-to-zero", -2, 0),
        ("past-a-byte", 255, 257),
        ("top", 2**31 - 3, 2**31 - 1),
        ("bottom", -(2**31), -(2**31) + 2),
    ]:
        kinds: list[Kind] = [(sample, 1, 1) for sample in range(least, greatest + 1)]
        why = f"The range is {least} to {greatest}."
        yield of_kinds(f"range-{name}", why, kinds, (least, greatest), (700, 14))
    why = "The longest line of samples, some of them out of range."
    fields = hiding("most", 2**19 - 64, 3, range(10), (0, 8))
    yield expecting("parameter", asked("most-samples", "P.8", "invalid range", why, "hide", fields))
    samples = [5] * 700
    samples[containers.stretched(KEY).positions(700, 700)[-1]] = 256
    fields = hiding("unused", 700, 0) | {"samples": items(samples)}
    why = "The only sample out of range is at the last place, which version 1 does not use."
    yield expecting(
        "parameter", asked("unused-out-of-range", "P.8", "invalid", why, "hide", fields)
    )


def _layouts() -> Iterator[Case]:
    kinds = [*alike([1, 1, 1, 40, 40]), (103, 1, "x"), (101, 60, 1), (102, 1, 60)]
    yield of_kinds("header-costs", "Costs and bans count in the header.", kinds, size=(600, 0))
    why = "Costs and bans count in each of several blocks."
    yield of_kinds("block-costs", why, kinds, size=(5500, 257))
    why = "Places pass 2^16, and version 2 folds places of every kind."
    hemmed_in: list[Kind] = [(0, "x", 1), (255, 1, 30), (5, "x", "x")]
    kinds = alike(range(1, 41)) + hemmed_in * 3
    yield of_kinds("folded-costs", why, kinds, size=(66_000, 20))


def _held_messages() -> Iterator[Case]:
    """The cover holds a message under the same key, much like the new one."""
    N, old = 600, b"Hello"
    low: Fields = {"length": N, "noise": "held"}
    high: Fields = {"length": N}
    M = version1.block_bits(N, len(old))
    last_bit = 8 * len(old) - 1
    damaged = containers.Forgery(wrong_bits=(version1.HEADER_BITS + last_bit,))
    damaged_2 = containers2.Forgery(wrong_bits=(containers2.MESSAGE_START + last_bit,))
    covers = {
        "1": containers.container(KEY, low, M, old)[0],
        "2": containers2.container(KEY, low, high, version2.WHOLE_COVER, old)[0],
        "1-binary": containers.container(KEY, low, M, b"\xfe")[0],
        "1-damaged": containers.container(KEY, low, M, old, damaged)[0],
        "2-damaged": containers2.container(KEY, low, high, 0, old, damaged_2)[0],
    }
    for held, name, message in [
        ("1", "same", old),
        ("1", "shorter", old[:4]),
        ("1", "longer", old + b"\0"),
        ("1", "empty", b""),
        ("1", "other-end", b"Helln"),
        ("1-binary", "other", b"\xff"),
        ("2", "shorter", old[:4]),
        ("1-damaged", "same", old),
        ("2-damaged", "same", old),
    ]:
        samples = samples_with(covers[held]["low_bits"], covers[held].get("high_bits", high))
        fields = hiding("held", N, 0) | {"samples": samples}
        fields["payload"] = word_field(from_bytes(message))
        why = f"The cover holds a like message (version {held}), and the new one is {message!r}."
        yield judged(f"held-{held}-{name}", "version", why, fields)


def _frozen_blocks() -> Iterator[Case]:
    """In either version, one block cannot change and the others can."""
    for name, N, length, places in [
        ("header", 1100, 4, range(480)),
        ("body", 4096, 4, range(480, 4096)),
        ("first-block", 4601, 257, range(480, 2600)),
        ("last-block", 4601, 257, range(2480, 4601)),
    ]:
        samples = [1] * N
        for position in containers.stretched(KEY).positions(N, N)[places.start : places.stop]:
            samples[position] = 0
        fields = hiding(name, N, length, up=["x"], down=[]) | {"samples": items(samples)}
        why = f"No sample at places {places.start} to {places.stop - 1} may change."
        yield expecting("not-found", asked(f"frozen-{name}", "P.8", "ban", why, "hide", fields))
