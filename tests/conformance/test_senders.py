"""The judge passes good senders of every format, and fails each kind of bad one."""

import dataclasses
import math
from types import SimpleNamespace

import pytest
from bitarray import bitarray

import stgen
from conformance.model.port import ModelPort
from conformance.model.sender import RELEASE_1_3, SENDER_MD
from stgen.conformance import adapter, covers, senders
from stgen.conformance.cases import published_cases
from stgen.conformance.parts import judge_of
from stgen.conformance.parts.container import stretched
from stgen.conformance.protocol import parse_bytes
from stgen.conformance.random_cases import first_cases, random_case
from stgen.conformance.runner import judge
from stgen.extensions import code_for_size
from stgen.extensions.hiding import hide_in_place, plans, version1, version2

pytestmark = pytest.mark.clause("P.8")
JUDGED = {c.id: c for c in published_cases() if c.is_judged and c.part != "real-costs"}
REAL = {c.id: c for c in published_cases() if c.part == "real-costs"}
CASES = {name: case for name, case in JUDGED.items() if case.operation == "hide"}


def parsed(line):
    asked = adapter.tokens(line)
    fields = {"key": parse_bytes(asked["key"]), "message": parse_bytes(asked["payload"])}
    return SimpleNamespace(**vars(covers.parse_request(asked)), **fields)


def reply(samples):
    return "ok " + ",".join(map(str, samples))


def reference(version):
    def ask(line):
        request = parsed(line)
        costs = [[math.inf if c is None else c for c in way] for way in (request.up, request.down)]
        try:
            hide_in_place(
                request.samples,
                lambda _, value: request.least <= value <= request.greatest,
                request.message,
                stretched(request.key),
                costs=None if line.count(" equal") == 2 else costs,
                version=version,
            )
        except stgen.NotFoundError:
            return "error not-found"
        return reply(request.samples)

    return ask


def algorithm_2(line):
    request = parsed(line)
    secret, samples = stretched(request.key), request.samples
    payload = version1.payload(secret, len(samples), request.message)
    layout = version1.layout(
        secret, len(samples), version1.blocks(len(samples), len(request.message))
    )
    for places, n, r in layout.blocks:
        at, code = layout.positions[places], code_for_size(n, r, layout.code_seed)
        cover, bits, payload = bitarray([samples[i] % 2 for i in at]), payload[:r], payload[r:]
        for bit in (stgen.embed(code, cover, bits) ^ cover).search(1):
            samples[at[bit]] += 1 if samples[at[bit]] < request.greatest else -1
    return reply(samples)


@pytest.mark.parametrize("version", [1, 2])
def test_the_reference_passes_in_either_version_with_room_to_spare(version, monkeypatch):
    monkeypatch.setattr(senders, "COST_MARGIN_PERCENT", senders.COST_MARGIN_PERCENT - 15)
    outcomes = {name: judge(case, reference(version)) for name, case in CASES.items()}
    assert {name: o.difference for name, o in outcomes.items() if o.status != "passed"} == {}


def test_algorithm_2_passes_where_costs_are_equal():
    equal = [case for case in CASES.values() if case.request.count(" equal") == 2]
    assert len(equal) > 12
    assert [case.id for case in equal if judge(case, algorithm_2).status != "passed"] == []


@pytest.mark.parametrize(
    ("mistake", "case", "field"),
    [
        ("overwrites-low-bits", "short", "total cost"),
        ("overwrites-low-bits", "full", "total cost"),
        ("costs-ignored", "graded", "total cost"),
        ("costs-ignored", "two-kinds", "total cost"),
        ("wraps-at-the-ends", "white", "sample"),
        ("changes-by-2", "short", "sample 0"),
    ],
)
def test_a_bad_sender_fails_for_its_own_fault(mistake, case, field):
    assert judge(CASES[f"hide/{case}"], ModelPort(mistake)).difference.field.startswith(field)


def test_a_message_of_version_1_must_not_survive(monkeypatch):
    monkeypatch.setattr(plans, "_spoiler", lambda *_: {})
    assert "destroy it" in judge(CASES["hide/used"], reference(2)).difference.hint


def test_padding_must_be_zero(monkeypatch):
    payload = version2.payload
    monkeypatch.setattr(version2, "payload", lambda *given: payload(*given) + bitarray("0001"))
    difference = judge(CASES["hide/padded"], reference(2)).difference
    # R = 2056 takes three blocks with r = 686, so each layer has two bits to spare.
    assert (difference.field, difference.received) == ("padding", "0001")


