"""Levels and verdicts, with adapters that are plain functions."""

import io
import random

import pytest

import stgen
from stgen.conformance import adapter, process
from stgen.conformance.cases import LEVELS, PARTS, published_cases
from stgen.conformance.protocol import parse_code, parse_word, token, word_field
from stgen.conformance.random_cases import random_case
from stgen.conformance.runner import MOST_RESTARTS, AdapterError, judge, run_cases
from stgen.extensions import GuidedDecoder, adapters
from support import refused

CASES = [case for case in published_cases() if {"range", "slow", "rounding"}.isdisjoint(case.flags)]
CASES = [case for case in CASES if not case.is_judged]  # No table holds their replies.
TABLE = {"hello 1": "ok 1"} | {case.request: case.reply for case in CASES}
ROUND = 22  # Clause P.7: so many random cases hold every part.


def offering(*operations):
    return lambda line: TABLE[line] if line.split()[0] in ("hello", *operations) else "skip"


def embedding_with(decoder):
    interoperable = {
        c.request for c in CASES if c.part == "interoperable" and "invalid" not in c.flags
    }

    def ask(line):
        if line not in interoperable:
            return offering("preset", "matrix", "digest", "extract", "embed")(line)
        _, shape, source, *_, y, m = line.split()
        stego = stgen.embed(parse_code(shape, source), parse_word(y), parse_word(m), decoder)
        return f"ok {token(word_field(stego))}"

    return ask


@pytest.mark.clause("P.5")
@pytest.mark.parametrize(
    ("operations", "level"),
    [
        ("", None),
        ("preset matrix digest embed decode", None),
        ("preset matrix digest extract", "extraction"),
        ("preset matrix digest extract embed", "interoperable"),
        ("preset matrix digest extract embed decode", "exact"),
    ],
)
def test_skips_never_count_as_passes(operations, level):
    run = run_cases(CASES, offering(*operations.split()))
    assert run.level(CASES) == level
    assert run.succeeded(LEVELS) == (level == "exact")
    assert not run.succeeded([*LEVELS, "theorem1"])


@pytest.mark.clause("P.5")
def test_another_decoder_is_interoperable_only_within_the_margin():
    assert (
        run_cases(CASES, embedding_with(GuidedDecoder(64, lookahead=6))).level(CASES)
        == "interoperable"
    )
    poor = run_cases(CASES, embedding_with(GuidedDecoder(2, lookahead=2)))
    assert poor.level(CASES) == "extraction"
    assert [
        o.case.id for o in poor.outcomes if o.status == "failed" and o.case.part != "exact"
    ] == ["interoperable/mean-changes"]


@pytest.mark.clause("P.5")
def test_a_wrong_optional_answer_fails_and_a_filtered_run_reaches_no_level():
    run = run_cases(CASES, lambda line: "ok 1:1" if line.startswith("size") else TABLE[line])
    assert run.level(CASES) == "exact" and not run.succeeded(LEVELS)
    run = run_cases([case for case in CASES if case.id != "matrix/example"], TABLE.get)
    assert run.level(CASES) is None and run.succeeded(LEVELS)


@pytest.mark.clause("P.4")
def test_every_kind_of_case_survives_every_kind_of_wrong_reply():
    kinds = {
        (case.part, case.operation, "error" in case.expected, "line" in case.input): case
        for case in CASES[::-1]
    }
    for case in (case for case in kinds.values() if case.reply != "skip"):
        fields = case.reply.split()[1:]
        replies = ["ok", "error", "error other", case.reply.replace("error", "ok") + " 1"]
        for i in range(len(fields)):
            for junk in "x", "0:", "9:zz", ",", "1,2", "1/0", "9" * 5000, "9" * 5000 + "/1":
                replies.append(" ".join(["ok", *fields[:i], junk, *fields[i + 1 :]]))
        for reply in set(replies) - {case.reply}:
            assert judge(case, lambda _, reply=reply: reply).status == "failed"


@pytest.mark.clause("P.4")
def test_capitals_and_words_after_an_error_class_are_fine():
    def chatty(line):
        return TABLE[line].upper() + " because" * TABLE[line].startswith("error")

    assert run_cases(CASES, chatty).succeeded(LEVELS)


@pytest.mark.clause("P.7")
def test_a_table_of_answers_cannot_pass_random_cases():
    fresh = [random_case("seed", number) for number in range(1, ROUND + 1)]
    assert {case.part for case in fresh} == set(PARTS) - {"syntax", "real-costs"}
    assert fresh == [random_case("seed", number) for number in range(1, ROUND + 1)]
    assert fresh[0] != random_case("other", 1)
    assert run_cases(fresh, adapter.answer).count("passed") == ROUND
    run = run_cases([*CASES, *fresh], lambda line: TABLE.get(line, "skip"))
    assert run.level(CASES) is None and not run.succeeded(LEVELS)


@pytest.mark.clause("P.1", "P.2", "P.3")
def test_the_reference_adapter_on_lines_written_out():
    dialogue = {
        "hello 1\r": "ok 1",
        "preset 1001-507": "ok 14:1,1:1x493",
        "matrix 4:2,1:2x2 seed:6578616d706c65": "ok 36:6620193030",
        "extract 4:2,1:2x2 matrix:36:6620193030 12:BB80": "ok 6:d0",
        "embed 4:2,1:2x2 seed:6578616d706c65 4 2 2 12:b380 6:d0": "ok 12:bb80",
        "theorem1 4:2,1:2x2 4 2 2": "ok 2 2,2,3 107/32",
        "theorem1 1:1 4 2 2": "ok 1 2 2/1",
        "hello 2": "skip",
        "hello 01": "skip",
        "hello x": "skip",
        "hello": "error encoding",
        "size  9 7 ": "ok 1:3,1:4",
        "size 100 16385": "error parameter",
        "matrix 1:1 seed": "error encoding",
        "reveal 4:f0 8:00": "error length",
        "size 9 7": "ok 1:3,1:4",
        "size 9 -7": "error encoding",
        "size 9": "error encoding",
        "matrix 1:1 \xff": "error encoding",
        "extract 1:1 seed: 80": "error encoding",
        "\nlater 1 2": "skip",
    }
    replies = io.BytesIO()
    adapter.serve(io.BytesIO("\n".join(dialogue).encode("latin-1")), replies)
    assert replies.getvalue().decode().splitlines() == list(dialogue.values())
    with refused("limit"):
        adapter.serve(io.BytesIO(b"x" * (2**20 + 1)), replies)


