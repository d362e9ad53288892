"""The level `exact`: Algorithm 2, bit for bit (section 5)."""

from collections.abc import Iterator

import stgen
from stgen.bits import wt
from stgen.checks import Shape
from stgen.conformance import hints, locations
from stgen.conformance.dice import Dice, any_code, cover_and_message, mixed_shape
from stgen.conformance.operations import CODE, EMBEDDING, Draw, Form, Operation, Part, Tokens
from stgen.conformance.protocol import Fields, Json, list_checksum, word_field
from stgen.construction import n_and_k
from stgen.extensions.fast import FastListDecoder, whole_steps
from stgen.limits import MAX_PARAMETER
from stgen.notation import from_bytes

PARAMETERS: dict[str, Form] = dict.fromkeys(["list_size", "start_limit", "round_limit"], "number")
_SHOWN_LENGTH = 24
_SHOWN_ENTRIES = 200


def parameters(L: int, w_1: int, w_b: int) -> Fields:
    """The fields of clause 5.1."""
    return {"list_size": L, "start_limit": w_1, "round_limit": w_b}


def parse_parameters(asked: Tokens) -> tuple[int, int, int]:
    """The L, w_1 and w_b of a request."""
    return asked.number("list_size"), asked.number("start_limit"), asked.number("round_limit")


def _decoder(asked: Tokens) -> FastListDecoder:
    L, w_1, w_b = parse_parameters(asked)
    return FastListDecoder(L, w_1, w_b)


def _embed(asked: Tokens) -> Fields:
    decoder = _decoder(asked)
    stego = stgen.embed(asked.code(), asked.word("cover"), asked.word("message"), decoder)
    return {"stego": word_field(stego)}


def _decode(asked: Tokens) -> Fields:
    decoder = _decoder(asked)
    code = asked.code()
    c0 = asked.word("c0")
    limits: list[Json] = []
    sizes: list[Json] = []
    checksums: list[Json] = []
    for step in whole_steps(decoder, code, c0):
        limits.append(step.weight_limit)
        sizes.append(step.size)
        checksums.append(list_checksum(step.errors(code.n)))
    e = step.result(code, code.syndrome(c0))
    return {"e": word_field(e), "limits": limits, "sizes": sizes, "checksums": checksums}


def _lists(asked: Tokens) -> Fields:
    code = asked.code()
    if code.n > _SHOWN_LENGTH:
        return {}
    lists: list[Json] = []
    for step in whole_steps(_decoder(asked), code, asked.word("c0")):
        if step.size > _SHOWN_ENTRIES:
            return {}
        length = step.K + step.N
        entries = sorted(from_bytes(e)[:length].to01() for e in step.errors(code.n))
        lists.append(list(entries))
    return {"lists": lists}


def _result_hints(asked: Tokens, right: Tokens, got: Tokens) -> Iterator[str]:
    if hints.wrong_fields(right, got) != ["e"]:
        return
    expected = right.word("e")
    e = got.word("e")
    code = asked.code()
    if code.syndrome(e) == code.syndrome(expected) and e != expected:
        if wt(e) == wt(expected):
            yield "the lists are right, and e ties; take the lexicographically least (5.7)"
        yield "the lists are right, but e is not the lightest entry of L_v (clause 5.7)"


def _cap_hints(asked: Tokens, right: Tokens, got: Tokens) -> Iterator[str]:
    L = asked.number("list_size")
    if L < hints.TELLING_LIST_SIZE or got["sizes"] == right["sizes"]:
        return
    sizes = [int(size) for size in got["sizes"].split(",")]
    capped = [min(int(size), L) for size in right["sizes"].split(",")]
    if max(sizes) != L or L not in capped:
        return
    first_full_step = capped.index(L) + 1
    if sizes[:first_full_step] == capped[:first_full_step] and sizes.count(L) > 1:
        yield "the lists stop at exactly L entries; L is a threshold, not a cap (clause 5.6)"


def decodable(dice: Dice) -> tuple[Shape, Fields]:
    """A code and parameters that are each wide in their own way, with lists of modest size."""
    L = dice.scaled(1, 256)
    w_1 = dice.randrange(4)
    w_b = dice.choice([1, 2, 2, 2, 3])
    first = dice.randint(1, 16), dice.randint(1, 4)
    tallest = 5
    widest = 2
    v = 300
    match dice.choice(["usual", "usual", "tall", "wide", "tiny"]):
        case "tall":
            L = dice.scaled(1, 8)
            w_1 = dice.randrange(2)
            w_b = 1
            first = dice.scaled(1, 600), 1
            tallest = 300
            widest = 1
            v = 3
        case "wide":
            w_b = dice.randint(3, 6)
            first = dice.randint(1, 6), dice.randint(1, 14)
            tallest = 3
            widest = 2 * w_b
            v = 9
        case "tiny":
            L = dice.scaled(1, MAX_PARAMETER)
            w_1 = dice.scaled(0, MAX_PARAMETER)
            w_b = dice.scaled(1, MAX_PARAMETER)
            first = dice.randint(1, 4), dice.randint(1, 6)
            tallest = 3
            widest = 6
            v = 4
    kind_count = dice.randint(1, 3)
    kinds = [(dice.scaled(1, tallest), dice.randint(1, widest)) for _ in range(kind_count)]
    return mixed_shape(dice, first, kinds, v), parameters(L, w_1, w_b)


def _random_embed(dice: Dice) -> Fields:
    shape, limits = decodable(dice)
    return any_code(dice, shape) | limits | cover_and_message(dice, shape)


def _random_decode(dice: Dice) -> Fields:
    shape, limits = decodable(dice)
    n, _ = n_and_k(shape)
    return any_code(dice, shape) | limits | {"c0": dice.word(n)}


EMBED = Operation(
    "embed",
    inputs=CODE | PARAMETERS | EMBEDDING,
    outputs={"stego": "word"},
    answer=_embed,
    hints=[hints.word],
    decoding="decode",
    block_of=locations.in_word,
)
_DECODE = Operation(
    "decode",
    inputs={**CODE, **PARAMETERS, "c0": "word"},
    outputs={"e": "word", "limits": "steps", "sizes": "steps", "checksums": "steps"},
    answer=_decode,
    hints=[
        hints.word,
        _result_hints,
        _cap_hints,
        hints.checksums(_lists),
        hints.other_parameters(_decode),
    ],
    working=_lists,
    block_of=locations.in_word,
)
_DECODE_DRAW = Draw("decode", "5.4", _random_decode)
_EMBED_DRAW = Draw("embed", "4.2", _random_embed)
PART = Part(
    "exact",
    rank=3,
    operations=[EMBED, _DECODE],
    draws=[_DECODE_DRAW, _DECODE_DRAW, _DECODE_DRAW, _EMBED_DRAW, _EMBED_DRAW],
)