def test_the_cover_itself_and_a_refusal_fail():
    case = CASES["hide/short"]
    cover = case.argument("samples")
    assert judge(case, lambda _: f"ok {cover}").difference.received == "not-found"
    assert judge(case, lambda _: f"ok {cover},1").difference.field == "number of samples"
    for line in "error not-found", case.reply:
        assert judge(case, lambda _, line=line: line).difference.field == "reply"


def test_on_a_scarce_cover_a_sender_may_give_up_or_pay_any_cost_but_not_err():
    case = dataclasses.replace(CASES["hide/scarce-a-fifth"], expected={"bounds": [1, 1]})
    assert reference(1)(case.request) == "error not-found"
    assert [judge(case, reference(version)).status for version in (1, 2)] == ["passed"] * 2
    for line in f"ok {case.argument('samples')}", "error length":
        assert judge(case, lambda _, line=line: line).status == "failed"


def test_the_limit_is_the_bound_of_the_version_written_plus_the_margin():
    case = CASES["hide/short"]
    cover = parsed(case.request).samples
    stego = [*map(int, algorithm_2(case.request)[3:].split(","))]
    cost = sum(old != new for old, new in zip(cover, stego, strict=True))
    least = math.ceil(cost / 1.6)
    for bounds, status in ([least, 0], "passed"), ([least - 1, 999], "failed"):
        other = dataclasses.replace(case, expected={"bounds": bounds})
        assert judge(other, lambda _: reply(stego)).status == status


def test_the_bounds_are_those_of_the_entropy_functions():
    def changes(places, bits, ways):
        def entropy(p):
            return -p * math.log2(p / ways) - (1 - p) * math.log2(1 - p)

        return (
            next(i for i in range(1, 100 * places) if places * entropy(i / 100 / places) > bits)
            / 100
        )

    first = changes(480, 120, 1) + changes(720, 128, 1)
    second = changes(277, 48, 2) + changes(923, 192, 2)
    assert CASES["hide/short"].expected["bounds"] == [round(first), round(second)]


def test_random_cases_are_judged_too():
    case = random_case("seed", 17)
    assert judge(case, adapter.answer).status == "passed"
    assert judge(case, ModelPort("overwrites-low-bits")).status == "failed"


def with_costs(line, cost_at):
    """The request with other costs, by a function of the place and the given cost."""
    asked = adapter.tokens(line)
    request = parsed(line)
    N = len(request.samples)
    for name, costs in ("up_costs", [*request.up]), ("down_costs", [*request.down]):
        for place, position in enumerate(stretched(request.key).positions(N, N)):
            costs[position] = cost_at(place, costs[position])
        asked[name] = ",".join("x" if cost is None else str(cost) for cost in costs)
    return adapter.request_line("hide", asked)


@pytest.mark.parametrize("fold", [0, -1])
def test_a_sender_must_heed_the_costs_within_a_fold(fold):
    (body,) = version2.body_blocks(100_000, 8, 0)
    head, places = body.places.start, range(100_000)[body.places]
    used = places[-body.n :] if fold else places[: body.n]

    def one_place_of_each_fold(line):
        return reference(2)(with_costs(line, lambda i, c: c if i < head or i in used else None))

    assert (
        judge(CASES["hide/cheap-within-folds"], one_place_of_each_fold).difference.field
        == "total cost"
    )


@pytest.mark.parametrize(("first", "failing_from"), [(1, 4480), (2, 3309)])
def test_a_sender_must_drop_the_changes_of_a_failed_attempt(first, failing_from):
    case = CASES[f"hide/scarce-late-failure-{first}"]
    assert reference(first)(case.request) == "error not-found"
    assert reference(3 - first)(case.request).startswith("ok")
    eased = with_costs(case.request, lambda i, cost: cost if i < failing_from else 1)
    attempt, request = reference(first)(eased)[3:].split(","), parsed(case.request)
    for position in stretched(request.key).positions(len(attempt), failing_from):
        request.samples[position] = attempt[position]
    kept = adapter.request_line("hide", case.input | {"samples": request.samples})
    assert "changed by 2" in judge(case, lambda _: reference(3 - first)(kept)).difference.hint


