"""The code that reads like the paper and the clauses answers the golden vectors itself."""

import math

import pytest

import stgen
from stgen import tables, theorem1
from stgen.conformance import adapter
from stgen.conformance.cases import published_cases
from stgen.conformance.protocol import list_checksum, parse_costs, word_field
from stgen.extensions.guided import plain
from stgen.notation import parse_shape

LIMITS = "list_size", "start_limit", "round_limit"
QUICK_WORK = 25_000
"""A case with more steps of work than this, by a rough count, waits for --all-vectors."""


def decode(asked):
    decoder = stgen.ListDecoder(*map(asked.number, LIMITS))
    checksums, lists = [], stgen.algorithm2.lists

    def listening(*arguments):
        for w_i, L_i in lists(*arguments):
            checksums.append(list_checksum(entry.e for entry in L_i))
            yield w_i, L_i

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stgen.algorithm2, "lists", listening)
        result = decoder.decode(asked.code(), asked.word("c0"))
    steps = {"limits": [*result.weight_limits], "sizes": [*result.list_sizes]}
    return {"e": word_field(result.error), **steps, "checksums": checksums}


def embed(asked):
    decoder = stgen.ListDecoder(*map(asked.number, LIMITS))
    stego = stgen.embed(asked.code(), asked.word("cover"), asked.word("message"), decoder)
    return {"stego": word_field(stego)}


def estimate(asked):
    found = theorem1.estimate(parse_shape(asked["shape"]), *map(asked.number, LIMITS))
    last_size = theorem1.rational_text(found.list_sizes[-1])
    return {"r_alg": found.r_alg, "limits": [*found.weight_limits], "last_size": last_size}


def guided_embed(asked):
    class Plain:
        def decode(self, code, c0):
            search = asked.number("list_size"), asked.number("lookahead")
            trace = plain.trace(code, c0, parse_costs(asked["costs"], code.n), *search)
            return stgen.Decoded(trace[-1].entries[0])

    stego = stgen.embed(asked.code(), asked.word("cover"), asked.word("message"), Plain())
    return {"stego": word_field(stego)}


# `scripts/vectors` already has the plain guided decoder answer every case of guided-decode.
LITERAL = {"decode": decode, "embed": embed, "theorem1": estimate, "guided-embed": guided_embed}
CASES = [c for c in published_cases() if c.operation in LITERAL and c.part != "syntax"]


def work(case):
    if "error" in case.expected:
        return 0
    asked = adapter.tokens(case.request)
    shape, L = parse_shape(asked["shape"]), asked.number("list_size")
    k, r = map(sum, zip(*shape, strict=True))
    if case.operation == "guided-embed":
        return (k + r) * (min(L, 2**k) + 2 ** min(asked.number("lookahead"), r) // 16)
    w_1, w_b = (min(asked.number(name), k + r) for name in LIMITS[1:])
    if case.operation == "theorem1":
        return len(shape) * min(w_1 + len(shape), k + r) * min(w_b, max(map(sum, shape))) // 4
    blocks = {(sum(shape[0]), max(w_1, shape[0][1] // 2)), *((sum(b), w_b) for b in shape[1:])}
    patterns = sum(math.comb(n, w) for n, most in blocks for w in range(min(most, n, 21) + 1))
    entries = sum(case.expected.get("sizes", [len(shape) * min(2**k, max(L, 2**w_1, patterns))]))
    return 3 * patterns + entries + k * r // 300


def is_quick(case):
    is_preset = case.id.partition("/")[2] in [*tables.TABLE_2][2::4]
    return is_preset or ("slow" not in case.flags and work(case) <= QUICK_WORK)


def pytest_generate_tests(metafunc):
    if "case" in metafunc.fixturenames:
        cases = [c for c in CASES if metafunc.config.getoption("--all-vectors") or is_quick(c)]
        metafunc.parametrize("case", cases, ids=lambda case: case.id)


def test_the_literal_code_gives_the_published_reply(case):
    try:
        fields = LITERAL[case.operation](adapter.tokens(case.request))
    except stgen.ArgumentError as error:
        fields = {"error": error.kind}
    except stgen.NotFoundError:
        fields = {"error": "not-found"}
    assert adapter.reply_line(case.operation, fields) == case.reply


@pytest.mark.parametrize("operation", LITERAL)
def test_the_quick_cases_reach_past_a_machine_word_and_up_to_a_preset(operation):
    answered = (c for c in CASES if c.operation == operation and "error" not in c.expected)
    lengths = [sum(map(sum, parse_shape(c.argument("shape")))) for c in answered if is_quick(c)]
    assert sum(n > 64 for n in lengths) > 20 and max(lengths) >= 1000
