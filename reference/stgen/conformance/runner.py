"""Runs cases against an adapter and decides the level reached (clauses P.5 and P.6)."""

import time
from collections.abc import Callable, Collection, Iterable, Sequence, Set
from dataclasses import dataclass, field, replace

from stgen.conformance.cases import LEVELS, PARTS, Case
from stgen.conformance.judging import Ask, Outcome, Status, judge
from stgen.conformance.operations import Difference
from stgen.conformance.parts import interoperable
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
        matching = [outcome for outcome in self.outcomes if outcome.status == status]
        if part is not None:
            matching = [outcome for outcome in matching if outcome.case.part == part]
        return len(matching)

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
        required_parts = set(required)
        if self.fault or self.count("failed") or self.count("not run"):
            return False
        if any(outcome.is_missed(required_parts) for outcome in self.outcomes):
            return False
        return self.count("passed") + self.count("known failure") > 0


class _Stopwatch:
    """Puts requests to an adapter, and adds up how long it takes over them."""

    def __init__(self, ask: Ask) -> None:
        self._ask = ask
        self.seconds: float = 0

    def ask(self, request: str) -> str:
        start = time.perf_counter()
        try:
            return self._ask(request)
        finally:
            self.seconds += time.perf_counter() - start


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
    for case in run.selected:
        try:
            _ensure_listening(run, ask, restart)
        except StGenError as error:
            run.fault = str(error)
            break
        stopwatch = _Stopwatch(ask)
        try:
            outcome = judge(case, stopwatch.ask)
        except AdapterError as error:
            run.is_listening = False
            run.faults.append(str(error))
            difference = Difference("reply", case.reply, "no valid reply", hint=str(error))
            outcome = Outcome(case, "failed", difference)
            if case.id not in known_failures:
                restarts += 1
            if restart is None or restarts > MOST_RESTARTS:
                run.fault = str(error)
        outcome = replace(outcome, seconds=stopwatch.seconds)
        outcome = _as_known(outcome, known_failures)
        run.outcomes.append(outcome)
        has_failed = outcome.status == "failed" or outcome.is_missed(required)
        if run.fault or (fail_fast and has_failed):
            break
        tick()

    not_reached = run.selected[len(run.outcomes) :]
    run.outcomes += [Outcome(case, "not run") for case in not_reached]
    mean_changes = _mean_changes(run.outcomes)
    if mean_changes is not None:
        run.outcomes.append(_as_known(mean_changes, known_failures))
    return run


def _ensure_listening(run: Run, ask: Ask, restart: Callable[[], object] | None) -> None:
    """Greet an adapter that is new, or that is started again after a fault."""
    if run.is_listening:
        return
    if run.faults and restart:
        restart()
    greet(ask)
    run.is_listening = True


def in_order(cases: Iterable[Case]) -> list[Case]:
    """The cases in the order in which a run asks them."""
    return sorted(cases, key=lambda case: PARTS.index(case.part))


def retry_failures(run: Run, ask: Ask, restart: Callable[[], object], known: Set[str]) -> None:
    """Try the first failures alone in a fresh process, and mark those that then pass."""
    of_selected = run.outcomes[: len(run.selected)]
    failed = [i for i, outcome in enumerate(of_selected) if outcome.status == "failed"]
    for i in failed[:_MOST_RETRIES]:
        case = run.selected[i]
        so_far = run.selected[: i + 1]
        own_group = [other for other in so_far if other.group == case.group]
        was_alone = len(own_group) == len(so_far)
        if was_alone or case.id in known:
            continue
        restart()
        retried = run_cases(own_group, ask).outcomes[len(own_group) - 1]
        if retried.status == "passed":
            run.outcomes[i] = replace(run.outcomes[i], needs_earlier=True)


def _as_known(outcome: Outcome, known_failures: Collection[str]) -> Outcome:
    if outcome.case.id not in known_failures:
        return outcome
    if outcome.status != "passed":
        return replace(outcome, status="known failure")
    hint = "the case passes; take it off the list of known failures"
    difference = Difference("outcome", "a failure", "a pass", hint=hint)
    return replace(outcome, status="failed", difference=difference)


def _mean_changes(outcomes: list[Outcome]) -> Outcome | None:
    """The verdict on the margin, once enough quality cases have passed."""
    changes = [o.changes for o in outcomes if o.changes and "quality" in o.case.flags]
    if len(changes) < LEAST_QUALITY_CASES:
        return None
    port = sum(by_port for by_port, _ in changes)
    reference = sum(by_reference for _, by_reference in changes)
    allowed = reference * (100 + MARGIN_PERCENT) // 100
    if port <= allowed:
        return Outcome(MEAN_CHANGES, "passed", changes=(port, reference))
    hint = f"the reference makes {reference} changes over these {len(changes)} blocks"
    difference = Difference("changes", f"at most {allowed}", str(port), hint=hint)
    return Outcome(MEAN_CHANGES, "failed", difference, changes=(port, reference))
