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
_SHOWN_LENGTH, _SHOWN_ENTRIES = 24, 200


def parameters(L: int, w_1: int, w_b: int) -> Fields:
    """The fields of clause 5.1."""
    return dict(zip(PARAMETERS, (L, w_1, w_b), strict=True))


def _decoder(asked: Tokens) -> FastListDecoder:
    return FastListDecoder(*map(asked.number, PARAMETERS))


def _embed(asked: Tokens) -> Fields:
    decoder = _decoder(asked)
    stego = stgen.embed(asked.code(), asked.word("cover"), asked.word("message"), decoder)
    return {"stego": word_field(stego)}


def _decode(asked: Tokens) -> Fields:
    decoder, code, c0, trace = _decoder(asked), asked.code(), asked.word("c0"), []
    for step in whole_steps(decoder, code, c0):
        trace.append((step.weight_limit, step.size, list_checksum(step.errors(code.n))))
    columns = zip(("limits", "sizes", "checksums"), zip(*trace, strict=True), strict=True)
    return {"e": word_field(step.result(code, code.syndrome(c0))), **{k: [*v] for k, v in columns}}


def _lists(asked: Tokens) -> Fields:
    if asked.code().n > _SHOWN_LENGTH:
        return {}
    lists: list[Json] = []
    for step in whole_steps(_decoder(asked), asked.code(), asked.word("c0")):
        if step.size > _SHOWN_ENTRIES:
            return {}
        errors = (from_bytes(e)[: step.K + step.N] for e in step.errors(asked.code().n))
        lists.append([*sorted(e.to01() for e in errors)])
    return {"lists": lists}


def _list_hints(asked: Tokens, right: Tokens, got: Tokens) -> Iterator[str]:
    L, wrong = asked.number("list_size"), hints.wrong_fields(right, got)
    sizes = [*map(int, got["sizes"].split(","))]
    if wrong == ["e"]:
        expected, e = right.word("e"), got.word("e")
        code = asked.code()
        if code.syndrome(e) == code.syndrome(expected) and e != expected:
            if wt(e) == wt(expected):
                yield "the lists are right, and e ties; take the lexicographically least (5.7)"
            yield "the lists are right, but e is not the lightest entry of L_v (clause 5.7)"
    cut = [min(int(size), L) for size in right["sizes"].split(",")]
    if L >= hints.TELLING_LIST_SIZE and "sizes" in wrong and max(sizes) == L and L in cut:
        first = cut.index(L) + 1
        if sizes[:first] == cut[:first] and sizes.count(L) > 1:
            yield "the lists stop at exactly L entries; L is a threshold, not a cap (clause 5.6)"


def decodable(dice: Dice) -> tuple[Shape, Fields]:
    """A code and parameters that are each wide in their own way, with lists of modest size."""
    L, w_1, w_b = dice.scaled(1, 256), dice.randrange(4), dice.choice([1, 2, 2, 2, 3])
    first, tallest, widest, v = (dice.randint(1, 16), dice.randint(1, 4)), 5, 2, 300
    match dice.choice(["usual", "usual", "tall", "wide", "tiny"]):
        case "tall":
            L, w_1, w_b = dice.scaled(1, 8), dice.randrange(2), 1
            first, tallest, widest, v = (dice.scaled(1, 600), 1), 300, 1, 3
        case "wide":
            w_b = dice.randint(3, 6)
            first, tallest, widest, v = (dice.randint(1, 6), dice.randint(1, 14)), 3, 2 * w_b, 9
        case "tiny":
            L, w_1, w_b = (dice.scaled(low, MAX_PARAMETER) for low in (1, 0, 1))
            first, tallest, widest, v = (dice.randint(1, 4), dice.randint(1, 6)), 3, 6, 4
    kinds = [(dice.scaled(1, tallest), dice.randint(1, widest)) for _ in range(dice.randint(1, 3))]
    return mixed_shape(dice, first, kinds, v), parameters(L, w_1, w_b)


def _random_embed(dice: Dice) -> Fields:
    shape, limits = decodable(dice)
    return any_code(dice, shape) | limits | cover_and_message(dice, shape)


def _random_decode(dice: Dice) -> Fields:
    shape, limits = decodable(dice)
    return any_code(dice, shape) | limits | {"c0": dice.word(n_and_k(shape)[0])}


EMBED = Operation(
    "embed",
    CODE | PARAMETERS | EMBEDDING,
    {"stego": "word"},
    _embed,
    [hints.word],
    decoding="decode",
    block_of=locations.in_word,
)
_DECODE = Operation(
    "decode",
    {**CODE, **PARAMETERS, "c0": "word"},
    {"e": "word", "limits": "steps", "sizes": "steps", "checksums": "steps"},
    _decode,
    [hints.word, _list_hints, hints.checksums(_lists), hints.other_parameters(_decode)],
    _lists,
    block_of=locations.in_word,
)
PART = Part(
    "exact",
    3,
    [EMBED, _DECODE],
    [Draw("decode", "5.4", _random_decode)] * 3 + [Draw("embed", "4.2", _random_embed)] * 2,
)
