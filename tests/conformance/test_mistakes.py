"""The fixed vectors catch each modelled mistake, and no hint blames another."""

from collections import defaultdict

import pytest
from bitarray import bitarray

from conformance.model.mistakes import HINTS_OF_SLIPS, MISREADINGS, MISTAKES
from conformance.model.port import ModelPort
from stgen.conformance.cases import published_cases
from stgen.conformance.protocol import parse_word, token, word_field
from stgen.conformance.runner import judge

pytestmark = pytest.mark.xdist_group("mistakes")  # They share one slow fixture.
CASES = {case.id: case for case in published_cases()}
# These name no cause, but only what is wrong with a reply. A test below checks them.
LOCATIONS = (
    "P is right up to",
    ", and should be",
    "but this is none",
    "is malformed",
    "last wrong sum",
    "the stego is valid",
    "not the cheapest",
    "no stego is valid here",
)
FAILURES_READ = 12
CASES_AFTER_A_FAILURE = 60


def is_left_out(case):
    """The C port answers the largest cases, and test_senders.py has those of `real-costs`."""
    long = "preset" in case.flags and case.operation in ("embed", "decode")
    largest = case.id.endswith(
        ("/longest", "/most-blocks", "/most-runs", "/longest-list")
    ) and case.operation not in ("theorem1", "reveal", "reveal-any")
    return largest or case.part == "real-costs" or (long and not case.id.endswith("/1000-802"))


def cost(case):
    """A rough rank, so that the quick cases are tried first."""
    if "slow" in case.flags or case.is_judged:
        return 2
    return int(
        case.operation.startswith("reveal") or not {"range", "preset"}.isdisjoint(case.flags)
    )


def quickest_first(case):
    """A container's time follows the length of its cover."""
    return cost(case), len(case.request) if case.operation.startswith("reveal") else 0


@pytest.fixture(scope="module")
def faultless():
    """The cases that the model fails without a mistake, and those where each mistake could show."""
    failed, exposing = [], defaultdict(list)
    for case in sorted(CASES.values(), key=quickest_first):
        if not is_left_out(case):
            port = ModelPort()
            if judge(case, port).status != "passed":
                failed.append(case.id)
            for mistake in port.exposed:
                exposing[mistake].append(case)
    return failed, exposing


def test_without_a_mistake_the_model_port_passes(faultless):
    """This checks the vectors against code that shares nothing with the reference."""
    assert faultless[0] == []


@pytest.mark.parametrize("mistake", MISTAKES)
def test_each_mistake_is_caught_and_gets_its_own_hint_or_none(faultless, mistake):
    own = MISREADINGS.get(mistake, (None, None))[1]
    port, hints, tried = ModelPort(mistake), [], 0
    for case in faultless[1][mistake]:
        enough = len(hints) >= FAILURES_READ or tried >= CASES_AFTER_A_FAILURE
        if hints and (enough or cost(case)) and (not own or any(own in hint for hint in hints)):
            break
        if difference := judge(case, port).difference:
            hints.append(difference.hint or "")
        tried += bool(hints)
    assert hints, "no vector shows this mistake"
    causes = {hint for hint in hints if hint and not any(part in hint for part in LOCATIONS)}
    if mistake.startswith(("embed: ", "guided-embed: ")):
        own = own or MISREADINGS["embed-default-L"][1]
    elif mistake == "decode: weight in 8 bits":  # It may show only in the choice of the result.
        own = MISREADINGS["least-not-lightest"][1]
    elif slip_hints := HINTS_OF_SLIPS.get(mistake.partition(": ")[2]):
        causes = {hint for hint in causes if not any(part in hint for part in slip_hints)}
    elif own:
        assert any(own in hint for hint in hints)
    assert {hint for hint in causes if not own or own not in hint} == set()


@pytest.mark.parametrize(
    ("case", "reply", "hint"),
    [
        ("matrix/example", "ok 36:6620193130", "P is right up to row 5, column 1"),
        ("matrix/example", "ok 36:6620193031", "unused bits"),
        ("size/9-7", "ok 1:3,1:3", "block 2 is (1, 3), and should be (1, 4)"),
        ("size/9-7", "ok 1:3", "block 2 is absent"),
        ("guided-decode/example", "ok 12:4c00 36 2 1", "stages is 1, and should be 2"),
        ("guided-decode/example", "ok 12:4c00 3,1026 2,2 1,1", "wrong sum is that of stage 1"),
        ("interoperable/8-bits", "ok 16:0000", "but this is none"),
    ],
)
def test_hints_locate_a_difference(case, reply, hint):
    assert hint in judge(CASES[case], lambda _: reply).difference.hint


def test_the_first_diverging_step_is_the_one_after_the_list_of_exactly_l():
    case = CASES["decode/explicit/exactly-L"]
    difference = judge(case, ModelPort("at-most-L")).difference
    assert (difference.field, difference.step) == ("limits", case.expected["sizes"].index(12) + 2)


def test_a_wrong_guided_embedding_is_traced_by_the_guided_decoder():
    def wrong_only_in_embedding(line):
        return "ok 12:0000" if line.startswith("guided-embed") else ModelPort()(line)

    difference = judge(CASES["guided-embed/example"], wrong_only_in_embedding).difference
    assert "guided-decode of this embedding's c_0 is right" in difference.hint


def test_a_wrong_embedding_is_traced_to_its_step():
    difference = judge(CASES["embed/1001-507-L64-w3-b2"], ModelPort("capped")).difference
    assert (difference.field, difference.step) == ("stego", 1) and "not a cap" in difference.hint


@pytest.mark.parametrize(
    ("case", "bit", "block"),
    [
        ("embed/example", 3, "block 1 of the shape"),
        ("guided-decode/example", 4, "block 2 of the shape"),
        ("decode/example", 11, "block 3 of the shape"),
        ("extract/explicit/zeros", 2, "block 2 of the shape"),
        ("matrix/example", 34, "block 3 of the shape"),
        ("extract-bits/two-blocks", 63, "block 0"),
        ("extract-bits/two-blocks", 64, "block 1"),
        ("extract-samples/two-blocks", 513, "the second layer of block 0"),
        ("extract-samples/two-blocks", 1026, "the first layer of block 1"),
        ("reveal/short", 0, "block 0 of the message"),
        ("reveal-any/short", 0, "the second layer of block 0 of the body"),
    ],
)
def test_the_first_wrong_bit_and_its_block_are_named(case, bit, block):
    _, word, *rest = CASES[case].reply.split()
    wrong = bitarray(parse_word(word))
    wrong[bit:] = ~wrong[bit:]
    reply = " ".join(["ok", token(word_field(wrong)), *rest])
    difference = judge(CASES[case], lambda _: reply).difference
    assert (difference.bit, difference.block) == (bit, block)


def test_a_word_that_is_too_long_differs_where_the_right_one_ends():
    difference = judge(CASES["extract/explicit/zeros"], lambda _: "ok 7:00").difference
    assert (difference.bit, difference.block) == (6, None)


def test_a_guided_error_that_is_too_long_fails_and_does_not_crash_the_runner():
    case = CASES["guided-decode/example"]
    reply = case.reply.replace("12:4c00", "16:4c01")
    assert reply != case.reply and judge(case, lambda _: reply).difference.bit == 12
