"""Hints that a wrong reply proves, where several operations share them.

A hint states what the reply is: the result of a named misreading, or a value that is right but
for its form. A short value may be that by chance, and then there is no hint.
"""

import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import zip_longest

from bitarray import bitarray

from stgen.bits import wt
from stgen.conformance.operations import Prover, Tokens
from stgen.conformance.protocol import CHECKSUM_MODULUS, Fields, parse_word, token
from stgen.construction import n_and_k
from stgen.errors import ArgumentError
from stgen.notation import parse_shape

TELLING_BITS = 16
"""A word with fewer ones may match a misreading by chance."""
TELLING_LIST_SIZE = 8
_TELLING_STEPS = 3
_REPLAYED_K = 24
_REPLAYED_N = 96
_REPLAYED_WEIGHT = 4
"""A request is answered again with other parameters only if it is this small."""


def wrong_fields(right: Tokens, got: Tokens) -> list[str]:
    """The names of the fields that differ."""
    return [name for name in right if right[name] != got[name]]


def word(_: Tokens, right: Tokens, got: Tokens) -> Iterator[str]:
    """For a reply that starts with a word."""
    name = next(iter(right))
    if right[name] == got[name]:
        return
    expected = parse_word(right[name])
    is_telling = TELLING_BITS <= wt(expected) <= len(expected) - TELLING_BITS
    mirrored = bitarray(expected, endian="little").tobytes().hex()
    _length, _colon, digits = got[name].partition(":")
    if is_telling and digits == mirrored:
        yield "the bits of each byte are reversed: bit 0 is the high bit (clause 1.2)"
    try:
        received = parse_word(got[name])
    except ArgumentError as error:
        yield f"the reply is malformed: {error} (clause 1.2)"
        return
    if is_telling and received == expected[::-1]:
        yield "the word is reversed: bit 0 comes first (clause 1.2)"
    for size in 32, 64, 128:
        is_cut = (
            len(received) == len(expected)
            and received[:size] == expected[:size]
            and not received[size:].any()
        )
        if is_cut and wt(expected[size:]) >= TELLING_BITS:
            yield f"the first {size} bits are right, and all the others are zero"


def shape(_: Tokens, right: Tokens, got: Tokens) -> Iterator[str]:
    """For a reply that is a shape."""
    expected = parse_shape(right["shape"])
    received = parse_shape(got["shape"])
    if received == expected:
        yield "the blocks are right; fold every run of equal ones, and write no x1 (clause 3.1)"
    for i, (wanted, block) in enumerate(zip_longest(expected, received, fillvalue="absent"), 1):
        if wanted != block:
            yield f"block {i} is {block}, and should be {wanted}"


def other_parameters(answer: Callable[[Tokens], Fields]) -> Prover:
    """Is the whole reply the right one for other L, w_1 and w_b, by one misreading alone?"""

    def prove(asked: Tokens, _: Tokens, got: Tokens) -> Iterator[str]:
        L = asked.number("list_size")
        w_1 = asked.number("start_limit")
        w_b = asked.number("round_limit")
        n, k = n_and_k(parse_shape(asked["shape"]))
        heaviest = min(max(w_1, w_b), k)
        if k > _REPLAYED_K or n > _REPLAYED_N or heaviest > _REPLAYED_WEIGHT:
            return
        misreadings = {
            "L + 1, as if the test were <= L and not < L (clause 5.6)": {"list_size": str(L + 1)},
            "w_1 and w_b swapped (clause P.3)": {"start_limit": str(w_b), "round_limit": str(w_1)},
        }
        matches = []
        for what, changed in misreadings.items():
            with suppress(ArgumentError):
                other_reply = answer(Tokens(asked | changed))
                other_tokens = [token(value) for value in other_reply.values()]
                if other_tokens == list(got.values()):
                    matches.append(what)
        step_count = len(got["limits"].split(","))
        if len(matches) == 1 and step_count >= _TELLING_STEPS:
            yield f"this is the right reply for {matches[0]}"

    return prove


def checksums(working: Callable[[Tokens], Fields]) -> Prover:
    """For a reply with the checksums of the `lists` among these working values."""

    def prove(asked: Tokens, right: Tokens, got: Tokens) -> Iterator[str]:
        if wrong_fields(right, got) != ["checksums"]:
            return
        sums = [int(text) for text in got["checksums"].split(",")]
        reduced = ",".join(str(value % CHECKSUM_MODULUS) for value in sums)
        if reduced == right["checksums"]:
            yield "the checksums are right modulo 2^32; write them from 0 to 2^32 - 1 (clause 5.10)"
        lists = working(asked).get("lists")
        if isinstance(lists, list) and sums == [_by_xor(token(entries)) for entries in lists]:
            yield "the lists are right, but their CRCs are combined by XOR, not added (clause 5.10)"

    return prove


def _by_xor(entries: str) -> int:
    combined = 0
    for e in entries.split(","):
        combined ^= zlib.crc32(bitarray(e, "big").tobytes())
    return combined
