"""Explains a wrong reply: what differs, at which step, and the values on the way to it."""

import hashlib
from dataclasses import dataclass
from itertools import zip_longest

from stgen.conformance.cases import Case
from stgen.conformance.hints import hint_for
from stgen.conformance.protocol import Fields
from stgen.construction import stream_input

_PER_STEP = ("limits", "table_sums", "sizes", "checksums")
_WORKING_PER_STEP = {"lists": "L_{}", "counts": "V_{}", "tables": "table_{}"}
_STREAM_BYTES = 16


@dataclass(frozen=True)
class Difference:
    """The first thing that is wrong in a reply."""

    field: str
    expected: str
    received: str
    step: int | None = None
    hint: str | None = None


def diagnose(case: Case, reply: str) -> Difference:
    """Compare a reply with the different one that the case expects."""
    expected, received = case.fields_of(case.reply), case.fields_of(reply)
    if expected is None or received is None:
        return Difference("reply", case.reply, reply)
    hint = hint_for(case, expected, received)
    names = [name for name in _PER_STEP if name in expected]
    columns = [
        zip_longest(expected[name].split(","), received[name].split(","), fillvalue="nothing")
        for name in names
    ]
    for step, row in enumerate(zip_longest(*columns, fillvalue=("", "")), 1):
        for name, (wanted, got) in zip(names, row, strict=True):
            if wanted != got:
                return Difference(name, wanted, got, step, hint)
    name = next(name for name in expected if expected[name] != received[name])
    return Difference(name, expected[name], received[name], hint=hint)


def working(case: Case, step: int | None) -> Fields:
    """The reference's intermediate values; of those for each step, the diverging or last one's."""
    values: Fields = {}
    for name, value in case.working.items():
        if name in _WORKING_PER_STEP and isinstance(value, list):
            i = min(step or len(value), len(value))
            values[_WORKING_PER_STEP[name].format(i)] = value[i - 1]
        else:
            values[name] = value
    if case.operation in ("matrix", "digest") and case.reply.startswith("ok"):
        code = case.code()
        if code.seed is not None:
            absorbed = stream_input(code.shape, code.seed)
            values["stream_input"] = absorbed.hex()
            values["stream_start"] = hashlib.shake_256(absorbed).hexdigest(_STREAM_BYTES)
    return values
