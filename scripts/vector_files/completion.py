"""Fills in what the reference knows about a case: its part, its reply and its working values."""

import hashlib
import json
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

from stgen.cli.files import read_text
from stgen.conformance import adapter
from stgen.conformance.cases import FORMAT, SYNTAX, VERSION, Case
from stgen.conformance.diagnosis import all_working
from stgen.conformance.parts import OPERATIONS, PART_OF, judge_of
from stgen.conformance.protocol import Fields
from stgen.errors import ArgumentError
from vector_files.schema import schema

_VALIDATOR = Draft202012Validator(schema())
_MOST_WORKING = 1200
"""Working values of more characters are not added to a case. The runner still shows them."""
_NOT_FOUND: Fields = {"error": "not-found"}
_FINGERPRINT_DIGITS = 16


class _Kept(Case):
    """Expands its recipes once, since its lines are read again and again."""

    @cached_property
    def request(self) -> str:
        return adapter.request_line(self.operation, self.input)

    @cached_property
    def _fields(self) -> Mapping[str, object]:
        return adapter.tokens(self.request)

    def argument(self, name: str) -> str:
        if "line" in self.input:
            return super().argument(name)
        return str(self._fields[name])


def fingerprint(case: Case) -> str:
    """A line that stands for what a case asks and expects, and for the part that it is about."""
    part = PART_OF.get(case.operation, "extraction") if case.part == SYNTAX else case.part
    content = f"{part}\n{case.request}\n{case.reply}".encode()
    digest = hashlib.sha256(content).hexdigest()
    return f"{digest[:_FINGERPRINT_DIGITS]}  {case.id}"


def completed_cases(path: Path, trusted: Collection[str]) -> Iterator[Case]:
    """The cases of a file, of which the new ones may have only their id, comment, clauses, flags
    and input. A case with a `trusted` fingerprint is taken as it is."""
    file_operation = path.stem.removesuffix("-large")
    for record in _records(path):
        try:
            case = _trusted(record, trusted)
            if case is None:
                case = _completed(record, file_operation)
        except ArgumentError as error:
            raise ArgumentError(f"{path.name}: {record.get('id', 'a case')}: {error}") from None
        yield case


def _records(path: Path) -> list[dict[str, Any]]:
    try:
        document = json.loads(read_text(str(path)))
        # Unlike dict(record), this refuses a list of pairs.
        return [{**record} for record in document["cases"]]
    except (ValueError, KeyError, TypeError) as error:
        raise ArgumentError(f"{path.name} is no vector file: {error}") from None


def _trusted(record: dict[str, Any], fingerprints: Collection[str]) -> Case | None:
    with suppress(TypeError, LookupError, AssertionError):  # `_completed` names such a fault.
        case = _Kept(**record)
        if fingerprints and case.expected and fingerprint(case) in fingerprints:
            return case
    return None


def _completed(record: dict[str, Any], file_operation: str) -> Case:
    operation = record.setdefault("operation", file_operation)
    is_line = isinstance(record.get("input"), dict) and "line" in record["input"]
    if not is_line and str(operation) not in OPERATIONS:
        raise ArgumentError(f"give the operation, which is one of {', '.join(OPERATIONS)}")
    record.setdefault("part", SYNTAX if is_line else PART_OF[operation])
    _validate({"expected": _NOT_FOUND} | record)
    case = Case(**record)
    if is_line:
        return replace(_with_expected(case), working={})
    ordered_input = {name: case.input[name] for name in OPERATIONS[operation].inputs}
    case = replace(case, input=ordered_input)
    return _with_working(_with_expected(case))


def _with_expected(case: Case) -> Case:
    """The case with the reference's reply. One that expects another reply is refused."""
    right = replace(case, expected=_expected(case))
    if case.expected is None:
        return right
    if case.reply != right.reply:
        raise ArgumentError(f"it expects {case.reply[:60]!r}, not {right.reply[:60]!r}")
    return case


def _with_working(case: Case) -> Case:
    """The case with the reference's working values, if it has some already or they are short."""
    working = all_working(case)
    if case.working or len(json.dumps(working)) <= _MOST_WORKING:
        return replace(case, working=working)
    return replace(case, working={})


def _validate(record: dict[str, Any]) -> None:
    document = {"format": FORMAT, "version": VERSION, "cases": [record]}
    error = best_match(_VALIDATOR.iter_errors(document))
    if error is None:
        return
    steps = list(error.absolute_path)[2:]  # Past "cases" and the case's index.
    place = ".".join(map(str, steps)) if steps else "the case"
    raise ArgumentError(f"{place} breaks the schema: {error.message[-200:]}")


def _expected(case: Case) -> Fields:
    """The reference's reply. Where many replies are right, what they are judged by."""
    judge = judge_of(case.part, case.operation)
    results = {} if case.is_judged else adapter.results(case.request)
    is_answered = "error" not in results
    may_give_up = results == _NOT_FOUND and "scarce" in case.flags
    if judge and (is_answered or may_give_up):
        return judge.expected(adapter.tokens(case.request))
    return results
