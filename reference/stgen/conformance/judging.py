"""Puts one case to an adapter and judges the reply (clauses P.4 and P.5)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Literal

from stgen.bits import indicator
from stgen.conformance import adapter
from stgen.conformance.cases import Case
from stgen.conformance.diagnosis import diagnose
from stgen.conformance.operations import Difference
from stgen.conformance.parts import OPERATIONS, interoperable, judge_of, syntax
from stgen.conformance.protocol import SKIP, Fields, word_field
from stgen.extensions.adapters import AdapterError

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
        return self.status == "skipped" and self.case.parts <= set(required)


def judge(case: Case, ask: Ask) -> Outcome:
    """Put one case to the adapter."""
    reply = _normal_reply(ask(case.request))
    if reply == "skip":
        return Outcome(case, "passed" if case.expected == SKIP else "skipped")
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
    return Outcome(case, "failed", _explained(case, reply, ask))


def _normal_reply(line: str) -> str:
    """The reply without what clause P.4 forgives or ignores."""
    match line.lower().split():
        case ["ok", *fields]:
            return " ".join(["ok", *fields])
        case ["error", kind, *_]:  # Words after the class are the adapter's own.
            return f"error {kind}"
        case ["error"]:
            return "error"
        case ["skip", *_]:
            return "skip"
    raise AdapterError(
        f"a reply starts with ok, error or skip, not {line[:80]!r}; write logs to standard error"
    )


def _explained(case: Case, reply: str, ask: Ask) -> Difference:
    """What is wrong in a reply that is not the one expected."""
    if case.reply == "error not-found":
        broken_rule = _broken_rule(case, reply)
        if broken_rule:
            return broken_rule
    difference = diagnose(case, reply)
    if difference.field == "reply":
        return difference
    decoding = OPERATIONS[case.operation].decoding
    if decoding is None:
        return difference
    return _with_diverging_step(case, decoding, difference, ask)


def _judge_by_rules(case: Case, reply: str) -> Outcome:
    rules = judge_of(case.part, case.operation)
    assert rules and case.expected
    asked = adapter.tokens(case.request)
    is_scarce = "scarce" in case.flags
    fault, ratio = rules.verdict(asked, dict(case.expected), is_scarce, reply)
    return Outcome(case, "failed" if fault else "passed", fault, cost_ratio=ratio)


def _broken_rule(case: Case, reply: str) -> Difference | None:
    """Why a sender's stego is not valid, in a case that has no valid one."""
    rules = judge_of(case.part, case.operation)
    if rules is None:
        return None
    asked = adapter.tokens(case.request)
    fault = rules.verdict(asked, expected={}, is_scarce=True, reply=reply).fault
    if fault is None or fault.field == "reply":
        return None
    cause = fault.hint or "this breaks the rules of clause P.8"
    return replace(fault, hint=f"{cause}; no stego is valid here, so answer error not-found")


def _judge_any_decoder(case: Case, reply: str) -> Outcome:
    right = case.fields_of(case.reply)
    got = case.fields_of(reply)
    assert right and got
    if changes := interoperable.changes(adapter.tokens(case.request), right, got):
        return Outcome(case, "passed", changes=changes)
    hint = "any stego word that carries the message passes, but this is none"
    return Outcome(case, "failed", replace(diagnose(case, reply), hint=hint))


def _with_diverging_step(case: Case, decoding: str, difference: Difference, ask: Ask) -> Difference:
    """Ask for the decoding behind a wrong embedding, to see where it goes astray."""
    code = case.code()
    z = code.syndrome(case.word("cover")) ^ case.word("message")
    c0 = indicator(code.k) + z
    inputs: Fields = {**adapter.tokens(case.request), "c0": word_field(c0)}
    decoding_case = replace(case, operation=decoding, input=inputs, expected=None)
    outcome = judge(decoding_case, ask)
    inner = outcome.difference
    if outcome.status == "passed":
        fact = f"the adapter's {decoding} of this embedding's c_0 is right (clause 4.2)"
        return replace(difference, hint=difference.hint or fact)
    if inner is None:
        return difference
    return replace(difference, step=inner.step, hint=difference.hint or inner.hint)
