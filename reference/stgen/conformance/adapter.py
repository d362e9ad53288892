"""The reference's own adapter: the right answer to every request."""

import math
import zlib
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import BinaryIO

from bitarray import bitarray

import stgen
from stgen import tables
from stgen.bits import concatenated
from stgen.conformance.containers import stretched
from stgen.conformance.hiding_requests import parse_request
from stgen.conformance.lists import TracingDecoder
from stgen.conformance.protocol import (
    HELLO,
    OPERATIONS,
    VERSION,
    Fields,
    Json,
    parse_bytes,
    parse_code,
    parse_costs,
    parse_number,
    parse_numbers,
    parse_word,
    reply_line,
    word_field,
)
from stgen.errors import ArgumentError, NotFoundError
from stgen.extensions import GuidedDecoder, fast_theorem1, shape_for_size
from stgen.extensions.guided import plain, rules
from stgen.extensions.hiding import api, version1
from stgen.extensions.images.samples import ImageSamples, Layout
from stgen.limits import MAX_LINE
from stgen.notation import from_bytes, parse_shape, shape_text
from stgen.rational import rational_text

_SENDER_LIST_SIZE = 32
"""Shorter than a user's default, and enough for the margin of clause P.8."""


def list_checksum(errors: Iterable[bitarray]) -> int:
    """The sum of the CRC-32 of each e in a list, which no order changes (clause 5.10)."""
    return sum(zlib.crc32(e.tobytes()) for e in errors) % (1 << 32)


def results(request: str) -> Fields:
    """The fields of the reply to a request for a known operation."""
    operation, *arguments = request.split()
    try:
        if len(arguments) != len(OPERATIONS[operation].inputs):
            raise ArgumentError("wrong number of fields", "encoding")
        return _HANDLERS[operation](*arguments)
    except ArgumentError as error:
        return {"error": error.kind}
    except NotFoundError:
        return {"error": "not-found"}


def answer(request: str) -> str:
    """The reply line to any request line."""
    operation, *arguments = request.split()
    if request.split() == HELLO.split():
        return f"ok {VERSION}"
    if operation == "hello" and len(arguments) != 1:
        return "error encoding"
    return reply_line(operation, results(request)) if operation in OPERATIONS else "skip"


def serve(requests: BinaryIO, replies: BinaryIO) -> None:
    """Answer each line until the input ends."""
    while line := requests.readline(MAX_LINE + 1):
        if len(line) > MAX_LINE:
            raise ArgumentError(f"a request is longer than {MAX_LINE} bytes", "limit")
        request = line.decode("utf-8-sig", errors="replace")
        if request.strip():
            replies.write(answer(request).encode() + b"\n")
            replies.flush()


def _preset(name: str) -> Fields:
    return {"shape": shape_text(tables.preset_shape(name))}


def _matrix(shape: str, source: str) -> Fields:
    return {"matrix": word_field(concatenated(parse_code(shape, source).P))}


def _digest(shape: str, source: str) -> Fields:
    return {"digest": parse_code(shape, source).digest}


def _extract(shape: str, source: str, stego: str) -> Fields:
    return {"message": word_field(stgen.extract(parse_code(shape, source), parse_word(stego)))}


def _embed(shape: str, source: str, L: str, w_1: str, w_b: str, y: str, m: str) -> Fields:
    decoder = TracingDecoder(*map(parse_number, (L, w_1, w_b)))
    stego = stgen.embed(parse_code(shape, source), parse_word(y), parse_word(m), decoder)
    return {"stego": word_field(stego)}


def _decode(shape: str, source: str, L: str, w_1: str, w_b: str, c0: str) -> Fields:
    decoder = TracingDecoder(*map(parse_number, (L, w_1, w_b)))
    trace = []
    for step in decoder.steps(parse_code(shape, source), parse_word(c0)):
        trace.append((step.weight_limit, step.size, step.checksum()))
    limits, sizes, checksums = zip(*trace, strict=True)
    return {
        "e": word_field(step.result()),
        "limits": list(limits),
        "sizes": list(sizes),
        "checksums": list(checksums),
    }


