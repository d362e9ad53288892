"""Runs cases against an adapter and decides the level reached (clauses P.5 and P.6)."""

import time
from collections.abc import Callable, Collection, Iterable, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import Literal

from stgen.bits import indicator
from stgen.conformance import adapter
from stgen.conformance.cases import LEVELS, PARTS, Case
from stgen.conformance.diagnosis import diagnose
from stgen.conformance.operations import Difference
from stgen.conformance.parts import OPERATIONS, interoperable, judge_of, syntax
from stgen.conformance.protocol import SKIP, Fields, word_field
from stgen.errors import StGenError
from stgen.extensions.adapters import AdapterError, greet

MOST_RESTARTS = 10
"""How often an adapter is started again after a fault, besides those on known failures."""
_MOST_RETRIES = 10
MARGIN_PERCENT = 5
"""How many more changes than the reference an interoperable port may make."""
LEAST_QUALITY_CASES = 12
"""Over fewer blocks, the margin would judge luck."""
MEAN_CHANGES = Case(
    id="interoperable/mean-changes",
    comment=f"Over the quality cases, at most {MARGIN_PERCENT}% more changes than the reference.",
    part="interoperable",
    clauses=["P.5"],
    flags=["quality"],
    operation=interoperable.OPERATION,
    input={},
)

Ask = Callable[[str], str]
Status = Literal["passed", "failed", "skipped", "not run", "known failure"]


@dataclass(frozen=True)
class Outcome:
    """How one case went."""

    case: Case
    status: Status
    difference: Difference | None = None
    changes: tuple[int, int] | None = None
    """For a valid interoperable embedding: the port's changes and the reference's."""
    cost_ratio: float | None = None
    """For a judged sender: the total cost over the bound."""
    seconds: float = 0
    """How long the adapter took over it."""
    needs_earlier: bool = False
    """Does it fail only after earlier requests?"""

    def is_missed(self, required: Iterable[str]) -> bool:
        """Was the case skipped, though it is required?"""
        return self.status == "skipped" and self.case.parts <= {*required}


@dataclass
class Run:
    """The outcome of every selected case."""

    selected: Sequence[Case]
    outcomes: list[Outcome] = field(default_factory=list)
    fault: str | None = None
    """Why the run broke off, if it did."""
    is_listening: bool = False
    """Has the adapter been greeted, with no fault since?"""
    faults: list[str] = field(default_factory=list)
    """What the adapter did on each case that it gave no valid reply to."""

    def count(self, status: Status, part: str | None = None) -> int:
        """The cases with this status, in one part or in all."""
        return sum(o.status == status and part in (None, o.case.part) for o in self.outcomes)

    def completes(self, part: str, published: Iterable[Case]) -> bool:
        """Did every published case of the part pass, and every other one that was selected?"""
        passed = {o.case.id for o in self.outcomes if o.status == "passed"}
        due = [*published, *(o.case for o in self.outcomes)]
        return all(case.id in passed for case in due if case.part == part)

    def level(self, published: Sequence[Case]) -> str | None:
        """The highest level reached."""
        if self.fault and self.fault not in self.faults and not self.count("not run"):
            return None  # The fault belongs to no case, so it taints them all.
        reached = None
        for level in LEVELS:
            if not self.completes(level, published):
                break
            reached = level
        return reached

    def succeeded(self, required: Iterable[str]) -> bool:
        """Something passed, nothing failed, and nothing in a required part was skipped."""
        required = {*required}
        missed = any(outcome.is_missed(required) for outcome in self.outcomes)
        clean = not (self.fault or missed or self.count("failed") or self.count("not run"))
        return clean and self.count("passed") + self.count("known failure") > 0


def run_cases(
    cases: Iterable[Case],
    ask: Ask,
    tick: Callable[[], object] = lambda: None,
    restart: Callable[[], object] | None = None,
    known_failures: Collection[str] = (),
    fail_fast: bool = False,
    required: Collection[str] = (),
) -> Run:
    """Greet the adapter and put each case to it, the lower levels first.

    A fault fails its case, and ends the run unless `restart` starts the adapter again. With
    `fail_fast`, the run ends at a failed case, or at a skipped one of the `required` parts.
    """
    run = Run(in_order(cases))
    restarts = 0
    waits: list[float] = []

    def timed(request: str) -> str:
        start = time.perf_counter()
        try:
            return ask(request)
        finally:
            waits.append(time.perf_counter() - start)

    for case in run.selected:
        try:
            if not run.is_listening:
                if run.faults and restart:
                    restart()
                greet(ask)
                run.is_listening = True
        except StGenError as error:
            run.fault = str(error)
            break
        try:
            outcome = judge(case, timed)
        except AdapterError as error:
            run.is_listening = False
            run.faults.append(str(error))
            difference = Difference("reply", case.reply, "no valid reply", hint=str(error))
            outcome = Outcome(case, "failed", difference)
            if case.id not in known_failures:
                restarts += 1
            if restart is None or restarts > MOST_RESTARTS:
                run.fault = str(error)
        outcome = _as_known(replace(outcome, seconds=sum(waits)), known_failures)
        run.outcomes.append(outcome)
        waits.clear()
        has_failed = outcome.status == "failed" or outcome.is_missed(required)
        if run.fault or (fail_fast and has_failed):
            break
        tick()
    run.outcomes += [Outcome(case, "not run") for case in run.selected[len(run.outcomes) :]]
    run.outcomes += [_as_known(o, known_failures) for o in _mean_changes(run.outcomes)]
    return run


