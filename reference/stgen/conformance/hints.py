"""Hints that a wrong reply proves.

A hint states what the reply is: the result of a named misreading, or a value that is right but
for its form. A short value may be that by chance, and then there is no hint.
"""

import hashlib
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import zip_longest
from operator import xor

from bitarray import bitarray

from stgen.bits import concatenated, rows_of, transposed, wt
from stgen.conformance import adapter
from stgen.conformance.cases import Case
from stgen.conformance.protocol import parse_costs, parse_word, reply_line, request_line
from stgen.construction import n_and_k
from stgen.errors import ArgumentError
from stgen.extensions.guided import plain, rules
from stgen.notation import parse_shape

Reply = dict[str, str]
_Prover = Callable[[Case, Reply, Reply], Iterator[str]]

_TELLING_BITS = 16
"""A word with fewer ones may match a misreading by chance."""
_TELLING_LIST_SIZE = 8
_REPLAYED_K = 24
_REPLAYED_WEIGHT = 4
"""A request is answered again with other parameters only if it is this small."""
_REPLAYED_CELLS = 1 << 16
_DOUBLE_BITS = 53
_PARAMETERS = ("list_size", "start_limit", "round_limit")


def hint_for(case: Case, right: Reply, got: Reply) -> str | None:
    """The first hint that the reply proves, if there is one."""
    for prove in _PROVERS.get(case.operation, ()):
        with suppress(ValueError, ZeroDivisionError):  # A malformed field proves nothing more.
            if hint := next(prove(case, right, got), None):
                return hint
    return None


def _wrong_fields(right: Reply, got: Reply) -> list[str]:
    return [name for name in right if right[name] != got[name]]


def _word_form(_: Case, right: Reply, got: Reply) -> Iterator[str]:
    name = next(iter(right))
    if right[name] == got[name]:
        return
    expected = parse_word(right[name])
    telling = _TELLING_BITS <= wt(expected) <= len(expected) - _TELLING_BITS
    mirrored = bitarray(expected, endian="little").tobytes().hex()
    if telling and got[name].partition(":")[2] == mirrored:
        yield "the bits of each byte are reversed: bit 0 is the high bit (clause 1.2)"
    try:
        word = parse_word(got[name])
    except ArgumentError as error:
        yield f"the reply is malformed: {error} (clause 1.2)"
        return
    if telling and word == expected[::-1]:
        yield "the word is reversed: bit 0 comes first (clause 1.2)"
    for size in 32, 64, 128:
        cut = (
            len(word) == len(expected) and word[:size] == expected[:size] and not word[size:].any()
        )
        if cut and wt(expected[size:]) >= _TELLING_BITS:
            yield f"the first {size} bits are right, and all the others are zero"


def _matrix(case: Case, right: Reply, got: Reply) -> Iterator[str]:
    expected, word = parse_word(right["matrix"]), parse_word(got["matrix"])
    r = len(case.code().P[0])
    if len(word) == len(expected) and word != expected:
        if wt(expected) >= _TELLING_BITS and word == concatenated(transposed(rows_of(expected, r))):
            yield "P is transposed: give it row by row (clause 3.7)"
        row, column = divmod((word ^ expected).find(1), r)
        if row * r >= _TELLING_BITS:
            yield f"P is right up to row {row}, column {column}"


def _digest(case: Case, _: Reply, got: Reply) -> Iterator[str]:
    P = case.code().P
    flat, padded = concatenated(P).tobytes(), b"".join(row.tobytes() for row in P)
    misreadings = {
        hashlib.shake_256(padded).hexdigest(32): "each row is padded to whole bytes",
        hashlib.sha3_256(flat).hexdigest(): "it is hashed with SHA3-256, not SHAKE256",
        hashlib.sha256(flat).hexdigest(): "it is hashed with SHA-256, not SHAKE256",
    }
    if got["digest"] in misreadings:
        yield f"P is right, but {misreadings[got['digest']]} (clause 3.7)"


def _shape(_: Case, right: Reply, got: Reply) -> Iterator[str]:
    expected, shape = parse_shape(right["shape"]), parse_shape(got["shape"])
    if shape == expected:
        yield "the blocks are right; fold every run of equal ones, and write no x1 (clause 3.1)"
    for i, (wanted, block) in enumerate(zip_longest(expected, shape, fillvalue="absent"), 1):
        if wanted != block:
            yield f"block {i} is {block}, and should be {wanted}"


def _other_parameters(case: Case, _: Reply, got: Reply) -> Iterator[str]:
    """Is the whole reply the right one for other parameters, and for one misreading alone?"""
    L, w_1, w_b = (int(case.argument(name)) for name in _PARAMETERS)
    n, k = n_and_k(parse_shape(case.argument("shape")))
    if k > _REPLAYED_K or min(max(w_1, w_b), k) > _REPLAYED_WEIGHT or n > 4 * _REPLAYED_K:
        return
    misreadings = {
        (L + 1, w_1, w_b): "L + 1, as if the test were <= L and not < L (clause 5.6)",
        (L, w_b, w_1): "w_1 and w_b swapped (clause P.3)",
    }
    matches = []
    for parameters, what in misreadings.items():
        request = request_line(
            case.operation, {**case.input, **dict(zip(_PARAMETERS, parameters, strict=True))}
        )
        if case.fields_of(reply_line(case.operation, adapter.results(request))) == got:
            matches.append(what)
    if len(matches) == 1 and got["limits"].count(",") >= 2:
        yield f"this is the right reply for {matches[0]}"