def garbled(rng, line):
    pieces = [
        *"0123456789:,x/ -+g\0\t\x1c\xa0\u0663\ufffd",
        "seed:",
        "matrix:",
        "9" * 18,
        "9" * 5000,
    ]
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(line) + 1)
        line = line[:at] + rng.choice(["", *pieces]) + line[at + rng.choice([0, 0, 1, 1, 5]) :]
    return line


@pytest.mark.clause("P.1", "P.4")
def test_garbled_lines_get_a_reply_or_a_verdict():
    rng = random.Random(0)
    short = [case for case in CASES if "example" in case.id or case.id == "size/30-15"]
    for case in rng.choices(short, k=600):
        replies = io.BytesIO()
        adapter.serve(io.BytesIO(garbled(rng, case.request).encode()), replies)
        assert replies.getvalue().split()[0] in (b"ok", b"error", b"skip")
        reply = "ok " + garbled(rng, case.reply[3:])
        passes = reply.lower().split() == case.reply.split()
        assert (judge(case, lambda _, reply=reply: reply).status == "passed") == passes


@pytest.mark.clause("P.5")
def test_only_a_very_long_list_may_exhaust_a_ports_memory():
    decodings = [c for c in published_cases() if c.id in ("decode/longest-list", "decode/example")]
    statuses = {case.id: judge(case, lambda _: "error limit").status for case in decodings}
    assert statuses == {"decode/example": "failed", "decode/longest-list": "passed"}


@pytest.mark.clause("P.1")
@pytest.mark.parametrize(
    ("version", "right"),
    [("01", "ok 1"), ("x", "error encoding"), ("+1", "error encoding"), ("2", "skip")],
)
def test_an_odd_hello_may_be_read_as_text_or_as_a_number(version, right):
    (case,) = (case for case in CASES if case.request == f"hello {version}")
    replies = "ok 1", "error encoding", "error limit", "skip"
    assert {r for r in replies if judge(case, lambda _, r=r: r).status == "passed"} == {
        right,
        "skip",
    }


@pytest.mark.clause("P.5")
def test_a_lax_parser_costs_the_part_syntax_and_no_level():
    lines = {case.request for case in CASES if case.part == "syntax"}
    run = run_cases(CASES, lambda line: "error limit" if line in lines else TABLE[line])
    assert (
        run.level(CASES) == "exact" and run.count("failed") == run.count("failed", "syntax") > 700
    )


@pytest.mark.clause("P.5")
def test_syntax_is_due_only_for_the_operations_that_are():
    run = run_cases(CASES, offering("preset", "matrix", "digest", "extract", "embed", "decode"))
    syntax = [outcome for outcome in run.outcomes if outcome.case.part == "syntax"]
    assert run.succeeded([*LEVELS, "syntax"])
    assert not any(outcome.is_missed(["sizes"]) for outcome in syntax)
    assert {o.case.operation for o in syntax if o.is_missed(["syntax", "sizes"])} == {"size"}


def crashing_on(cases):
    fatal, calls = {case.request for case in cases}, []

    def ask(line):
        calls.append(line)
        if line in fatal:
            raise AdapterError("it crashed")
        return TABLE[line]

    return ask, calls


@pytest.mark.clause("P.4")
@pytest.mark.parametrize("crashes", [1, MOST_RESTARTS, MOST_RESTARTS + 1])
def test_after_a_fault_the_adapter_is_restarted_a_bounded_number_of_times(crashes):
    presets = [case for case in CASES if case.id.startswith("preset/")]
    ask, calls = crashing_on(presets[:crashes])
    run = run_cases(presets, ask, restart=lambda: calls.append("restart"))
    rest = "passed" if crashes <= MOST_RESTARTS else "not run"
    assert [o.status for o in run.outcomes] == ["failed"] * crashes + [rest] * (12 - crashes)
    assert calls[:4] == ["hello 1", presets[0].request, "restart", "hello 1"]
    assert calls.count("restart") == min(crashes, MOST_RESTARTS)
    assert run.fault == (None if rest == "passed" else "it crashed")
    assert run_cases(presets, ask).count("not run") == 11


@pytest.mark.clause("P.5")
def test_known_failures_pass_the_run_and_forfeit_their_level():
    fatal = [case for case in CASES if case.id.startswith("decode/sweep")][: 2 * MOST_RESTARTS]
    known = {case.id for case in fatal}
    run = run_cases(CASES, crashing_on(fatal)[0], restart=lambda: None, known_failures=known)
    assert run.count("known failure") == 2 * MOST_RESTARTS and run.succeeded(LEVELS)
    assert run.level(CASES) == "interoperable"
    mended = run_cases(CASES, TABLE.get, known_failures=known)
    assert mended.count("failed") == len(known) and not mended.succeeded(LEVELS)


def test_the_released_home_of_the_adapter_classes_still_has_them():
    assert process.AdapterProcess is adapters.AdapterProcess
    assert process.AdapterError is adapters.AdapterError
