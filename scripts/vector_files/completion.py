"""Fills in what the reference knows about a case: its part, its reply and its working values."""

import hashlib
import json
from collections.abc import Collection, Iterator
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


class _Kept(Case):
    """Expands its recipes once, since its lines are read again and again."""

    request = cached_property(lambda self: adapter.request_line(self.operation, self.input))
    _fields = cached_property(lambda self: adapter.tokens(self.request))

    def argument(self, name: str) -> str:
        return super().argument(name) if "line" in self.input else str(self._fields[name])


def fingerprint(case: Case) -> str:
    """A line that stands for what a case asks and expects, and for the part that it is about."""
    part = PART_OF.get(case.operation, "extraction") if case.part == SYNTAX else case.part
    content = f"{part}\n{case.request}\n{case.reply}".encode()
    return f"{hashlib.sha256(content).hexdigest()[:16]}  {case.id}"


def completed_cases(path: Path, trusted: Collection[str]) -> Iterator[Case]:
    """The cases of a file, of which the new ones may have only their id, comment, clauses, flags
    and input. A case with a `trusted` fingerprint is taken as it is."""
    try:
        records = [{**record} for record in json.loads(read_text(str(path)))["cases"]]
    except (ValueError, KeyError, TypeError) as error:
        raise ArgumentError(f"{path.name} is no vector file: {error}") from None
    for record in records:
        try:
            yield _trusted(record, trusted) or _completed(record, path.stem.removesuffix("-large"))
        except ArgumentError as error:
            raise ArgumentError(f"{path.name}: {record.get('id', 'a case')}: {error}") from None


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
    if not is_line:
        case = replace(
            case, input={name: case.input[name] for name in OPERATIONS[operation].inputs}
        )
    right = replace(case, expected=_expected(case))
    if case.expected is None:
        case = right
    elif case.reply != right.reply:
        raise ArgumentError(f"it expects {case.reply[:60]!r}, not {right.reply[:60]!r}")
    working = {} if is_line else all_working(case)
    is_stored = case.working or len(json.dumps(working)) <= _MOST_WORKING
    return replace(case, working=working if is_stored else {})


def _validate(record: dict[str, Any]) -> None:
    document = {"format": FORMAT, "version": VERSION, "cases": [record]}
    if error := best_match(_VALIDATOR.iter_errors(document)):
        place = ".".join(map(str, [*error.absolute_path][2:])) or "the case"
        raise ArgumentError(f"{place} breaks the schema: {error.message[-200:]}")


def _expected(case: Case) -> Fields:
    """The reference's reply. Where many replies are right, what they are judged by."""
    judge = judge_of(case.part, case.operation)
    results = {} if case.is_judged else adapter.results(case.request)
    if judge and ("error" not in results or (results == _NOT_FOUND and "scarce" in case.flags)):
        return judge.expected(adapter.tokens(case.request))
    return results
