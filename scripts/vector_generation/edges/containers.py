"""The container's ranges and roundings, and each reason for `not-found` alone."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count, islice

from stgen.conformance.cases import Case
from stgen.conformance.containers import Forgery, block_sizes, container
from stgen.conformance.protocol import Fields, token
from stgen.extensions.hiding.version1 import HEADER_BITS, HEADER_SAMPLES, block_bits
from stgen.limits import MAX_LINE
from vector_generation.common import (
    KEY,
    cancelling_bits,
    case,
    expecting,
    noise,
    noisy,
    scattered,
    sparse,
    text,
    with_sparse_message,
)

_CLAUSES = "C.1 C.2 C.3 C.4 C.5 C.6"
CHECK_START = 56
"""The header's first bit of the check value."""
_Quotient = tuple[tuple[int, int], int, int]
"""N and a length, with bits b and a divisor d for which 2000·b / d is whole."""


def containers() -> Iterator[Case]:
    """The cases of the part `container`, besides the first ones."""
    yield from _keys()
    yield from _lengths()
    yield from _roundings()
    yield from _forgeries()


def reveal_case(
    name: str,
    flags: str,
    why: str,
    N: int,
    message: bytes | int,
    *,
    key: bytes = KEY,
    M: int | None = None,
    forgery: Forgery | None = None,
    blank: bool = False,
) -> Case:
    """A container of N samples. With an M of its own or a forgery, it must not be found."""
    length = message if isinstance(message, int) else len(message)
    cover: Fields = {"length": N} if blank else {"length": N, "noise": name}
    fields, working = container(key, cover, M or block_bits(N, length), message, forgery)
    made = case(f"reveal/{name}", "container", _CLAUSES, flags, why, "reveal", **fields)
    return replace(expecting("not-found" if M or forgery else None, made), working=working)


def _keys() -> Iterator[Case]:
    binary = b"\0\xff \0\x80" + noise("key", 8 * 58).tobytes() + b"\n"
    for name, key, why in [
        ("one-byte", b"\0", "The shortest key. A zero byte does not make it empty."),
        ("64-bytes", binary, "A key of one SHA-256 block is not hashed. It is no text."),
        (
            "65-bytes",
            "\ufeff Cle\u0301 \ufb01 ".encode().ljust(63, b"x") + b"\r\n",
            "A key past one SHA-256 block is hashed. It is neither trimmed nor normalised.",
        ),
    ]:
        yield reveal_case(f"key-{name}", "key hash-block", why, 520, b"key", key=key)
    recipe = noisy("long key", 8 * (2**16 + 56))
    key = bytes.fromhex(token(recipe).partition(":")[2])
    made = reveal_case("key-long", "key range", "A key of over 2^16 bytes.", 520, b"key", key=key)
    yield replace(made, input={**made.input, "key": recipe})
    other: Fields = {**recipe, "flips": [8 * len(key) - 1]}
    fields = {**made.input, "key": other}
    why = "A key that differs from the one before in its last bit alone."
    made = case(
        "reveal/key-long-wrong", "container", _CLAUSES, "key sequence", why, "reveal", **fields
    )
    yield expecting("not-found", made)
    made = reveal_case("capitals", "form", "Hex may be in capitals.", 520, b"key")
    yield replace(
        made, input={name: text(token(word).upper()) for name, word in made.input.items()}
    )


