"""The part `guided`: the guided decoder, bit for bit (spec/guided.md)."""

from collections.abc import Iterator

import stgen
from stgen.bits import Vector
from stgen.checks import Shape
from stgen.conformance import hints, locations
from stgen.conformance.covers import with_infinities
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
    L = asked.number("list_size")
    D = asked.number("lookahead")
    decoder = GuidedDecoder(L, with_infinities(costs), D)
    stego = stgen.embed(asked.code(), asked.word("cover"), asked.word("message"), decoder)
    return {"stego": word_field(stego)}


def _trace(asked: Tokens) -> list[plain.ClosedStage]:
    L = asked.number("list_size")
    D = asked.number("lookahead")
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
    code = asked.code()
    D = min(asked.number("lookahead"), MAX_LOOKAHEAD)
    L = asked.number("list_size")
    if code.n * max(L, 2**D) > _SHOWN_CELLS:
        return {}
    trace = _trace(asked)
    return {
        "stages": [[len(stage.bits), len(stage.checks)] for stage in rules.stages(code.shape)],
        "tables": [list(stage.table) for stage in trace],
        "lists": [[entry.to01() for entry in stage.entries] for stage in trace],
    }


def _table_hints(asked: Tokens, right: Tokens, got: Tokens) -> Iterator[str]:
    expected = right["table_sums"].split(",")
    sums = got["table_sums"].split(",")
    if len(sums) != len(expected):
        yield f"the number of stages is {len(sums)}, and should be {len(expected)} (clause G.2)"
    elif sums != expected:
        if len(sums) > 1 and sums == _undivided_sums(asked):
            yield "these are the tables of costs that are not divided by their gcd (clause G.1)"
        last = max(i for i in range(len(sums)) if sums[i] != expected[i]) + 1
        yield f"the tables are built backwards, and the last wrong sum is that of stage {last}"


def _undivided_sums(asked: Tokens) -> list[str] | None:
    code = asked.code()
    D = asked.number("lookahead")
    if code.n * 2**D > _REPLAYED_CELLS:
        return None
    tables = plain.tables(code, _costs(asked), D)
    return [str(sum(tables[stage.bits[-1]])) for stage in rules.stages(code.shape)]


def _result_hints(asked: Tokens, right: Tokens, got: Tokens) -> Iterator[str]:
    if hints.wrong_fields(right, got) != ["e"]:
        return
    code = asked.code()
    expected = right.word("e")
    e = got.word("e")
    if e == expected or code.syndrome(e) != code.syndrome(expected):
        return
    costs = _costs(asked)
    paid = _total_cost(costs, e)
    if paid is None:
        return
    if paid == _total_cost(costs, expected):
        yield "the lists are right, and e ties; take the lexicographically least (G.5)"
    yield "the lists are right, but e is not the cheapest of the last one (clause G.5)"


def _total_cost(costs: rules.WholeCosts, e: Vector) -> int | None:
    """What the changes in e cost, or None if one is forbidden."""
    total = 0
    for bit in e.search(1):
        cost = costs[bit]
        if cost is None:
            return None
        total += cost
    return total


def _random_search(dice: Dice) -> tuple[Shape, Fields]:
    """A code and parameters that are each wide in their own way, with a search of modest size."""
    L = dice.scaled(1, 64)
    D = dice.randint(0, 8)
    tallest = 4
    widest = 3
    v = 150
    match dice.choice(["usual", "usual", "tall", "wide", "deep", "tiny"]):
        case "tall":
            L = dice.scaled(1, 8)
            D = dice.randint(0, 5)
            tallest = 600
            v = 5
        case "wide":
            widest = 300
            v = 9
        case "deep":
            D = dice.randint(9, 13)
            v = 12
        case "tiny":
            L = dice.scaled(1, MAX_PARAMETER)
            D = dice.randint(0, MAX_LOOKAHEAD)
            tallest = 3
            v = 3
    first = dice.scaled(1, tallest), dice.scaled(1, widest)
    kinds = [(dice.scaled(1, tallest), dice.scaled(1, widest)) for _ in range(3)]
    shape = mixed_shape(dice, first, kinds, v)
    n, _ = n_and_k(shape)
    costs = _random_costs(dice, n)
    return shape, any_code(dice, shape) | {"list_size": L, "lookahead": D, "costs": costs}


def _random_costs(dice: Dice, n: int) -> Json:
    if dice.random() < 0.25:
        return "equal"
    divisor = dice.choice([1, 1, dice.randint(2, 63)])
    most = dice.scaled(1, MAX_COST // divisor)
    costs = [divisor * dice.randint(1, most) for _ in range(20)]
    forbidden = ["x"] * dice.choice([0, 0, 1, 4])
    return dice.items(n, [*costs, *forbidden])


def _random_decode(dice: Dice) -> Fields:
    shape, fields = _random_search(dice)
    n, _ = n_and_k(shape)
    return fields | {"c0": dice.word(n)}


def _random_embed(dice: Dice) -> Fields:
    shape, fields = _random_search(dice)
    return fields | cover_and_message(dice, shape)


_EMBED = Operation(
    "guided-embed",
    inputs=_SEARCH | EMBEDDING,
    outputs={"stego": "word"},
    answer=_embed,
    hints=[hints.word],
    decoding="guided-decode",
    block_of=locations.in_word,
)
_DECODE = Operation(
    "guided-decode",
    inputs={**_SEARCH, "c0": "word"},
    outputs={"e": "word", "table_sums": "steps", "sizes": "steps", "checksums": "steps"},
    answer=_decode,
    hints=[hints.word, _table_hints, _result_hints, hints.checksums(_working)],
    working=_working,
    block_of=locations.in_word,
)
_DECODE_DRAW = Draw("guided-decode", "G.4", _random_decode)
_EMBED_DRAW = Draw("guided-embed", "G.5", _random_embed)
PART = Part(
    "guided", rank=7, operations=[_EMBED, _DECODE], draws=[_DECODE_DRAW, _DECODE_DRAW, _EMBED_DRAW]
)
