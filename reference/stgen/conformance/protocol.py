"""The adapter protocol's lines (clauses P.1 to P.4)."""

import re
from dataclasses import dataclass
from typing import TypeAlias

from bitarray import bitarray

from stgen.bits import Vector, rows_of
from stgen.checks import brief
from stgen.construction import StaircaseCode, n_and_k
from stgen.errors import ArgumentError
from stgen.notation import bytes_from_hex, from_hex, parse_shape, to_hex

VERSION = 1
HELLO = f"hello {VERSION}"

Json: TypeAlias = "int | str | list[Json] | dict[str, Json] | None"
Fields: TypeAlias = dict[str, Json]


@dataclass(frozen=True)
class Operation:
    """The names of a request's fields and of its reply's, in their order on the line."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]


_CODE = ("shape", "source")
_PARAMETERS = ("list_size", "start_limit", "round_limit")
OPERATIONS = {
    "preset": Operation(("name",), ("shape",)),
    "matrix": Operation(_CODE, ("matrix",)),
    "digest": Operation(_CODE, ("digest",)),
    "extract": Operation((*_CODE, "stego"), ("message",)),
    "embed": Operation((*_CODE, *_PARAMETERS, "cover", "message"), ("stego",)),
    "decode": Operation((*_CODE, *_PARAMETERS, "c0"), ("e", "limits", "sizes", "checksums")),
    "theorem1": Operation(("shape", *_PARAMETERS), ("r_alg", "limits", "last_size")),
    "size": Operation(("cover_length", "message_length"), ("shape",)),
    "reveal": Operation(("key", "low_bits"), ("message",)),
}


def word_field(word: bitarray) -> Fields:
    """A word as the vector files hold it."""
    return {"length": len(word), "hex": to_hex(word)}


def token(value: Json) -> str:
    """A field of a vector file as it stands on a line."""
    match value:
        case None:
            return "none"
        case {"length": length, "hex": digits}:
            return f"{length}:{digits}"
        case {"seed": seed}:
            return f"seed:{seed}"
        case {"matrix": matrix}:
            return f"matrix:{token(matrix)}"
        case list():
            return ",".join(map(token, value))
        case _:
            return str(value)


def request_line(operation: str, inputs: Fields) -> str:
    """The line that asks for an operation."""
    return " ".join([operation, *(token(inputs[name]) for name in OPERATIONS[operation].inputs)])


def reply_line(operation: str, outputs: Fields) -> str:
    """The line that gives an operation's result, or its class of error."""
    if "error" in outputs:
        return f"error {outputs['error']}"
    return " ".join(["ok", *(token(outputs[name]) for name in OPERATIONS[operation].outputs)])


def parse_number(text: str) -> int:
    """Read a decimal number."""
    if not re.fullmatch("[0-9]{1,18}", text):
        raise ArgumentError(f"{brief(text)} is not a number", "encoding")
    return int(text)


def parse_word(text: str) -> Vector:
    """Read LENGTH:HEX."""
    length, colon, digits = text.partition(":")
    if not colon:
        raise ArgumentError(f"{brief(text)} is not a word of the form LENGTH:HEX", "encoding")
    return from_hex(digits, parse_number(length))


def parse_code(shape_token: str, source: str) -> StaircaseCode:
    """Read a shape with either seed:HEX or matrix:WORD."""
    shape = parse_shape(shape_token)
    kind, _, value = source.partition(":")
    if kind == "seed":
        return StaircaseCode.from_shape(shape, bytes_from_hex(value, "seed"))
    if kind != "matrix":
        raise ArgumentError(f"{brief(source)} is neither a seed nor a matrix", "encoding")
    flat = parse_word(value)
    n, k = n_and_k(shape)
    r = n - k
    if len(flat) != k * r:
        raise ArgumentError(f"matrix: expected {k * r} bits, got {len(flat)}", "length")
    return StaircaseCode(shape, rows_of(flat, r))
