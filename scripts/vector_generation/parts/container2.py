"""Clause C.12: each term of version 2's layout, both versions at once, and each `not-found`."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from stgen.conformance import containers
from stgen.conformance.cases import Case
from stgen.conformance.containers2 import MESSAGE_START, Forgery, container
from stgen.conformance.protocol import Fields, token
from stgen.extensions.hiding import version1, version2
from stgen.limits import MAX_LINE
from vector_generation.common import (
    KEY,
    cancelling_bits,
    case,
    expecting,
    noisy,
    pick,
    scattered,
    sparse,
    text,
    with_sparse_message,
)
from vector_generation.coverage import Measure, Quantity, bits_in, message_bytes
from vector_generation.quantities import LINE, TIME

_CLAUSES = "C.8 C.9 C.10 C.11 C.12"
_MOST_SAMPLES = 2 * MAX_LINE - 128
HEADER_BITS = 48
_SWEEP_CASES = 16
_TWO_VALUED = (
    "0040200000000001000400000000800800000000008000000000000000000000000001000000"
    "00000000000000011000100000000008000000000040000000000000004000000000000000"
)
"""600 samples of 0 and 1 that hold an empty message in version 2."""


def container2() -> Iterator[Case]:
    """The cases of the part `container2`, but for the refusals that every operation shares."""
    for family in _contents, _headers, _spreads, _blocks, _sweep, _forgeries, _versions, _refusals:
        yield from family()


def _asked(name: str, flags: str, why: str, fields: Fields, kind: str | None = None) -> Case:
    made = case(f"reveal-any/{name}", "container2", _CLAUSES, flags, why, "reveal-any", **fields)
    return expecting(kind, made)


def reveal_any_case(
    name: str,
    flags: str,
    why: str,
    N: int,
    spread: int,
    message: bytes | int,
    *,
    key: bytes = KEY,
    forgery: Forgery | None = None,
    padding: int = 0,
    blank: bool = False,
) -> Case:
    """A container of version 2 in N samples. If it is flagged as forged, it must not be found."""
    low, high = _cover(f"{name}/low", N), _cover(f"{name}/high", N)
    if blank:
        low = high = {"length": N}
    fields, working = container(key, low, high, spread, message, forgery, padding)
    kind = "not-found" if flags == "forged" else None
    return replace(_asked(name, flags, why, fields, kind), working=working)


def _cover(label: str, N: int) -> Fields:
    return {"length": N, "noise": label}


def _contents() -> Iterator[Case]:
    yield reveal_any_case("short", "", "One block with no folding.", 2000, 0, b"Hi")
    for N, length in (480, 0), (489, 0), (490, 1), (499, 1), (500, 2), (3040, 256):
        why = f"{length} bytes are the capacity of {N} samples."
        yield reveal_any_case(f"full-{N}", "limit", why, N, 0, length)
    for length in 0, 1, 49, 50, 57, 58, 255:
        why = f"The check value covers {length + 6} bytes; a SHA-256 block has 64."
        yield reveal_any_case(f"{length}-bytes", "hash-block", why, 700 + 11 * length, 0, length)
    for name, message in {"zeros": bytes(4), "spaces": b" \r\n\n", "high": b"\xff\x80"}.items():
        yield reveal_any_case(f"message-{name}", "constant", "A message is bytes.", 560, 0, message)
    why = "The shortest key. A zero byte does not make it empty."
    yield reveal_any_case("key-one-byte", "key", why, 520, 0, b"key", key=b"\0")
    made = reveal_any_case("capitals", "form", "Hex may be in capitals.", 520, 0, b"key")
    fields: Fields = {name: text(token(word).upper()) for name, word in made.input.items()}
    yield replace(made, input=fields)


def _headers() -> Iterator[Case]:
    for sizes, why in [
        ((481, 482, 483, 1019, 1023), "H is N div 4, rounded down."),
        ((1024, 1028, 1032, 1033), "The two terms of H meet."),
        ((1088, 1089, 4095, 4096, 4097, 65535, 65536), "64·N is a square, or next to one."),
        ((2**16 + 1, 300_000), "Places pass 2^16, and 64·N passes 2^22."),
        ((262_272, 1_048_832), "The root of 64·N is whole in single precision, but not in fact."),
        ((589_824, 590_017, 590_210), "The header has 256·24 places, or one or two that fold."),
        ((2**20 + 1, _MOST_SAMPLES), "The header folds, and places pass 2^20."),
    ]:
        for N in sizes:
            flags, length = "rounding" if N < 2**15 else "range", min(3, version1.capacity(N))
            yield reveal_any_case(f"{N}-samples", flags, why, N, 2, length)


def _spreads() -> Iterator[Case]:
    R = version2.body_bits(1)
    for spread in version2.SPREADS[1:]:
        why = f"The body takes R·2^{spread} places, and leaves the others."
        yield reveal_any_case(f"spread-{spread}", "spread", why, 12_000, spread, 1)
        why = f"R·2^{spread} is more than N − H."
        yield reveal_any_case(f"spread-{spread}-cut", "spread", why, 1200 + spread, spread, 60)
    for more in -1, 0, 1:
        why = f"N − H is R·2^5 {more:+}."
        yield reveal_any_case(
            f"spread-edge-{more + 1}", "spread", why, _samples_for((R << 5) + more), 5, 1
        )
    yield reveal_any_case("spread-8-long", "spread range", "R·2^8 passes 2^16.", 70_000, 8, 57)
    yield reveal_any_case("spread-empty", "spread", "An empty message has a spread too.", 900, 3, 0)


def _samples_for(P: int) -> int:
    """The least N that leaves P places after the header."""
    return next(N for N in range(P, 2 * P) if N - version2.header_places(N) == P)


def _blocks() -> Iterator[Case]:
    for name, P, length, why in [
        ("R-1024", 3000, 248, "R = 1024 is one block."),
        ("R-1028", 3001, 249, "R = 1028 is two blocks, of unequal places."),
        ("R-2048", 5601, 504, "R = 2048 is two blocks."),
        ("R-2052", 5600, 505, "R = 2052 is three blocks, with no padding."),
        ("R-4100", 11_003, 1017, "Five blocks start at (t·P) div c, not at t·(P div c)."),
        ("doubles-1", 29_708, 2600, "In doubles, t·(P / c) falls short of a whole quotient."),
        ("doubles-2", 29_700, 2600, "In doubles, (t / c)·P falls short of a whole quotient."),
        ("P-16384", 16_384, 24, "P = 16384 is one block of the greatest n."),
        ("P-16385", 16_385, 24, "P = 16385 is two blocks, since R div 64 = 2."),
        ("P-32768", 32_768, 42, "P = 32768 is two blocks of the greatest n."),
        ("P-32769", 32_769, 42, "P = 32769 is three blocks, and r is rounded up."),
        ("R-124", 20_000, 23, "R div 64 = 1 keeps one block, which folds at 16384."),
        ("R-188", 33_001, 39, "R div 64 = 2 keeps two blocks, which fold at 16384."),
        ("R-192", 50_000, 40, "R div 64 = 3, and 256·r is the greatest n."),
        ("R-60", 17_000, 7, "R div 64 = 0, and the block folds at 256·r."),
        ("fold-none", 8192, 0, "The block has exactly 256·r places."),
        ("fold-below", 8191, 0, "The block has one place less than 256·r."),
        ("fold-twice", 16_384, 0, "The block folds into exactly two halves."),
        ("fold-often", 70_001, 0, "The block folds eight times, and a part of a ninth."),
        ("fold-129", 129 * 8192 + 1, 0, "The block folds more than 2^7 times."),
        *((f"fold-one-{i}", 8193, 0, "One place folds.") for i in (1, 2, 3)),
    ]:
        yield reveal_any_case(name, "layout", why, _samples_for(P), 0, length)
    for n, length in (702, 31), (1456, 0):
        r = version2.body_bits(length)
        assert min(10 / r * n, 10 / (r / n)) < 10 * n // r
        why = "(10·n) div r is whole, and falls short in doubles."
        yield reveal_any_case(f"k-in-doubles-{n}", "rounding", why, _samples_for(n), 0, length)
    for length in 506, 507:
        for padding in 0, 1:
            why = f"r is rounded up, and every bit of the padding is {padding}."
            name, N = f"padding-{length}-{padding}", _samples_for(5603)
            yield reveal_any_case(name, "layout", why, N, 0, length, padding=padding)
    why = "The padding is over a byte of ones."
    yield reveal_any_case("padding-long", "layout", why, 18_000, 0, 1551, padding=1)
    why = "The length passes 2^16, c passes 2^8, and t·P passes 2^27."
    message = scattered("long", 2**16 + 1)
    yield with_sparse_message(
        reveal_any_case("longest", "range slow", why, 655_900, 0, message, blank=True)
    )


def _sweep() -> Iterator[Case]:
    for i in range(1, _SWEEP_CASES + 1):
        label = f"sweep/{i}"
        length = pick(f"{label}/length", range(pick(f"{label}/most", [20, 100, 900])))
        N = version1.HEADER_SAMPLES + 10 * length + pick(f"{label}/N", range(5000))
        spread = pick(f"{label}/spread", [0, 0, 2, 3, 4])
        yield reveal_any_case(label, "mixed", "A random size and spread.", N, spread, length)


def _forgeries() -> Iterator[Case]:
    N, message = 900, b"Hello"
    forgeries = {f"version-{v}": Forgery(version=v) for v in (0, 1, 3, 18, 130, 255)}
    for more in 2**8, 2**16, 2**24, 2**29, 2**30, 2**31:
        forgeries[f"claims-length-{more + 5}"] = Forgery(claimed_length=more + 5)
    for claimed in 11, 19, 35, 67, 131:
        forgeries[f"claims-spread-{claimed}"] = Forgery(claimed_spread=claimed)
    for name, forgery in forgeries.items():
        why = "One field of the header is wrong, and the check value matches it."
        yield reveal_any_case(name, "forged", why, N, 3, message, forgery=forgery)
    for spread in 1, 9, 10, 16, 128, 255:
        why = f"A whole container for a spread of {spread}."
        yield reveal_any_case(f"laid-out-for-{spread}", "forged", why, N, spread, message)
    why = "A spread of 1, laid out as for 0."
    yield reveal_any_case(
        "claims-spread-1", "forged", why, N, 0, 5, forgery=Forgery(claimed_spread=1)
    )
    check_bits = [HEADER_BITS + 9 * byte for byte in range(8)]
    for bit in *check_bits, MESSAGE_START, MESSAGE_START + 8 * len(message) - 1:
        why, forgery = f"Bit {bit} is wrong, so only the check fails.", Forgery(wrong_bits=(bit,))
        yield reveal_any_case(f"wrong-bit-{bit}", "forged", why, N, 0, message, forgery=forgery)
    for name, bits in cancelling_bits(HEADER_BITS).items():
        why, forgery = "The check value's errors cancel each other.", Forgery(wrong_bits=bits)
        yield reveal_any_case(f"wrong-{name}", "forged", why, N, 0, message, forgery=forgery)
    secret, header = containers.stretched(KEY), bytes([version2.VERSION, 0, 0, 0, 0, 4])
    messages = (i.to_bytes(4) for i in count())
    zero = next(m for m in messages if secret.check_value(header + m)[0] == 0)
    yield reveal_any_case(
        "check-zero", "constant", "The check value starts with a zero byte.", N, 0, zero
    )
    why, forgery = (
        "A check value that starts with zero ends wrong.",
        Forgery(wrong_bits=(MESSAGE_START - 1,)),
    )
    yield reveal_any_case("check-zero-wrong", "forged", why, N, 0, zero, forgery=forgery)
    for name, forgery in {
        "check": Forgery(wrong_bits=(MESSAGE_START - 1,)),
        "version": Forgery(version=3),
        "spread": Forgery(claimed_spread=9),
    }.items():
        why = "An empty message is checked like any other."
        yield reveal_any_case(f"empty-wrong-{name}", "forged", why, N, 0, b"", forgery=forgery)
    for size, length in (480, 1), (489, 1), (879, 40):
        why = "A whole container whose length is one more than the capacity."
        yield reveal_any_case(f"past-capacity-{size}", "forged", why, size, 0, length)
    for size in 479, 400:
        yield reveal_any_case(
            f"{size}-samples", "forged", "A whole container, but N < 480.", size, 0, 0
        )
    whole = reveal_any_case("plain", "", "", N, 0, message).input
    for size in 0, 3, N:
        fields: Fields = {**whole, "low_bits": noisy("low", size), "high_bits": noisy("high", size)}
        yield _asked(f"plain-{size}", "", f"{size} samples of noise.", fields, "not-found")
    why, fields = "A whole container under another key.", {**whole, "key": sparse(8)}
    yield _asked("wrong-key", "key", why, fields, "not-found")


def _first(N: int, message: bytes | int, forgery: containers.Forgery | None = None) -> Fields:
    """The fields of a container of version 1, whose low bits stay a recipe if N is large."""
    M = version1.block_bits(N, message if isinstance(message, int) else len(message))
    fields, _ = containers.container(KEY, _cover("first", N), M, message, forgery)
    return fields | {"high_bits": noisy("first/high", N)}


def _versions() -> Iterator[Case]:
    for N, length in (480, 0), (490, 1), (2000, 2), (9000, 26), (4481, 400), (70_001, 3):
        why = "A container of version 1; the high bits play no part."
        yield _asked(f"first-{N}", "version", why, _first(N, length))
    damages = {
        "check": containers.Forgery(wrong_bits=(version1.HEADER_BITS,)),
        "version": containers.Forgery(version=2),
        "rate": containers.Forgery(claimed_rate=101),
        "length": containers.Forgery(claimed_length=2**31),
    }
    for name, damage in damages.items():
        why = f"A container of version 1 with a wrong {name}, and no other."
        yield _asked(
            f"first-wrong-{name}", "version forged", why, _first(900, 1, damage), "not-found"
        )
    why = "The body's code has the size of version 1's header code, and another shape."
    yield reveal_any_case("size-of-version-1", "version sequence", why, 2000, 2, 22)
    low_bits: Fields = {"length": 600, "hex": _TWO_VALUED}
    fields = _first(600, 0) | {"low_bits": low_bits, "high_bits": sparse(600)}
    yield _asked("two-valued", "version", "Version 2 in samples of 0 and 1.", fields)
    why = "These low bits hold version 2, which `reveal` does not read."
    made = case("reveal/two-valued", "container", "C.6", "version", why, "reveal", **fields)
    yield expecting("not-found", made)
    both = [("wins", b"1", None), ("wins-empty", b"", None)]
    for name, message, forgery in *both, *((f"wrong-{n}", b"1", d) for n, d in damages.items()):
        # Version 2 flips only bits past the places of version 1.
        N, low = 2**14, _first(2**14, message, forgery)["low_bits"]
        assert isinstance(low, dict)
        fields, working = container(KEY, low, _cover(name, N), 2, b"two")
        why = "Both versions are present, and version 1 wins."
        if forgery:
            why = "Version 1 fails one check, so version 2 is read."
        made = _asked(f"both-{name}", "version", why, fields)
        assert made.reply.endswith(":" + (b"two" if forgery else message).hex())
        yield replace(made, working=working if forgery else {})


def _refusals() -> Iterator[Case]:
    whole = _first(484, 0)
    faults: list[tuple[str, str, str, Fields]] = [
        ("empty-key", "parameter", "The key is empty.", {"key": sparse(0)}),
        ("no-low-bits", "length", "Only the high bits are given.", {"low_bits": sparse(0)}),
    ]
    for size in 0, 483, 485, 492, 484 + 2**16:
        why = f"{size} high bits go with 484 low bits that hold a message of version 1."
        faults.append((f"{size}-high-bits", "length", why, {"high_bits": sparse(size)}))
    for name, kind, why, fields in faults:
        label, given = f"invalid/reveal-any/{name}", whole | fields
        yield expecting(
            kind, case(label, "container2", "P.3 7.2", "invalid", why, "reveal-any", **given)
        )


def _spread(made: Case) -> int:
    return bytes.fromhex(str(made.working["header"]))[1]


def _body(made: Case) -> list[version2.Block]:
    return version2.body_blocks(bits_in(made, "low_bits"), message_bytes(made), _spread(made))


def _places(made: Case) -> int:
    blocks = _body(made)
    return int(blocks[-1].places.stop - blocks[0].places.start)


def _folded(made: Case) -> list[int]:
    return [block.places.stop - block.places.start - block.n for block in _body(made)]


def _padding(made: Case) -> list[int]:
    return [2 * (sum(block.r for block in _body(made)) - version2.body_bits(message_bytes(made)))]


def _row(name: str, measure: Measure, least: int, edges: list[int], top: int, why: str) -> Quantity:
    return Quantity(name, "reveal-any", measure, least, None, edges, reach=(top, why))


# fmt: off
QUANTITIES = [
    Quantity("samples, N", "reveal-any", lambda c: [bits_in(c, "low_bits")], 480, None,
             [489, 490, 1024, 2**16], [0, 479], (_MOST_SAMPLES, LINE)),
    Quantity("spread", "reveal-any", lambda c: [_spread(c)], 0, 8, version2.SPREADS[1:], [1, 9]),
    Quantity("bytes of a message", "reveal-any", lambda c: [message_bytes(c)], 0, 2**32 - 1,
             [49, 50, 57, 58, 255, 256], reach=(2**16 + 1, TIME)),
    _row("H", lambda c: [_body(c)[0].places.start], 120, [255, 256, 257, 6144, 6145], 11_584, LINE),
    _row("the body's P", lambda c: [_places(c)], 128, [16384, 16385], 2**19, TIME),
    _row("the body's c", lambda c: [len(_body(c))], 1, [2, 3], 257, TIME),
    Quantity("the body's r", "reveal-any", lambda c: [_body(c)[0].r], 32, 1024, [64]),
    Quantity("the body's n", "reveal-any", lambda c: [_body(c)[0].n], 128, 16384, [8191, 8192]),
    _row("t·P", lambda c: [len(_body(c)) * _places(c)], 128, [], 2**27,
         f"{TIME}; no line can reach 2^31"),
    _row("places of a block past n", _folded, 0, [1, 8192], 2**15, TIME),
    _row("bits of padding", _padding, 0, [2, 4], 9, "there are fewer than 2·c"),
]
# fmt: on
