"""Explains a wrong reply: what differs, at which step, and the values on the way to it."""

from contextlib import suppress
from dataclasses import replace
from itertools import zip_longest
from operator import attrgetter

from stgen.conformance import adapter, locations
from stgen.conformance.cases import Case
from stgen.conformance.hints import wrong_fields
from stgen.conformance.operations import Difference, Tokens
from stgen.conformance.parts import OPERATIONS
from stgen.conformance.protocol import Fields, parse_word
from stgen.errors import StGenError

_WORKING_PER_STEP = {"lists": "L_{}", "counts": "V_{}", "tables": "table_{}"}


def diagnose(case: Case, reply: str) -> Difference:
    """Compare a reply with the different one that the case expects."""
    expected = case.fields_of(case.reply)
    received = case.fields_of(reply)
    if expected is None or received is None:
        return Difference("reply", case.reply, reply)
    hint = _hint(case, expected, received)
    wrong_step = _first_wrong_step(case, expected, received)
    if wrong_step is not None:
        return replace(wrong_step, hint=hint)
    name = wrong_fields(expected, received)[0]
    difference = Difference(name, expected[name], received[name], hint=hint)
    return _located(case, difference)


def _first_wrong_step(case: Case, expected: Tokens, received: Tokens) -> Difference | None:
    """The earliest difference in the fields that have a value for each step."""
    differences = []
    for name, form in OPERATIONS[case.operation].outputs.items():
        if form != "steps":
            continue
        pairs = zip_longest(
            expected[name].split(","), received[name].split(","), fillvalue="nothing"
        )
        for step, (wanted, got) in enumerate(pairs, 1):
            if wanted != got:
                differences.append(Difference(name, wanted, got, step))
                break
    return min(differences, key=attrgetter("step"), default=None)


def _located(case: Case, difference: Difference) -> Difference:
    """Add the first wrong bit and its block, if the values are two different words."""
    operation = OPERATIONS[case.operation]
    if operation.outputs[difference.field] != "word":
        return difference
    try:
        expected = parse_word(difference.expected)
        received = parse_word(difference.received)
    except StGenError:
        return difference
    if expected == received:  # Only the spelling of the length differs.
        return difference
    bit = locations.first_wrong_bit(expected, received)
    block = operation.block_of(adapter.tokens(case.request), bit)
    return replace(difference, bit=bit, block=block)


def _hint(case: Case, right: Tokens, got: Tokens) -> str | None:
    asked = adapter.tokens(case.request)
    for prove in OPERATIONS[case.operation].hints:
        with suppress(ValueError, ZeroDivisionError):  # A malformed field proves nothing more.
            if hint := next(prove(asked, right, got), None):
                return hint
    return None


def all_working(case: Case) -> Fields:
    """The reference's intermediate values. A request that it refuses may have none."""
    if case.operation in OPERATIONS and case.input:
        with suppress(StGenError):
            return OPERATIONS[case.operation].working(adapter.tokens(case.request))
    return {}


def working(case: Case, step: int | None) -> Fields:
    """The intermediate values; of those for each step, the diverging or last one's."""
    values: Fields = {}
    for name, value in all_working(case).items():
        if name in _WORKING_PER_STEP and isinstance(value, list):
            last = len(value)
            i = last if step is None else min(step, last)
            values[_WORKING_PER_STEP[name].format(i)] = value[i - 1]
        else:
            values[name] = value
    return values