def _lists(case: Case, right: Reply, got: Reply) -> Iterator[str]:
    L, wrong = int(case.argument("list_size")), _wrong_fields(right, got)
    sizes = [*map(int, got["sizes"].split(","))]
    if wrong == ["e"]:
        expected, e = parse_word(right["e"]), parse_word(got["e"])
        code = case.code()
        if code.syndrome(e) == code.syndrome(expected) and e != expected:
            if wt(e) == wt(expected):
                yield "the lists are right, and e ties; take the lexicographically least (5.7)"
            yield "the lists are right, but e is not the lightest entry of L_v (clause 5.7)"
    cut = [min(int(size), L) for size in right["sizes"].split(",")]
    if L >= _TELLING_LIST_SIZE and "sizes" in wrong and max(sizes) == L and L in cut:
        first = cut.index(L) + 1
        if sizes[:first] == cut[:first] and sizes.count(L) > 1:
            yield "the lists stop at exactly L entries; L is a threshold, not a cap (clause 5.6)"


def _checksums(case: Case, right: Reply, got: Reply) -> Iterator[str]:
    if _wrong_fields(right, got) == ["checksums"]:
        checksums = [*map(int, got["checksums"].split(","))]
        if ",".join(str(value % 2**32) for value in checksums) == right["checksums"]:
            yield "the checksums are right modulo 2^32; write them from 0 to 2^32 - 1 (clause 5.10)"
        if checksums == _checksums_by_xor(case):
            yield "the lists are right, but their CRCs are combined by XOR, not added (clause 5.10)"


def _checksums_by_xor(case: Case) -> list[int]:
    lists = case.working.get("lists")
    return [
        reduce(xor, (zlib.crc32(bitarray(str(e), endian="big").tobytes()) for e in entries))
        for entries in (lists if isinstance(lists, list) else [])
        if isinstance(entries, list)
    ]


def _rational(_: Case, right: Reply, got: Reply) -> Iterator[str]:
    is_fraction = re.fullmatch("[0-9]+(/[0-9]+)?", got["last_size"])
    if _wrong_fields(right, got) == ["last_size"] and is_fraction:
        expected, value = Fraction(right["last_size"]), Fraction(got["last_size"])
        if value == expected:
            yield "the value is right; write it as p/q in lowest terms (clause P.2)"
        significant_bits = len(f"{value.numerator:b}".rstrip("0"))
        if significant_bits <= _DOUBLE_BITS and abs(value - expected) * 10**12 < expected:
            yield "the value is rounded to the 53 bits of a double; compute exactly (clause 6.1)"


def _guided_tables(case: Case, right: Reply, got: Reply) -> Iterator[str]:
    expected, sums = right["table_sums"].split(","), got["table_sums"].split(",")
    if len(sums) != len(expected):
        yield f"the number of stages is {len(sums)}, and should be {len(expected)} (clause G.2)"
    elif sums != expected:
        if len(sums) > 1 and sums == _undivided_sums(case):
            yield "these are the tables of costs that are not divided by their gcd (clause G.1)"
        last = max(i for i in range(len(sums)) if sums[i] != expected[i]) + 1
        yield f"the tables are built backwards, and the last wrong sum is that of stage {last}"


def _undivided_sums(case: Case) -> list[str] | None:
    code, D = case.code(), int(case.argument("lookahead"))
    if code.n << D > _REPLAYED_CELLS:
        return None
    tables = plain.tables(code, parse_costs(case.argument("costs"), code.n), D)
    return [str(sum(tables[stage.bits[-1]])) for stage in rules.stages(code.shape)]


def _guided_result(case: Case, right: Reply, got: Reply) -> Iterator[str]:
    if _wrong_fields(right, got) == ["e"]:
        code, expected, e = case.code(), parse_word(right["e"]), parse_word(got["e"])
        costs = parse_costs(case.argument("costs"), code.n)
        least, paid = ([costs[bit] for bit in word.search(1)] for word in (expected, e))
        if code.syndrome(e) == code.syndrome(expected) and e != expected and None not in paid:
            if sum(filter(None, paid)) == sum(filter(None, least)):
                yield "the lists are right, and e ties; take the lexicographically least (G.5)"
            yield "the lists are right, but e is not the cheapest of the last one (clause G.5)"


def _sequence(_: Case, right: Reply, got: Reply) -> Iterator[str]:
    expected, samples = (re.findall("[0-9]+", reply["sequence"]) for reply in (right, got))
    if len(samples) != len(expected):
        yield f"the number of samples is {len(samples)}, and should be {len(expected)}"
    elif (
        samples != expected
        and sorted(samples) == sorted(expected)
        and len(set(samples)) >= _TELLING_LIST_SIZE
    ):
        yield "the samples are right, but in another order: rows, pixels, channels (clause C.7)"


_PROVERS: dict[str, tuple[_Prover, ...]] = {
    "preset": (_shape,),
    "matrix": (_word_form, _matrix),
    "digest": (_digest,),
    "extract": (_word_form,),
    "embed": (_word_form,),
    "decode": (_word_form, _lists, _checksums, _other_parameters),
    "theorem1": (_rational, _other_parameters),
    "size": (_shape,),
    "reveal": (_word_form,),
    "reveal-any": (_word_form,),
    "image-samples": (_sequence,),
    "guided-embed": (_word_form,),
    "guided-decode": (_word_form, _guided_tables, _guided_result, _checksums),
}