def in_order(cases: Iterable[Case]) -> list[Case]:
    """The cases in the order in which a run asks them."""
    return sorted(cases, key=lambda case: PARTS.index(case.part))


def retry_failures(run: Run, ask: Ask, restart: Callable[[], object], known: Set[str]) -> None:
    """Try the first failures alone in a fresh process, and mark those that then pass."""
    failed = [i for i, o in enumerate(run.outcomes[: len(run.selected)]) if o.status == "failed"]
    for i in failed[:_MOST_RETRIES]:
        case = run.selected[i]
        alone = [other for other in run.selected[: i + 1] if other.group == case.group]
        if len(alone) <= i and case.id not in known:
            restart()
            if run_cases(alone, ask).outcomes[len(alone) - 1].status == "passed":
                run.outcomes[i] = replace(run.outcomes[i], needs_earlier=True)


def _as_known(outcome: Outcome, known_failures: Collection[str]) -> Outcome:
    if outcome.case.id not in known_failures:
        return outcome
    if outcome.status != "passed":
        return replace(outcome, status="known failure")
    hint = "the case passes; take it off the list of known failures"
    difference = Difference("outcome", "a failure", "a pass", hint=hint)
    return replace(outcome, status="failed", difference=difference)


def judge(case: Case, ask: Ask) -> Outcome:
    """Put one case to the adapter."""
    line = ask(case.request)
    reply = " ".join(line.lower().split())
    if reply.partition(" ")[0] not in ("ok", "error", "skip"):
        raise AdapterError(
            f"a reply starts with ok, error or skip, not {line[:80]!r}; "
            "write logs to standard error"
        )
    if reply.partition(" ")[0] == "skip":
        return Outcome(case, "passed" if case.expected == SKIP else "skipped")
    if reply.startswith("error"):
        reply = " ".join(reply.split()[:2])  # Words after the class are the adapter's own.
    if reply == "error limit" and "memory" in case.flags:
        return Outcome(case, "passed")
    if case.expected == SKIP and reply == syntax.other_right_reply(case.request):
        return Outcome(case, "passed")
    if case.is_judged:
        return _judge_by_rules(case, reply)
    if case.part == "interoperable" and case.reply.startswith("ok") and case.fields_of(reply):
        return _judge_any_decoder(case, reply)
    if reply == case.reply:
        return Outcome(case, "passed")
    if case.reply == "error not-found" and (broken_rule := _broken_rule(case, reply)):
        return Outcome(case, "failed", broken_rule)
    difference = diagnose(case, reply)
    if difference.field != "reply" and (decoding := OPERATIONS[case.operation].decoding):
        difference = _with_diverging_step(case, decoding, difference, ask)
    return Outcome(case, "failed", difference)


def _judge_by_rules(case: Case, reply: str) -> Outcome:
    rules = judge_of(case.part, case.operation)
    assert rules and case.expected
    asked = adapter.tokens(case.request)
    fault, ratio = rules.verdict(asked, {**case.expected}, "scarce" in case.flags, reply)
    return Outcome(case, "failed" if fault else "passed", fault, cost_ratio=ratio)


def _broken_rule(case: Case, reply: str) -> Difference | None:
    """Why a sender's stego is not valid, in a case that has no valid one."""
    rules = judge_of(case.part, case.operation)
    if rules is None:
        return None
    fault = rules.verdict(adapter.tokens(case.request), {}, True, reply).fault
    if fault is None or fault.field == "reply":
        return None
    cause = fault.hint or "this breaks the rules of clause P.8"
    return replace(fault, hint=f"{cause}; no stego is valid here, so answer error not-found")


def _judge_any_decoder(case: Case, reply: str) -> Outcome:
    right, got = case.fields_of(case.reply), case.fields_of(reply)
    assert right and got
    if changes := interoperable.changes(adapter.tokens(case.request), right, got):
        return Outcome(case, "passed", changes=changes)
    hint = "any stego word that carries the message passes, but this is none"
    return Outcome(case, "failed", replace(diagnose(case, reply), hint=hint))


def _with_diverging_step(case: Case, decoding: str, difference: Difference, ask: Ask) -> Difference:
    """Ask for the decoding behind a wrong embedding, to see where it goes astray."""
    code = case.code()
    z = code.syndrome(case.word("cover")) ^ case.word("message")
    inputs: Fields = {**adapter.tokens(case.request), "c0": word_field(indicator(code.k) + z)}
    outcome = judge(replace(case, operation=decoding, input=inputs, expected=None), ask)
    inner = outcome.difference
    if outcome.status == "passed":
        fact = f"the adapter's {decoding} of this embedding's c_0 is right (clause 4.2)"
        return replace(difference, hint=difference.hint or fact)
    if inner is None:
        return difference
    return replace(difference, step=inner.step, hint=difference.hint or inner.hint)


def _mean_changes(outcomes: list[Outcome]) -> list[Outcome]:
    """The verdict on the margin, once enough quality cases have passed."""
    changes = [o.changes for o in outcomes if o.changes and "quality" in o.case.flags]
    if len(changes) < LEAST_QUALITY_CASES:
        return []
    port, reference = map(sum, zip(*changes, strict=True))
    allowed = reference * (100 + MARGIN_PERCENT) // 100
    if port <= allowed:
        return [Outcome(MEAN_CHANGES, "passed", changes=(port, reference))]
    hint = f"the reference makes {reference} changes over these {len(changes)} blocks"
    difference = Difference("changes", f"at most {allowed}", str(port), hint=hint)
    return [Outcome(MEAN_CHANGES, "failed", difference, (port, reference))]
