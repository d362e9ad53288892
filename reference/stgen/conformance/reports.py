"""A run as text, JSON and JUnit XML."""

import os
import shlex
import xml.etree.ElementTree as ET
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from statistics import fmean

from stgen.conformance.cases import OPTIONAL_PARTS, PARTS, REAL_COSTS, Case
from stgen.conformance.diagnosis import working
from stgen.conformance.operations import Difference
from stgen.conformance.protocol import token
from stgen.conformance.runner import MEAN_CHANGES, Outcome, Run, Status
from stgen.notation import printable

_STATUSES: tuple[Status, ...] = ("passed", "failed", "skipped", "not run", "known failure")
_WIDTH = 72
_WORKING_WIDTH = 600


@dataclass(frozen=True)
class RunReport:
    """A run, with what was demanded of it and how to repeat it."""

    run: Run
    published: Sequence[Case]
    required: Sequence[str]
    """The parts in which a skipped case fails the run."""
    left_out: int
    """How many cases the filters left out."""
    command: Sequence[str]
    random_count: int
    seed: str
    stderr: str
    settings: Sequence[str] = ()
    """The options, other than filters, that bear on how a case ends."""
    filters: Sequence[str] = ()
    parts: Sequence[str] = ()
    """The parts that are judged alone, in place of a level."""

    @property
    def succeeded(self) -> bool:
        """Does the command exit with 0?"""
        return self.run.succeeded(self.required)

    def cause(self) -> str:
        """Why the run did not succeed, on one line."""
        if self.run.fault:
            return self.run.fault
        if failed := self.run.count("failed"):
            first_fault = "".join(f"; {fault}" for fault in self.run.faults[:1])
            return f"the port failed {failed} of {len(self.run.outcomes)} cases{first_fault}"
        if not self.run.count("passed"):
            return "the port skipped every case, and a skip is no pass"
        return "the port skipped cases that are required, and a skip is no pass"

    def rerun(self, outcome: Outcome) -> str:
        """The shell command that runs this case, with only the cases that it depends on."""
        case, words = outcome.case, ["stgen", "conform", *self.settings]
        parts = {*PARTS} if outcome.needs_earlier else case.parts
        if outcome.needs_earlier:
            words += self.filters
        elif case is MEAN_CHANGES:
            words += self.filters or ["--flag", "quality"]
        else:
            words += ["--case", case.group]
        for part in PARTS:
            if part in self.parts and (outcome.needs_earlier or part == case.part):
                words += ["--part", part]
            elif part in parts and part in OPTIONAL_PARTS and part in self.required:
                words += ["--require", part]
        is_random = outcome.needs_earlier or case is MEAN_CHANGES or "random" in case.flags
        if self.random_count and is_random:
            words += ["--random", str(self.random_count), f"--seed={self.seed}"]
        return " ".join(map(_quoted, [*words, "--", *self.command]))

    def text(self, most_failures: int) -> str:
        """The first failures in full, then a summary."""
        run = self.run
        failures = [o for o in run.outcomes if o.status == "failed"]
        blocks = [self._failure(outcome) for outcome in failures[:most_failures]]
        if len(failures) > most_failures:
            blocks.append(f"... and {len(failures) - most_failures} more; see --show")
        if run.fault:
            blocks.append(f"ADAPTER FAULT: {printable(run.fault)}")
        if self.stderr.strip() and not self.succeeded:
            lines = (f"  {printable(line)}" for line in self.stderr.strip().splitlines())
            blocks.append("\n".join(["The adapter's standard error ends:", *lines]))
        return "\n\n".join([*blocks, "\n".join(self._summary())])

    def json(self) -> dict[str, object]:
        """Everything, for programs."""
        run = self.run
        return {
            "format": "stgen-conformance-report",
            "version": 1,
            "succeeded": self.succeeded,
            "level": run.level(self.published),
            "optional": {part: run.completes(part, self.published) for part in OPTIONAL_PARTS},
            "parts": {part: run.completes(part, self.published) for part in self.parts},
            "filtered": self.left_out > 0,
            "left_out": self.left_out,
            "seed": self.seed if self.random_count else None,
            "fault": run.fault,
            "time": round(sum(outcome.seconds for outcome in run.outcomes), 6),
            "counts": {status.replace(" ", "_"): run.count(status) for status in _STATUSES},
            "cases": [self._entry(outcome) for outcome in run.outcomes],
        }

    def junit(self) -> bytes:
        """One test suite. A skip in a required part is a failure there too."""
        suite = ET.Element("testsuite", name="stgen conformance")
        for outcome in self.run.outcomes:
            case = outcome.case
            test = ET.SubElement(suite, "testcase", classname=case.part, name=case.id)
            test.set("time", _junit_time(outcome.seconds))
            if outcome.status == "failed":
                ET.SubElement(test, "failure", message=case.comment).text = self._failure(outcome)
            elif outcome.is_missed(self.required):
                ET.SubElement(test, "failure", message="skipped, but required")
            elif outcome.status != "passed":
                ET.SubElement(test, "skipped", message=outcome.status)
        if self.run.fault:
            test = ET.SubElement(suite, "testcase", classname="protocol", name="adapter", time="0")
            ET.SubElement(test, "error", message=printable(self.run.fault))
        if not (self.succeeded or suite.findall("*/failure") or self.run.fault):
            test = ET.SubElement(suite, "testcase", classname="protocol", name="run", time="0")
            ET.SubElement(test, "failure", message=self.cause())
        suite.set("time", _junit_time(sum(outcome.seconds for outcome in self.run.outcomes)))
        suite.set("tests", str(len(suite)))
        for name, tag in ("failures", "failure"), ("errors", "error"), ("skipped", "skipped"):
            suite.set(name, str(len(suite.findall(f"testcase/{tag}"))))
        ET.indent(suite)
        document: bytes = ET.tostring(suite, encoding="utf-8", xml_declaration=True)
        return document + b"\n"

    def _entry(self, outcome: Outcome) -> dict[str, object]:
        case = outcome.case
        entry: dict[str, object] = {"id": case.id, "part": case.part, "status": outcome.status}
        entry |= {"time": round(outcome.seconds, 6), "cost_ratio": outcome.cost_ratio}
        if outcome.difference:
            entry |= asdict(outcome.difference) | {"needs_earlier": outcome.needs_earlier}
            entry |= {"clauses": case.clauses, "rerun": self.rerun(outcome)}
            entry["working"] = working(case, outcome.difference.step)
        return entry

    def _failure(self, outcome: Outcome) -> str:
        case, difference = outcome.case, outcome.difference
        assert difference is not None
        expected, received = _around_difference(difference.expected, difference.received)
        lines = {
            "why": case.comment,
            "clauses": ", ".join(case.clauses),
            "field": difference.field,
            "step": difference.step and f"first diverges at step {difference.step}",
            "bit": _location(difference),
            "expected": expected,
            "received": received,
            "hint": difference.hint,
            "state": outcome.needs_earlier and "it passes alone; an earlier request makes it fail",
        }
        rows = [f"  {name + ':':10}{printable(str(text))}" for name, text in lines.items() if text]
        for name, value in working(case, difference.step).items():
            shown = " ".join(map(token, value)) if isinstance(value, list) else token(value)
            more = "..." * (len(shown) > _WORKING_WIDTH)
            rows.append(f"  working:  {name} = {shown[:_WORKING_WIDTH]}{more}")
        return "\n".join([f"FAIL {case.id}", *rows, f"  rerun:    {self.rerun(outcome)}"])

    def _summary(self) -> list[str]:
        run = self.run

        def counts(part: str | None) -> str:
            numbers = ((run.count(status, part), status) for status in _STATUSES)
            return ", ".join(f"{number} {status}" for number, status in numbers if number)

        lines = [f"{part + ':':15}{counts(part)}" for part in PARTS if counts(part)]
        for part in PARTS:
            own = (outcome for outcome in run.outcomes if outcome.case.part == part)
            if ratios := [o.cost_ratio for o in own if o.cost_ratio is not None]:
                figures = f"{fmean(ratios):.2f} on average, and {max(ratios):.2f} at worst"
                lines.append(f"{part + ':':15}cost over the bound is {figures}")
        answered = [o.case for o in run.outcomes if o.status in ("passed", "failed")]
        has_judged_a_sender = any(case.is_judged for case in answered)
        if has_judged_a_sender and all(case.part != REAL_COSTS for case in run.selected):
            lines.append(f"{'not judged:':15}the cost on real maps; add --require {REAL_COSTS}")
        if self.random_count:
            lines.append(f"{'random seed:':15}{printable(self.seed)}")
        if self.left_out:
            lines.append(f"{'left out:':15}{self.left_out} by the filters")
        if run.faults:
            lines.append(f"{'faults:':15}{len(run.faults)} among those that failed")
        complete = [p for p in self.parts or OPTIONAL_PARTS if run.completes(p, self.published)]
        if self.parts:
            lines.append(f"parts complete: {', '.join(complete) or 'none'}")
        else:
            level = run.level(self.published) or "none"
            level += " (cases were filtered)" if self.left_out else ""
            level += f"; optional parts complete: {', '.join(complete)}" if complete else ""
            lines.append(f"level reached: {level}")
        skipped = dict.fromkeys(o.case.part for o in run.outcomes if o.is_missed(self.required))
        note = f"; skipped cases are required for {', '.join(skipped)}" if skipped else ""
        return [*lines, f"{'PASS' if self.succeeded else 'FAIL'}: {counts(None)}{note}"]


def _junit_time(seconds: float) -> str:
    """Jenkins' schema refuses more than three decimals."""
    return f"{seconds:.3f}"


def _location(difference: Difference) -> str | None:
    if difference.bit is None:
        return None
    text = f"the first wrong bit is bit {difference.bit}"
    return f"{text}, in {difference.block}" if difference.block else text


def _quoted(word: str) -> str:
    """A word for a POSIX shell, which spells out what a terminal or XML could not hold."""

    def spelled(character: str) -> str:
        if character.isprintable() or character in "\t\n":
            return character
        octal = "".join(f"\\{byte:03o}" for byte in os.fsencode(character))
        return f"'\"$(printf '{octal}')\"'"

    return "".join(map(spelled, shlex.quote(word)))


def _around_difference(expected: str, received: str) -> tuple[str, str]:
    """Cut two long values to the stretch where they part."""
    if max(len(expected), len(received)) <= _WIDTH:
        return expected, received
    agree = [a == b for a, b in zip(expected, received, strict=False)]
    start = max(0, [*agree, False].index(False) - _WIDTH // 3)

    def cut(text: str) -> str:
        end = start + _WIDTH
        return "..." * (start > 0) + text[start:end] + "..." * (end < len(text))

    return cut(expected), cut(received)