def _theorem1(shape: str, L: str, w_1: str, w_b: str) -> Fields:
    steps = fast_theorem1.scaled_steps(parse_shape(shape), *map(parse_number, (L, w_1, w_b)))
    limits: list[Json] = []
    for step in steps:
        w_i, counts, scale = step
        limits.append(w_i)
    return {
        "r_alg": next((j for j, count in enumerate(counts) if count >= scale), None),
        "limits": limits,
        "last_size": rational_text(Fraction(sum(counts), scale)),
    }


def _size(n: str, r: str) -> Fields:
    return {"shape": shape_text(shape_for_size(parse_number(n), parse_number(r)))}


def _reveal(key: str, low_bits: str) -> Fields:
    bits = parse_word(low_bits)
    message = version1.read(stretched(parse_bytes(key)), len(bits), lambda at: bits[[*at]])
    return {"message": word_field(from_bytes(message))}


def _reveal_any(key: str, low_bits: str, high_bits: str) -> Fields:
    low, high = parse_word(low_bits), parse_word(high_bits)
    if len(low) != len(high):
        raise ArgumentError("each sample has a low bit and a high bit", "length")
    one_per_byte = 2 * int.from_bytes(high.unpack()) + int.from_bytes(low.unpack())
    samples = one_per_byte.to_bytes(len(low))

    def residues(positions: Sequence[int]) -> bytes:
        return bytes([samples[position] for position in positions])

    message = api.read(stretched(parse_bytes(key)), len(low), residues)
    return {"message": word_field(from_bytes(message))}


def _image_samples(*fields: str) -> Fields:
    *numbers, colour_key, values = fields
    width, height, channels, alpha, depth = map(parse_number, numbers)
    key = None if colour_key == "none" else tuple(parse_numbers(colour_key))
    if key is not None and len(key) != channels:
        raise ArgumentError("a colour key has one value per channel", "length")
    if alpha > 1:
        raise ArgumentError("alpha is 0 or 1")
    layout = Layout(width, height, channels, bool(alpha), depth, key)
    samples = ImageSamples(layout, parse_numbers(values))
    return {"sequence": ",".join(str(samples[i]) for i in range(len(samples))) or "none"}


def _hide(*fields: str) -> Fields:
    request = parse_request(*fields)
    costs = [_with_infinite_bans(request.up), _with_infinite_bans(request.down)]
    api.hide_in_place(
        request.samples,
        lambda _, value: request.least <= value <= request.greatest,
        request.message,
        stretched(request.key),
        costs=None if {*request.up, *request.down} == {1} else costs,
        list_size=_SENDER_LIST_SIZE,
    )
    return {"stego_samples": [*request.samples]}


def _guided_embed(shape: str, source: str, L: str, D: str, costs: str, y: str, m: str) -> Fields:
    code = parse_code(shape, source)
    whole = parse_costs(costs, code.n)
    rules.check_whole(whole)
    decoder = GuidedDecoder(parse_number(L), _with_infinite_bans(whole), parse_number(D))
    return {"stego": word_field(stgen.embed(code, parse_word(y), parse_word(m), decoder))}


def _guided_decode(shape: str, source: str, L: str, D: str, costs: str, c0: str) -> Fields:
    code = parse_code(shape, source)
    whole = parse_costs(costs, code.n)
    trace = plain.trace(code, parse_word(c0), whole, parse_number(L), parse_number(D))
    return {
        "e": word_field(trace[-1].entries[0]),
        "table_sums": [sum(stage.table) for stage in trace],
        "sizes": [len(stage.entries) for stage in trace],
        "checksums": [list_checksum(stage.entries) for stage in trace],
    }


def _with_infinite_bans(costs: rules.WholeCosts) -> list[float]:
    return [math.inf if cost is None else cost for cost in costs]


_HANDLERS: dict[str, Callable[..., Fields]] = {
    "preset": _preset,
    "matrix": _matrix,
    "digest": _digest,
    "extract": _extract,
    "embed": _embed,
    "decode": _decode,
    "theorem1": _theorem1,
    "size": _size,
    "reveal": _reveal,
    "guided-embed": _guided_embed,
    "guided-decode": _guided_decode,
    "reveal-any": _reveal_any,
    "image-samples": _image_samples,
    "hide": _hide,
}