def _lengths() -> Iterator[Case]:
    for N, length, why in [
        (481, 0, "One sample is not used."),
        (489, 0, "The capacity is still 0."),
        (490, 1, "The capacity is 1, and every sample is used."),
        (499, 1, "The capacity rounds down."),
        (500, 2, "The capacity is 2."),
        (1024, 54, "One expansion gives every draw."),
        (1030, 55, "The draws need a second expansion."),
        (2000, 0, "An empty message in a larger cover."),
        (2000, 3, "The message's block has 480 places, like the header's."),
        (960, 15, "The message's block has the header's size."),
        (2480, 15, "One full block that carries 120 bits, like the header's."),
        (3000, 12, "The message has 4 bits less than M."),
        (4000, 13, "The message has 4 bits more than M, all in one block."),
        (4400, 24, "The message has 8 bits less than 2·M, all in one block."),
        (4480, 25, "The message has exactly 2·M bits, and every sample is used."),
        (9000, 26, "Two blocks, the last of them longer."),
        (4470, 399, "A block of almost twice the full size."),
        (4481, 400, "The highest rate, in two full blocks."),
    ]:
        yield reveal_case(f"{N}-samples-{length}-bytes", "", why, N, length)
    for N in 255, 0:
        fields = {**reveal_case("", "", "", 480, 0).input, "low_bits": sparse(N)}
        why = f"{N} samples hold no header."
        made = case(f"reveal/{N}-samples", "container", "C.6", "", why, "reveal", **fields)
        yield expecting("not-found", made)
    for N in 32769, 65535, 65536, 65537, 66016, 200_003, 2**20 + 1, 4 * (MAX_LINE - 64):
        why = f"Places are spread over {N} samples."
        yield reveal_case(f"{N}-samples", "range", why, N, 3)
    why = "Many places in a cover of over 2^16 samples, so swaps meet earlier swaps."
    yield reveal_case("many-swaps", "range", why, 70_001, 275)
    for length in 47, 48, 49, 56, 57, 58, 112, 113, 121, 255, 256:
        why = f"The check value covers {length + 7} bytes; a SHA-256 block has 64."
        yield reveal_case(
            f"{length}-bytes", "hash-block", why, HEADER_SAMPLES + 11 * length, length
        )
    for name, message in {
        "zeros": bytes(4),
        "spaces": b" \r\n\n",
        "high": b"\xff\x80\xc0\xfe",
    }.items():
        yield reveal_case(
            f"message-{name}", "constant", "A message is bytes, not text.", 560, message
        )
    length = next(n for n in count(2**32 // 16000 + 1) if 0 < 16000 * n % 1599 < 20)
    why = "8·length·2000 passes 2^32, and M is rounded up from only just above 1599."
    N, message = HEADER_SAMPLES + 16000 * length // 1599, scattered("long", length)
    yield with_sparse_message(reveal_case("longest", "range slow", why, N, message, blank=True))


def _roundings() -> Iterator[Case]:
    for body, length, why in [
        (160, 1, "M is exactly 100."),
        (159, 1, "M is rounded up to 101."),
        (162, 1, "M is raised from 99 to 100."),
        (125, 1, "M is exactly 128."),
        (251, 4, "M is rounded up to 255."),
        (125, 2, "M is exactly 256."),
        (187, 3, "M is rounded up to 257."),
        (941, 16, "M is rounded up from just above 272."),
    ]:
        yield reveal_case(f"rate-{body}-{length}", "rounding", why, HEADER_SAMPLES + body, length)
    rates: dict[str, Callable[[int, int], float]] = {
        "rate-first": lambda b, body: b / body * 2000,
        "scale-first": lambda b, body: b * (2000 / body),
        "blocks-first": lambda b, body: b / (body / 2000),
    }
    for kind, what, quotients in [
        ("rate", "M is", list(_whole_rates())),
        ("places", "The last block's places are", list(_whole_places())),
        ("full", "A full block's places are", list(_full_blocks())),
    ]:
        for name, inexact in rates.items():
            wrong = (size for size, b, d in quotients if inexact(b, d) > 2000 * b // d)
            for N, length in islice(wrong, 1):
                why = f"{what} a whole quotient, which doubles round up too far."
                yield reveal_case(f"{kind}-in-doubles-{name}", "rounding", why, N, length)


def _whole_rates() -> Iterator[_Quotient]:
    for body in range(10, 1000):
        for length in range(body // 160 + 1, body // 10 + 1):
            if 16000 * length % body == 0:
                yield (HEADER_SAMPLES + body, length), 8 * length, body


def _whole_places() -> Iterator[_Quotient]:
    for length in range(1, 400):
        for M in range(100, 1601):
            b = 8 * length if 8 * length < M else M + 8 * length % M
            if 2000 * b % M == 0:
                N = HEADER_SAMPLES - (-16000 * length // M)
                if block_bits(N, length) == M:
                    yield (N, length), b, M


def _full_blocks() -> Iterator[_Quotient]:
    for M in range(100, 200):
        length = M // 4 + 1
        N = HEADER_SAMPLES - (-16000 * length // M)
        if block_bits(N, length) == M:
            yield (N, length), M, M


def _forgeries() -> Iterator[Case]:
    N, message = 600, b"Hello"
    M = block_bits(N, len(message))
    forgeries = {f"version-{v}": Forgery(version=v) for v in (0, 2, 3, 17, 129, 255)}
    for claimed in 0, M - 1, M + 1, M + 256, M + 2**15, 2**16 - 1:
        forgeries[f"claims-rate-{claimed}"] = Forgery(claimed_rate=claimed)
    for more in 2**8, 2**16, 2**24, 2**29, 2**31:
        forgeries[f"claims-length-{more + 5}"] = Forgery(claimed_length=more + 5)
    for name, forgery in forgeries.items():
        why = "One field of the header is wrong, and the check value matches it."
        yield reveal_case(name, "forged", why, N, message, forgery=forgery)
    check_bits = [CHECK_START + 9 * byte for byte in range(8)]
    for bit in *check_bits, HEADER_BITS, HEADER_BITS + 8 * len(message) - 1:
        why = f"Bit {bit} of the header and message is wrong, so only the check fails."
        yield reveal_case(
            f"wrong-bit-{bit}", "forged", why, N, message, forgery=Forgery(wrong_bits=(bit,))
        )
    for name, bits in cancelling_bits(CHECK_START).items():
        why, forgery = "The check value's errors cancel each other.", Forgery(wrong_bits=bits)
        yield reveal_case(f"wrong-{name}", "forged", why, N, message, forgery=forgery)
    for name, forgery in {
        "check": Forgery(wrong_bits=(HEADER_BITS - 1,)),
        "version": Forgery(version=2),
        "rate-101": Forgery(claimed_rate=101),
        "rate-99": Forgery(claimed_rate=99),
        "rate-0": Forgery(claimed_rate=0),
    }.items():
        why = "An empty message is checked like any other."
        yield reveal_case(f"empty-wrong-{name}", "forged", why, N, b"", forgery=forgery)
    for size, rate in (N, M + 1), (N, 1600), (2000, 101):
        why = f"A whole container for M = {rate}, which is not the M of clause C.3."
        yield reveal_case(f"laid-out-for-{rate}", "forged", why, size, message, M=rate)
    for size, length in (489, 1), (529, 5), (879, 40):
        rate = -(-16000 * length // (size - HEADER_SAMPLES))
        assert sum(n for n, _ in block_sizes(length, rate)) <= size
        why = "A whole container whose length is one more than the capacity."
        yield reveal_case(f"past-capacity-{length}", "forged", why, size, length, M=rate)
    forgery = Forgery(claimed_rate=16000, claimed_length=1)
    why = "A length of 1 with the M that it calls for, where no place follows the header."
    yield reveal_case("past-capacity-0", "forged", why, HEADER_SAMPLES, b"", forgery=forgery)
