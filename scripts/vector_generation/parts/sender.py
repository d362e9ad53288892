"""Clause P.8: covers in which a sender of either version must hide a message, or refuse to."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from stgen.conformance import containers, containers2
from stgen.conformance.cases import Case
from stgen.conformance.protocol import (
    OPERATIONS,
    Fields,
    Json,
    parse_integers,
    parse_word,
    request_line,
    token,
    word_field,
)
from stgen.conformance.senders import bounds
from stgen.extensions.hiding import version1, version2
from stgen.extensions.hiding.cover import residues_at
from stgen.notation import from_bytes
from vector_generation.common import KEY, case, expecting, listed, noisy, sparse, text
from vector_generation.coverage import Quantity, bits_in, number_in
from vector_generation.quantities import TIME

Items = Sequence[int | str]
_CLAUSES = ["C.4", "C.11", "P.8"]
_MIDDLE = range(100, 108)
_ENDS = (0, 0, 1, 254, 255, 255)
USED_SAMPLES = 4096
BYTE = (0, 255)


def sender() -> Iterator[Case]:
    """The cases of the part `sender`, but for the refusals that every operation shares."""
    for family in _sizes, _ranges, _costs, _used_covers, _refusals:
        yield from family()


def hiding(
    label: str,
    N: int,
    length: int,
    samples: Items = _MIDDLE,
    sample_range: tuple[int, int] = BYTE,
    up: Items = (),
    down: Items | None = None,
) -> Fields:
    """Samples and costs are drawn from these items. Without `down`, both directions cost alike."""
    up_costs: Json = listed(f"{label}/up", N, up) if up else "equal"
    down_costs: Json = listed(f"{label}/down", N, down) if down else "equal"
    return {
        "key": {"length": 8 * len(KEY), "hex": KEY.hex()},
        "least": sample_range[0],
        "greatest": sample_range[1],
        "samples": listed(label, N, samples),
        "up_costs": up_costs,
        "down_costs": up_costs if down is None else down_costs,
        "payload": noisy(f"{label}/message", 8 * length),
    }


def judged(name: str, flags: str, why: str, fields: Fields) -> Case:
    """A case that no sender has answered, so that no change to one can alter it."""
    inputs = {field: fields[field] for field in OPERATIONS["hide"].inputs}
    expected = bounds(request_line("hide", inputs))
    return Case(f"hide/{name}", why, "sender", _CLAUSES, flags.split(), "hide", inputs, expected)


def _sizes() -> Iterator[Case]:
    for name, N, length, why in [
        ("short", 1200, 16, "A short message, with equal costs."),
        ("empty", 480, 0, "An empty message in the smallest cover."),
        ("one-byte", 490, 1, "The capacity is 1."),
        ("full", 889, 40, "A message of exactly the capacity."),
        ("sparse", 3000, 12, "A low rate; version 1 leaves samples unused."),
        ("blocks", 4601, 257, "Either version takes two blocks, of unequal places."),
    ]:
        yield judged(name, "", why, hiding(name, N, length))
    why = "Version 2 takes three blocks, and pads the last."
    yield judged("padded", "", why, hiding("padded", 7000, 506))
    why, key = "Another key, whose only byte is zero.", {"key": sparse(8)}
    yield judged("other-key", "key", why, hiding("key", 900, 8) | key)
    why, fields = (
        "Numbers may have 18 digits, and hex capitals.",
        hiding("form", 900, 2, ["-0", "010", "-09"]),
    )
    fields |= {
        "least": text(f"-{9:018}"),
        "greatest": text(f"{10:018}"),
        "payload": text("016:ABCD"),
    }
    yield judged(
        "form", "form", why, fields | {"up_costs": listed("form", 900, ["01", f"{2:018}"])}
    )
    fields = hiding("zeros", 900, 8) | {"payload": sparse(64)}
    yield judged("zeros", "constant", "A message of zero bytes.", fields)
    yield judged("flat", "constant", "All samples are alike.", hiding("flat", 900, 12, [128]))


def _ranges() -> Iterator[Case]:
    for name, samples, sample_range, why in [
        ("ends", _ENDS, BYTE, "Most samples are at an end of the range."),
        ("black", [0], BYTE, "Every sample is the least."),
        ("white", [255], BYTE, "Every sample is the greatest."),
        ("two-values", [0, 1], (0, 1), "The range has two values."),
        ("odd-ends", [17, 18, 233, 234], (17, 234), "The least is odd, and the greatest even."),
        ("16-bit", [0, 255, 256, 32767, 32768, 65535], (0, 65535), "Samples have 16 bits."),
        ("signed", range(-5, 4), (-1024, 1023), "Samples are negative, or cross zero."),
        ("negative", range(-9, -4), (-9, -5), "The whole range is negative."),
        ("32-bit", [-(2**31), -(2**24) - 1, 2**31 - 1], (-(2**31), 2**31 - 1), "The widest range."),
    ]:
        yield judged(name, "ends", why, hiding(name, 1000, 14, samples, sample_range))


def _costs() -> Iterator[Case]:
    rows: list[tuple[str, Items, Items | None, str]] = [
        ("graded", range(1, 41), None, "Costs are spread evenly."),
        ("two-kinds", [1, 1, 30], None, "A third of the samples is dear."),
        ("large", [255, 257, 512, 65536, 2**20 + 1], None, "Costs pass 2^8 and 2^16."),
        ("far-apart", [1, 2, 3, 2**21], None, "One cost dwarfs the others."),
        ("bans-or-dear", [1000, 3000, "x"], None, "A ban is no high cost."),
        ("up-cheap", [1], [20], "+1 is cheap everywhere, and -1 dear."),
        ("down-cheap", [20], [1], "-1 is cheap everywhere, and +1 dear."),
        ("directions", [1, 25], [1, 25], "Each direction of each sample has a cost of its own."),
        ("free", [0, *[9] * 29], None, "A few changes are free."),
        ("bans", [1, 1, "x"], None, "A third of the samples is forbidden."),
        ("only-up", [], ["x"], "No sample may fall."),
        ("only-down", ["x"], [], "No sample may rise."),
        ("direction-bans", [2, 3, "x"], [2, 5, "x"], "Each direction has bans of its own."),
    ]
    for name, up, down, why in rows:
        flags = "ban" if "x" in [*up, *(down or [])] else "cost"
        yield judged(name, flags, why, hiding(name, 1100, 14, up=up, down=down))
    why = "The cheap direction often leaves the range."
    yield judged("cheap-way-out", "cost ends", why, hiding("out", 1100, 14, _ENDS, BYTE, [1], [3]))


def samples_with(low_bits: Json, high_bits: Json) -> str:
    """The field of samples from 4 to 7 that have these two bits."""
    bits = zip(parse_word(token(low_bits)), parse_word(token(high_bits)), strict=True)
    return ",".join(str(4 + 2 * high + low) for low, high in bits)


def used_cover() -> Fields:
    """Version 2's header is already in place, and its body starts past version 1's header."""
    N, length = USED_SAMPLES, 8
    M = version1.block_bits(N, 0)
    first, _ = containers.container(KEY, {"length": N, "noise": "used"}, M, b"")
    low = first["low_bits"]
    assert isinstance(low, dict)
    high: Fields = {"length": N, "noise": "used/high"}
    both, _ = containers2.container(KEY, low, high, version2.WHOLE_COVER, length)
    samples = samples_with(both["low_bits"], both["high_bits"])
    return hiding("used", N, length, up=[2, 3]) | {"samples": samples}


def _used_covers() -> Iterator[Case]:
    N, fields = USED_SAMPLES, used_cover()
    why = "The cover holds another message in each version, and that of version 1 must go."
    yield judged("used", "version", why, fields)
    why = "Version 2 holds this very message, but version 1 hides it."
    residues = partial(residues_at, parse_integers(token(fields["samples"])))
    message = word_field(from_bytes(version2.read(containers.stretched(KEY), N, residues)))
    yield judged("used-hidden", "version", why, fields | {"payload": message})
    why = "The change that destroys version 1 must be allowed too."
    halves: list[Items] = [[2, "x"], ["x", 2]]
    for i, half in enumerate(halves, 1):
        costs = dict.fromkeys(["up_costs", "down_costs"], listed("used", N, half))
        yield judged(f"used-half-{i}", "version ban", why, fields | costs)
    yield judged(
        "used-only-down",
        "version ban",
        why,
        fields | {"least": 4, "up_costs": listed("used", N, "x")},
    )


def _refusals() -> Iterator[Case]:
    N, valid = 500, hiding("valid", 500, 1)
    others = ",".join(["5"] * (N - 1))
    faults: dict[str, list[tuple[str, Mapping[str, Json]]]] = {
        "length": [
            *(
                (f"{length} bytes for {size} samples", hiding("long", size, length))
                for size, length in [
                    (480, 1),
                    (489, 1),
                    (889, 41),
                    (500, 257),
                    (500, 2**16 + 1),
                    (479, 0),
                    (1, 0),
                ]
            ),
            *((f"a message of {bits} bits", {"payload": sparse(bits)}) for bits in (1, 7, 9)),
            *(
                (f"{count} {name.replace('_', ' ')}", {name: listed("costs", count, [1])})
                for name in ("up_costs", "down_costs")
                for count in (1, N - 1, N + 1)
            ),
        ],
        "parameter": [
            ("an empty key", {"key": sparse(0)}),
            ("a range of one value", {"least": 5, "greatest": 5, "samples": f"5,{others}"}),
            ("a reversed range", {"least": 255, "greatest": 0}),
            ("a first sample below the range", {"samples": f"-1,{others}"}),
            ("a last sample above the range", {"samples": f"{others},256"}),
            ("a sample of 2^32", {"samples": f"{others},{2**32}"}),
        ],
        "encoding": [
            *(
                (f"a sample {item!r}", {"samples": f"{others},{item}"})
                for item in ("", "+5", "-", "x")
            ),
            *(
                (f"a cost {item!r}", {"down_costs": f"{others},{item}"})
                for item in ("-1", "X", "1.0")
            ),
            ("costs Equal", {"up_costs": "Equal"}),
            ("a plus sign in the range", {"greatest": text("+255")}),
            ("a message with too few digits", {"payload": text("8:0")}),
        ],
        "not-found": [
            ("every change forbidden", hiding("none", N, 1, up=["x"])),
            ("every change forbidden, and an empty message", hiding("none", N, 0, up=["x"])),
            ("only changes that leave the range", hiding("none", N, 1, [255], BYTE, [], ["x"])),
            ("about four samples that may change", hiding("few", N, 2, up=[1, *"x" * 127])),
        ],
    }
    for kind, rows in faults.items():
        for i, (what, fields) in enumerate(rows, 1):
            name, why = f"invalid/hide/{kind}-{i}", f"A request with {what}."
            yield expecting(
                kind, case(name, "sender", "P.8 7.2", "invalid", why, "hide", **{**valid, **fields})
            )


def _count(made: Case) -> int:
    return len(parse_integers(made.argument("samples")))


def _room_left(made: Case) -> list[int]:
    return [version1.capacity(_count(made)) - bits_in(made, "payload") // 8]


def _given_costs(made: Case) -> list[int]:
    items = f"{made.argument('up_costs')},{made.argument('down_costs')}".split(",")
    return [int(item) for item in set(items) if item.isdigit()]


# fmt: off
QUANTITIES = [
    Quantity("samples, N", "hide", lambda c: [_count(c)], 480, None, [490], [479],
             (2**16 + 1, TIME)),
    Quantity("bytes of a message", "hide", lambda c: [bits_in(c, "payload") // 8], 0, 2**32 - 1,
             reach=(257, TIME)),
    Quantity("capacity − length", "hide", _room_left, 0, None, refused=[-1], reach=(257, TIME)),
    Quantity("−LEAST", "hide", lambda c: [max(0, -int(c.argument("least")))], 0, 2**31),
    Quantity("GREATEST", "hide", number_in("greatest"), -5, 2**31 - 1, [1, 255, 65535]),
    Quantity("a cost", "hide", _given_costs, 0, None, [255, 257],
             reach=(2**20 + 1, "totals stay below 2^31")),
]
# fmt: on
