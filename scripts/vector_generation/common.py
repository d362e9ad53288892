"""Inputs derived from a case's id, so that adding a case disturbs no other."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import TypeVar

from stgen import StaircaseCode
from stgen.bits import Vector, concatenated, indicator, rows_of, vector
from stgen.conformance import adapter
from stgen.conformance.cases import Case
from stgen.conformance.protocol import (
    OPERATIONS,
    Fields,
    Json,
    expanded,
    parse_code,
    parse_word,
    token,
    word_field,
)
from stgen.construction import n_and_k
from stgen.notation import parse_shape, shape_text

EXAMPLE = "4:2,1:2x2"
"""The shape of the specification's worked example, whose seed is "example"."""
KEY = b"a phrase"
"""The key of nearly every container, since each new one costs a port a second or so."""
PART_OF = {
    **dict.fromkeys(["preset", "matrix", "digest", "extract"], "extraction"),
    **dict.fromkeys(["embed", "decode"], "exact"),
    "theorem1": "theorem1",
    "size": "sizes",
    "reveal": "container",
    **dict.fromkeys(["guided-embed", "guided-decode"], "guided"),
    "reveal-any": "container2",
    "image-samples": "images",
    "hide": "sender",
}
"""The part that demands an operation's very reply."""
_LONGEST_PLAIN_WORD = 512
_T = TypeVar("_T")


def noise(label: str, length: int) -> Vector:
    """Random-looking bits that depend on the label alone."""
    return vector(expanded({"length": length, "noise": label}))


def first_noise(label: str, length: int, wanted: Callable[[Vector], bool]) -> Vector:
    """The first word of a labelled series that shows what a case is about."""
    return next(filter(wanted, (noise(f"{label}/{i}", length) for i in count())))


def seeded(shape: str, seed: bytes = b"stgen") -> Fields:
    """The fields that name a derived code."""
    return {"shape": shape, "source": {"seed": seed.hex()}}


def explicit(shape: str, *, random_blocks: bool = False) -> Fields:
    """The fields that give a code by its matrix; its B_i are all ones unless `random_blocks`."""
    pairs = parse_shape(shape)
    code = StaircaseCode.from_shape(pairs, b"explicit")
    if random_blocks:
        blocks = [rows_of(noise(f"{shape}/{i}", k * n), n) for i, (k, n) in enumerate(pairs)]
        code = StaircaseCode.from_blocks(blocks, seed=b"explicit")
    return {"shape": shape, "source": {"matrix": word_field(concatenated(code.P))}}


def code_of(fields: Fields) -> StaircaseCode:
    """The code that the fields name."""
    return parse_code(token(fields["shape"]), token(fields["source"]))


def parameters(L: int = 256, w_1: int = 2, w_b: int = 2) -> Fields:
    """The fields for L, w_1 and w_b."""
    return {"list_size": L, "start_limit": w_1, "round_limit": w_b}


def case(
    case_id: str, part: str, clauses: str, flags: str, comment: str, operation: str, **given: Json
) -> Case:
    """A case with the reference's answer. Clauses and flags are separated by spaces."""
    source = given.get("source")
    all_flags = flags.split() + ["explicit"] * (isinstance(source, dict) and "matrix" in source)
    inputs = {name: given[name] for name in OPERATIONS[operation].inputs}
    asked = Case(case_id, comment, part, clauses.split(), all_flags, operation, inputs)
    return replace(asked, expected=adapter.results(asked.request))


def asked(name: str, clauses: str, flags: str, why: str, operation: str, fields: Fields) -> Case:
    """A case in the part that demands the very reply, with an id that starts with the operation."""
    return case(f"{operation}/{name}", PART_OF[operation], clauses, flags, why, operation, **fields)


def expecting(kind: str | None, made: Case) -> Case:
    """The case, which must be refused with the class `kind`, or answered if that is None."""
    if (made.expected or {}).get("error") != kind:
        raise AssertionError(f"{made.id} gives {made.reply[:60]}, not {kind or 'an answer'}")
    return made


def pick(label: str, options: Sequence[_T]) -> _T:
    """A random-looking choice that depends on the label alone."""
    return options[int.from_bytes(noise(label, 64).tobytes()) % len(options)]


def noisy(label: str, length: int) -> Fields:
    """A field of random-looking bits: a recipe, unless it is short."""
    recipe: Fields = {"length": length, "noise": label}
    return recipe if length > _LONGEST_PLAIN_WORD else word_field(expanded(recipe))


def sparse(length: int, ones: Iterable[int] = ()) -> Fields:
    """A field of zeros with a few ones: a recipe, unless it is short."""
    recipe: Fields = {"length": length, "flips": [*ones]}
    return recipe if length > _LONGEST_PLAIN_WORD else word_field(expanded(recipe))


def listed(label: str, length: int, among: Iterable[int | str]) -> Json:
    """A field of random-looking items: a recipe, unless the list itself is shorter."""
    recipe: Fields = {"count": length, "noise": label, "among": [*among]}
    line = token(recipe)
    return line if len(line) < len(str(recipe)) else recipe


def scattered(label: str, length: int, bits: int = 400) -> bytes:
    """A long message that is short as a recipe: zero but for its ends and some other bits."""
    ones = [pick(f"{label}/{i}", range(8 * length)) for i in range(bits)]
    return indicator(8 * length, [*range(8), *ones, *range(8 * length - 8, 8 * length)]).tobytes()


def with_sparse_message(made: Case) -> Case:
    """The case with its revealed message as a recipe."""
    message = parse_word(made.reply.split()[1])
    return replace(made, expected={"message": sparse(len(message), message.search(1))})


def text(literal: object) -> Fields:
    """A field that stands on the line as it is written here."""
    return {"text": str(literal)}


def number(value: int) -> Json:
    """A field for a number, which JSON readers may not hold exactly from 2^53 on."""
    return value if value < 1 << 53 else text(value)


def with_blocks(*blocks: str) -> Fields:
    """The fields that give a code by its B_i, each written as its rows with spaces between."""
    matrices = [[vector(row) for row in block.split()] for block in blocks]
    code = StaircaseCode.from_blocks(matrices, seed=b"explicit")
    return {"shape": shape_text(code.shape), "source": {"matrix": word_field(concatenated(code.P))}}


def with_ones(shape: str, ones: Iterable[tuple[int, int]]) -> Fields:
    """The fields that give a code whose P is 1 at these rows and columns alone."""
    n, k = n_and_k(parse_shape(shape))
    flat = sparse(k * (n - k), (row * (n - k) + column for row, column in ones))
    return {"shape": shape, "source": {"matrix": flat}}


def words_for(label: str, shape: str) -> Fields:
    """A random word for each field of any operation on this shape."""
    n, k = n_and_k(parse_shape(shape))
    words: Fields = {name: noisy(label, n) for name in ("stego", "cover", "c0")}
    return words | {"message": noisy(f"{label}/message", n - k)}


def cancelling_bits(start: int) -> dict[str, tuple[int, ...]]:
    """Sets of bits of a check value whose errors cancel if they are XORed or summed."""
    offsets = {"bytes": (0, 8), "halves": (0, 32), "all": tuple(range(64))}
    return {name: tuple(start + bit for bit in bits) for name, bits in offsets.items()}
