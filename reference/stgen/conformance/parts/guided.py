"""The part `guided`: the guided decoder, bit for bit (spec/guided.md)."""

import math
from collections.abc import Iterator

import stgen
from stgen.checks import Shape
from stgen.conformance import hints, locations
from stgen.conformance.dice import Dice, any_code, cover_and_message, mixed_shape
from stgen.conformance.operations import CODE, EMBEDDING, Draw, Form, Operation, Part, Tokens
from stgen.conformance.protocol import Fields, Json, list_checksum, parse_costs, word_field
from stgen.construction import n_and_k
from stgen.extensions import GuidedDecoder
from stgen.extensions.guided import plain, rules
from stgen.limits import MAX_COST, MAX_LOOKAHEAD, MAX_PARAMETER

_SEARCH: dict[str, Form] = {**CODE, "list_size": "number", "lookahead": "number", "costs": "items"}
_REPLAYED_CELLS = 1 << 16
_SHOWN_CELLS = 100


def _costs(asked: Tokens) -> rules.WholeCosts:
    return parse_costs(asked["costs"], asked.code().n)


def _embed(asked: Tokens) -> Fields:
    costs = _costs(asked)
    rules.check_whole(costs)
    L, D = asked.number("list_size"), asked.number("lookahead")
    decoder = GuidedDecoder(L, [cost or math.inf for cost in costs], D)
    stego = stgen.embed(asked.code(), asked.word("cover"), asked.word("message"), decoder)
    return {"stego": word_field(stego)}


def _trace(asked: Tokens) -> list[plain.ClosedStage]:
    L, D = asked.number("list_size"), asked.number("lookahead")
    return plain.trace(asked.code(), asked.word("c0"), _costs(asked), L, D)


def _decode(asked: Tokens) -> Fields:
    trace = _trace(asked)
    return {
        "e": word_field(trace[-1].entries[0]),
        "table_sums": [sum(stage.table) for stage in trace],
        "sizes": [len(stage.entries) for stage in trace],
        "checksums": [list_checksum(stage.entries) for stage in trace],
    }


def _working(asked: Tokens) -> Fields:
    code, D = asked.code(), min(asked.number("lookahead"), MAX_LOOKAHEAD)
    if code.n * max(asked.number("list_size"), 1 << D) > _SHOWN_CELLS:
        return {}
    trace = _trace(asked)
    return {
        "stages": [[len(stage.bits), len(stage.checks)] for stage in rules.stages(code.shape)],
        "tables": [[*stage.table] for stage in trace],
        "lists": [[entry.to01() for entry in stage.entries] for stage in trace],
    }


def _table_hints(asked: Tokens, right: Tokens, got: Tokens) -> Iterator[str]:
    expected, sums = right["table_sums"].split(","), got["table_sums"].split(",")
    if len(sums) != len(expected):
        yield f"the number of stages is {len(sums)}, and should be {len(expected)} (clause G.2)"
    elif sums != expected:
        if len(sums) > 1 and sums == _undivided_sums(asked):
            yield "these are the tables of costs that are not divided by their gcd (clause G.1)"
        last = max(i for i in range(len(sums)) if sums[i] != expected[i]) + 1
        yield f"the tables are built backwards, and the last wrong sum is that of stage {last}"


def _undivided_sums(asked: Tokens) -> list[str] | None:
    code, D = asked.code(), asked.number("lookahead")
    if code.n << D > _REPLAYED_CELLS:
        return None
    tables = plain.tables(code, _costs(asked), D)
    return [str(sum(tables[stage.bits[-1]])) for stage in rules.stages(code.shape)]


def _result_hints(asked: Tokens, right: Tokens, got: Tokens) -> Iterator[str]:
    if hints.wrong_fields(right, got) == ["e"]:
        code, expected, e = asked.code(), right.word("e"), got.word("e")
        costs = _costs(asked)
        least, paid = ([costs[bit] for bit in word.search(1)] for word in (expected, e))
        if code.syndrome(e) == code.syndrome(expected) and e != expected and None not in paid:
            if sum(filter(None, paid)) == sum(filter(None, least)):
                yield "the lists are right, and e ties; take the lexicographically least (G.5)"
            yield "the lists are right, but e is not the cheapest of the last one (clause G.5)"


def _random_search(dice: Dice) -> tuple[Shape, Fields]:
    """A code and parameters that are each wide in their own way, with a search of modest size."""
    L, D, tallest, widest, v = dice.scaled(1, 64), dice.randint(0, 8), 4, 3, 150
    match dice.choice(["usual", "usual", "tall", "wide", "deep", "tiny"]):
        case "tall":
            L, D, tallest, v = dice.scaled(1, 8), dice.randint(0, 5), 600, 5
        case "wide":
            widest, v = 300, 9
        case "deep":
            D, v = dice.randint(9, 13), 12
        case "tiny":
            L, D = dice.scaled(1, MAX_PARAMETER), dice.randint(0, MAX_LOOKAHEAD)
            tallest, v = 3, 3
    first, *kinds = ((dice.scaled(1, tallest), dice.scaled(1, widest)) for _ in range(4))
    shape = mixed_shape(dice, first, kinds, v)
    costs = _random_costs(dice, n_and_k(shape)[0])
    return shape, any_code(dice, shape) | {"list_size": L, "lookahead": D, "costs": costs}


def _random_costs(dice: Dice, n: int) -> Json:
    if dice.random() < 0.25:
        return "equal"
    divisor = dice.choice([1, 1, dice.randint(2, 63)])
    most = dice.scaled(1, MAX_COST // divisor)
    costs = [divisor * dice.randint(1, most) for _ in range(20)]
    return dice.items(n, [*costs, *"x" * dice.choice([0, 0, 1, 4])])


def _random_decode(dice: Dice) -> Fields:
    shape, fields = _random_search(dice)
    return fields | {"c0": dice.word(n_and_k(shape)[0])}


def _random_embed(dice: Dice) -> Fields:
    shape, fields = _random_search(dice)
    return fields | cover_and_message(dice, shape)


_EMBED = Operation(
    "guided-embed",
    _SEARCH | EMBEDDING,
    {"stego": "word"},
    _embed,
    [hints.word],
    decoding="guided-decode",
    block_of=locations.in_word,
)
_DECODE = Operation(
    "guided-decode",
    {**_SEARCH, "c0": "word"},
    {"e": "word", "table_sums": "steps", "sizes": "steps", "checksums": "steps"},
    _decode,
    [hints.word, _table_hints, _result_hints, hints.checksums(_working)],
    _working,
    block_of=locations.in_word,
)
PART = Part(
    "guided",
    7,
    [_EMBED, _DECODE],
    [Draw("guided-decode", "G.4", _random_decode)] * 2
    + [Draw("guided-embed", "G.5", _random_embed)],
)
