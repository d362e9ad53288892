"""Every bit of both containers' headers, wrong alone, and containers of random sizes."""

from collections.abc import Iterator
from dataclasses import replace

from stgen.conformance import containers, containers2
from stgen.conformance.cases import Case
from stgen.extensions.hiding import version1
from vector_generation.common import KEY, pick, scattered, with_sparse_message
from vector_generation.edges.containers import CHECK_START, reveal_case
from vector_generation.parts.container2 import HEADER_BITS, reveal_any_case

_N, _MESSAGE, _SPREAD = 520, b"Hi", 2
_SWEEP_CASES = 16


def forgeries() -> Iterator[Case]:
    """Cases of the parts `container` and `container2`. Other cases show the working values."""
    for family in _first_fields, _second_fields, _check_values, _lengths, _sweep:
        yield from (replace(made, working={}) for made in family())


def _first(name: str, why: str, forgery: containers.Forgery) -> Case:
    return reveal_case(name, "forged", why, _N, _MESSAGE, forgery=forgery)


def _second(name: str, why: str, forgery: containers2.Forgery) -> Case:
    return reveal_any_case(name, "forged", why, _N, _SPREAD, _MESSAGE, forgery=forgery)


def _first_fields() -> Iterator[Case]:
    why, forged = "One bit of a field is wrong, and the check value matches it.", containers.Forgery
    M = version1.block_bits(_N, len(_MESSAGE))
    for bit in range(8):
        yield _first(f"version-bit-{bit}", why, forged(version=1 ^ 1 << bit))
    for bit in range(16):
        yield _first(f"rate-bit-{bit}", why, forged(claimed_rate=M ^ 1 << bit))
    for bit in 12, 15, 20, 23, 28, 30:
        yield _first(f"length-bit-{bit}", why, forged(claimed_length=len(_MESSAGE) | 1 << bit))
    why = "A field is wrong, and the check value is that of the right one."
    for bit in 7, 23, 55:
        yield _first(f"unchecked-bit-{bit}", why, forged(wrong_bits=(bit,)))


def _second_fields() -> Iterator[Case]:
    why, forged = (
        "One bit of a field is wrong, and the check value matches it.",
        containers2.Forgery,
    )
    for bit in range(8):
        yield _second(f"version-bit-{bit}", why, forged(version=2 ^ 1 << bit))
    for bit in 12, 15, 20, 23, 28:
        yield _second(f"length-bit-{bit}", why, forged(claimed_length=len(_MESSAGE) | 1 << bit))
    why = "Another spread gives the same layout, but the check value is not its own."
    yield reveal_any_case(
        "unchecked-spread", "forged", why, _N, 6, _MESSAGE, forgery=forged(wrong_bits=(15,))
    )


def _check_values() -> Iterator[Case]:
    secret, length = containers.stretched(KEY), len(_MESSAGE).to_bytes(4)
    M = version1.block_bits(_N, len(_MESSAGE))
    headers = {1: b"\1" + M.to_bytes(2) + length, 2: bytes([2, _SPREAD]) + length}
    for version, header in headers.items():
        right = secret.check_value(header + _MESSAGE)
        value = int.from_bytes(right)
        others = {
            "zeros": 0,
            "ones": 2**64 - 1,
            "reversed": int.from_bytes(right[::-1]),
            "halves-swapped": int.from_bytes(right[4:] + right[:4]),
            "same-sum": value + 2**8 - 1,
            "above": value + 1,
            "below": value - 1,
            "of-the-header": int.from_bytes(secret.check_value(header)),
            "of-the-message": int.from_bytes(secret.check_value(_MESSAGE)),
            **{f"bit-{bit}": value ^ 1 << 63 - bit for bit in (*range(0, 64, 7), 2, 10, 32, 58)},
        }
        for name, other in others.items():
            bits = [bit for bit in range(64) if (value ^ other) >> 63 - bit & 1]
            label, why = f"check-value-{name}", "The check value is nearly right, or a likely one."
            if version == 1:
                wrong = tuple(CHECK_START + bit for bit in bits)
                yield _first(label, why, containers.Forgery(wrong_bits=wrong))
            else:
                wrong = tuple(HEADER_BITS + bit for bit in bits)
                yield _second(label, why, containers2.Forgery(wrong_bits=wrong))


def _lengths() -> Iterator[Case]:
    for name, label, length, why in [
        ("signed", "signed", 0x8080, "Both low bytes of the length are negative as signed bytes."),
        ("4096", "whole", 4096, "The message fills whole buffers of up to 2^12 bytes."),
    ]:
        N, message = version1.HEADER_SAMPLES + 10 * length, scattered(label, length, 8)
        first = reveal_case(f"length-{name}", "range", why, N, message, blank=True)
        second = reveal_any_case(f"length-{name}", "range", why, N, 0, message, blank=True)
        yield from map(with_sparse_message, (first, second))
    for N, spread, length in (40_000, 4, 40), (60_000, 7, 30), (60_000, 6, 100), (30_000, 2, 300):
        why = "The spread leaves fewer places than N - H, and so fewer blocks or a shorter word."
        yield reveal_any_case(f"narrow-{spread}", "spread layout", why, N, spread, length)


def _sweep() -> Iterator[Case]:
    for i in range(1, _SWEEP_CASES + 1):
        label, why = f"scale/{i}", "A random length, in a cover of a random order of magnitude."
        length = pick(f"{label}/length", range(1, pick(f"{label}/most", [12, 70, 600])))
        spare = pick(f"{label}/N", range(pick(f"{label}/room", [300, 9000, 90_000])))
        N, spread = version1.HEADER_SAMPLES + 10 * length + spare, pick(label, [0, 2, 3, 5, 6])
        yield reveal_case(label, "mixed", why, N, length)
        yield reveal_any_case(label, "mixed", why, N, spread, length)
