"""A run as text, JSON and JUnit XML."""

import os
import shlex
import xml.etree.ElementTree as ET
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from statistics import fmean

from stgen.conformance.cases import OPTIONAL_PARTS, PARTS, REAL_COSTS, Case
from stgen.conformance.diagnosis import working
from stgen.conformance.judging import Outcome, Status
from stgen.conformance.operations import Difference
from stgen.conformance.protocol import Json, token
from stgen.conformance.runner import MEAN_CHANGES, Run
from stgen.notation import printable

_STATUSES: tuple[Status, ...] = ("passed", "failed", "skipped", "not run", "known failure")
_WIDTH = 72
_WIDTH_BEFORE_DIFFERENCE = _WIDTH // 3
_WORKING_WIDTH = 600
_SUMMARY_LABEL_WIDTH = 15
_FAILURE_LABEL_WIDTH = 10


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
        failed = self.run.count("failed")
        if failed:
            cause = f"the port failed {failed} of {len(self.run.outcomes)} cases"
            if self.run.faults:
                cause += f"; {self.run.faults[0]}"
            return cause
        if not self.run.count("passed"):
            return "the port skipped every case, and a skip is no pass"
        return "the port skipped cases that are required, and a skip is no pass"

    def rerun(self, outcome: Outcome) -> str:
        """The shell command that runs this case, with only the cases that it depends on."""
        case = outcome.case
        words = ["stgen", "conform", *self.settings]
        if outcome.needs_earlier:
            words += self.filters
        elif case is MEAN_CHANGES:
            words += self.filters or ["--flag", "quality"]
        else:
            words += ["--case", case.group]
        words += self._part_options(outcome)
        is_random = outcome.needs_earlier or case is MEAN_CHANGES or "random" in case.flags
        if self.random_count and is_random:
            words += ["--random", str(self.random_count), f"--seed={self.seed}"]
        words += ["--", *self.command]
        return " ".join(_quoted(word) for word in words)

    def _part_options(self, outcome: Outcome) -> list[str]:
        """Those of the run's --part and --require that bear on this case."""
        options = []
        for part in PARTS:
            is_run = outcome.needs_earlier or part == outcome.case.part
            is_concerned = outcome.needs_earlier or part in outcome.case.parts
            if is_run and part in self.parts:
                options += ["--part", part]
            elif is_concerned and part in OPTIONAL_PARTS and part in self.required:
                options += ["--require", part]
        return options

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
        blocks.append("\n".join(self._summary()))
        return "\n\n".join(blocks)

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
            suite.append(self._junit_case(outcome))
        if self.run.fault:
            test = ET.SubElement(suite, "testcase", classname="protocol", name="adapter", time="0")
            ET.SubElement(test, "error", message=printable(self.run.fault))
        elif not self.succeeded and not suite.findall("testcase/failure"):
            test = ET.SubElement(suite, "testcase", classname="protocol", name="run", time="0")
            ET.SubElement(test, "failure", message=self.cause())
        suite.set("time", _junit_time(sum(outcome.seconds for outcome in self.run.outcomes)))
        suite.set("tests", str(len(suite)))
        suite.set("failures", str(len(suite.findall("testcase/failure"))))
        suite.set("errors", str(len(suite.findall("testcase/error"))))
        suite.set("skipped", str(len(suite.findall("testcase/skipped"))))
        ET.indent(suite)
        document: bytes = ET.tostring(suite, encoding="utf-8", xml_declaration=True)
        return document + b"\n"

    def _junit_case(self, outcome: Outcome) -> ET.Element:
        case = outcome.case
        test = ET.Element("testcase", classname=case.part, name=case.id)
        test.set("time", _junit_time(outcome.seconds))
        if outcome.status == "failed":
            failure = ET.SubElement(test, "failure", message=case.comment)
            failure.text = self._failure(outcome)
        elif outcome.is_missed(self.required):
            ET.SubElement(test, "failure", message="skipped, but required")
        elif outcome.status != "passed":
            ET.SubElement(test, "skipped", message=outcome.status)
        return test

    def _entry(self, outcome: Outcome) -> dict[str, object]:
        case = outcome.case
        entry: dict[str, object] = {
            "id": case.id,
            "part": case.part,
            "status": outcome.status,
            "time": round(outcome.seconds, 6),
            "cost_ratio": outcome.cost_ratio,
        }
        if outcome.difference:
            entry.update(asdict(outcome.difference))
            entry["needs_earlier"] = outcome.needs_earlier
            entry["clauses"] = case.clauses
            entry["rerun"] = self.rerun(outcome)
            entry["working"] = working(case, outcome.difference.step)
        return entry

    def _failure(self, outcome: Outcome) -> str:
        case = outcome.case
        difference = outcome.difference
        assert difference is not None
        expected, received = _around_difference(difference.expected, difference.received)
        facts = {
            "why": case.comment,
            "clauses": ", ".join(case.clauses),
            "field": difference.field,
            "step": f"first diverges at step {difference.step}" if difference.step else None,
            "bit": _location(difference),
            "expected": expected,
            "received": received,
            "hint": difference.hint,
        }
        if outcome.needs_earlier:
            facts["state"] = "it passes alone; an earlier request makes it fail"

        lines = [f"FAIL {case.id}"]
        for label, text in facts.items():
            if text:
                lines.append(_failure_line(label, printable(text)))
        for name, value in working(case, difference.step).items():
            lines.append(_failure_line("working", f"{name} = {_working_text(value)}"))
        lines.append(_failure_line("rerun", self.rerun(outcome)))
        return "\n".join(lines)

    def _summary(self) -> list[str]:
        lines = []
        for part in PARTS:
            counts = self._counts(part)
            if counts:
                lines.append(_summary_line(part, counts))
        lines += self._cost_lines()
        if self.random_count:
            lines.append(_summary_line("random seed", printable(self.seed)))
        if self.left_out:
            lines.append(_summary_line("left out", f"{self.left_out} by the filters"))
        if self.run.faults:
            lines.append(_summary_line("faults", f"{len(self.run.faults)} among those that failed"))
        lines.append(self._reached_line())
        lines.append(self._verdict_line())
        return lines

    def _counts(self, part: str | None = None) -> str:
        """How many cases have each status, in one part or in all."""
        counts = []
        for status in _STATUSES:
            number = self.run.count(status, part)
            if number:
                counts.append(f"{number} {status}")
        return ", ".join(counts)

    def _cost_lines(self) -> list[str]:
        """What a sender paid in each part, and whether real costs were left unjudged."""
        run = self.run
        lines = []
        for part in PARTS:
            own = [outcome for outcome in run.outcomes if outcome.case.part == part]
            ratios = [outcome.cost_ratio for outcome in own if outcome.cost_ratio is not None]
            if ratios:
                figures = f"{fmean(ratios):.2f} on average, and {max(ratios):.2f} at worst"
                lines.append(_summary_line(part, f"cost over the bound is {figures}"))
        answered = [o.case for o in run.outcomes if o.status in ("passed", "failed")]
        has_judged_a_sender = any(case.is_judged for case in answered)
        if has_judged_a_sender and all(case.part != REAL_COSTS for case in run.selected):
            advice = f"the cost on real maps; add --require {REAL_COSTS}"
            lines.append(_summary_line("not judged", advice))
        return lines

    def _reached_line(self) -> str:
        if self.parts:
            complete = self._complete(self.parts)
            return f"parts complete: {complete or 'none'}"
        level = self.run.level(self.published)
        line = f"level reached: {level or 'none'}"
        if self.left_out:
            line += " (cases were filtered)"
        complete = self._complete(OPTIONAL_PARTS)
        if complete:
            line += f"; optional parts complete: {complete}"
        return line

    def _complete(self, parts: Sequence[str]) -> str:
        return ", ".join(part for part in parts if self.run.completes(part, self.published))

    def _verdict_line(self) -> str:
        verdict = "PASS" if self.succeeded else "FAIL"
        line = f"{verdict}: {self._counts()}"
        missed = [o.case.part for o in self.run.outcomes if o.is_missed(self.required)]
        if missed:
            distinct = dict.fromkeys(missed)
            line += f"; skipped cases are required for {', '.join(distinct)}"
        return line


def _summary_line(label: str, text: str) -> str:
    return f"{label}:".ljust(_SUMMARY_LABEL_WIDTH) + text


def _failure_line(label: str, text: str) -> str:
    return "  " + f"{label}:".ljust(_FAILURE_LABEL_WIDTH) + text


def _working_text(value: Json) -> str:
    items = value if isinstance(value, list) else [value]
    text = " ".join(token(item) for item in items)
    return _excerpt(text, 0, _WORKING_WIDTH)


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
    shared = min(len(expected), len(received))
    agreeing = 0
    while agreeing < shared and expected[agreeing] == received[agreeing]:
        agreeing += 1
    start = max(0, agreeing - _WIDTH_BEFORE_DIFFERENCE)
    return _excerpt(expected, start, _WIDTH), _excerpt(received, start, _WIDTH)


def _excerpt(text: str, start: int, width: int) -> str:
    """A stretch of the text, with dots on each side where there is more."""
    end = start + width
    before = "..." if start > 0 else ""
    after = "..." if end < len(text) else ""
    return before + text[start:end] + after