def test_the_reference_passes_as_a_bare_and_a_binary_sender_near_the_bound():
    outcomes = [judge(case, adapter.answer) for name, case in JUDGED.items() if name not in CASES]
    ratios = [outcome.cost_ratio for outcome in outcomes if outcome.cost_ratio]
    assert {outcome.status for outcome in outcomes} == {"passed"} and len(ratios) > 12
    assert 0.9 < min(ratios) < max(ratios) < 1.4


@pytest.mark.parametrize(
    ("mistake", "case"),
    [
        ("overwrites-low-bits", "embed-bits/equal"),
        ("costs-ignored", "embed-bits/graded"),
        ("costs-ignored", "embed-samples/graded"),
        ("directions-swapped", "embed-samples/directions"),
    ],
)
def test_a_wasteful_bare_or_binary_sender_fails(mistake, case):
    assert judge(JUDGED[case], ModelPort(mistake)).difference.field == "total cost"


def test_a_binary_sender_must_carry_the_message_and_spare_forbidden_bits():
    case = JUDGED["embed-bits/forbidden"]
    unchanged = judge(case, lambda _: f"ok {case.argument('cover')}")
    careless = judge(case, lambda line: adapter.answer(line.replace("x", "1")))
    assert unchanged.difference.field == "revealed message"
    assert "is forbidden there" in careless.difference.hint


def model(recipe, version=1):
    port = ModelPort()
    port.recipe, port.version = recipe, version
    return port


@pytest.mark.parametrize("name", ["equal-blocks", "past-16-bits", "forbidden-within-folds"])
def test_the_recipe_of_release_1_3_passes_later_cases_in_version_2_too(name):
    """test_mistakes.py has it pass every case, but writes version 1 of the container."""
    assert judge(CASES[f"hide/{name}"], model(RELEASE_1_3, version=2)).status == "passed"


@pytest.mark.clause("P.9")
@pytest.mark.parametrize("name", REAL)
def test_on_real_costs_the_written_recipe_passes_at_a_short_list(name):
    for sender in model(SENDER_MD), adapter.answer:
        outcome = judge(REAL[name], sender)
        assert outcome.status == "passed" and 1 < outcome.cost_ratio < 1.25


@pytest.mark.clause("P.9")
@pytest.mark.parametrize("operation", ["bits", "samples"])
@pytest.mark.parametrize("kind", ["wide-range", "one-outlier", "free-and-wet"])
def test_on_real_costs_the_recipe_of_release_1_3_fails(operation, kind):
    outcome = judge(REAL[f"real-costs/{operation}/{kind}"], model(RELEASE_1_3))
    assert outcome.difference.field == "cost of block 0" and outcome.cost_ratio > 1.6


@pytest.mark.clause("P.9")
def test_waste_in_a_cheap_block_is_not_hidden_by_a_dear_one():
    case = REAL["real-costs/samples/block-scales"]

    def with_one_scale(line):
        asked = adapter.tokens(line)
        costs = ",".join(str(max(1, int(cost) // 100)) for cost in asked["up_costs"].split(","))
        flattened = asked | {"up_costs": costs, "down_costs": costs}
        return adapter.answer(adapter.request_line("embed-samples", flattened))

    assert judge(case, with_one_scale).difference.field == "cost of block 0"


@pytest.mark.parametrize(
    ("mistake", "field", "cause"),
    [
        ("no-code-flips-forbidden", "sample", "is forbidden there"),
        ("no-code-skips-forbidden", "revealed message", "the rules of clause P.8"),
    ],
)
def test_a_stego_where_none_exists_is_told_which_rule_it_breaks(mistake, field, cause):
    (case,) = (c for c in published_cases() if c.id == "embed-bits/no-code-forbidden-wrong")
    difference = judge(case, ModelPort(mistake)).difference
    assert difference.field.startswith(field) and cause in difference.hint
    assert "answer error not-found" in difference.hint
    assert (difference.block == "block 0") == (field == "revealed message")


@pytest.mark.clause("P.7")
@pytest.mark.parametrize("part", ["bits-sender", "bare-sender"])
def test_random_cases_reach_folding_and_several_blocks(part):
    def blocks(case):
        return judge_of(part, case.operation).layout(adapter.tokens(case.request)).blocks

    cases = first_cases("seed", 40, [part])
    folded = next(case for case in cases if blocks(case)[0].place_count > 16384)
    several = next(case for case in cases if len(blocks(case)) == 2)
    assert [judge(case, adapter.answer).status for case in (folded, several)] == ["passed"] * 2
