"""Which file holds a case, and in which form (clause P.6)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace

from stgen.conformance.cases import ON_REQUEST, PARTS, VERSION, Case, file_text
from stgen.conformance.protocol import Fields, Json, expanded, token, word_field

_SMALL = 5000
"""A case whose two lines have at most so many characters is written without recipes."""
_PARTS_OF_VERSION_1 = PARTS[:6]


def _is_word_recipe(value: Fields) -> bool:
    return "length" in value and "hex" not in value


def _plain(value: Json) -> Json:
    """The value with its recipes expanded."""
    match value:
        case {"seed": dict() as recipe}:
            return {"seed": expanded(recipe).tobytes().hex()}
        case {"among": _}:
            return token(value)
        case dict() if _is_word_recipe(value):
            return word_field(expanded(value))
        case dict():
            return _plain_fields(value)
    return value


def _plain_fields(values: Mapping[str, Json]) -> Fields:
    return {name: _plain(value) for name, value in values.items()}


def _is_plain(value: Json) -> bool:
    if not isinstance(value, dict):
        return True
    if "among" in value or "text" in value or _is_word_recipe(value):
        return False
    return _are_plain(value)


def _are_plain(values: Mapping[str, Json]) -> bool:
    return all(_is_plain(value) for value in values.values())


def _has_plain_fields(case: Case) -> bool:
    return _are_plain(case.input) and _are_plain(case.expected or {})


def _file_name(case: Case) -> str:
    if case.part in ON_REQUEST:
        return f"{case.part}.json"
    if "sequence" in case.flags:
        return "sequences.json"
    if _has_plain_fields(case):
        return f"{case.operation}.json"
    return f"{case.operation}-large.json"


def _as_written(case: Case) -> Case:
    """The case, with its recipes expanded if it is small."""
    is_small = len(case.request) + len(case.reply) <= _SMALL
    if not is_small or _has_plain_fields(case):
        return case
    inputs = _plain_fields(case.input)
    expected = _plain_fields(case.expected or {})
    return replace(case, input=inputs, expected=expected)


def file_texts(cases: Iterable[Case]) -> dict[str, str]:
    """Each file by its name, with one line for each case."""
    files = defaultdict(list)
    for case in cases:
        written = _as_written(case)
        files[_file_name(written)].append(written)
    return {name: _text(file_cases) for name, file_cases in files.items()}


def _text(cases: list[Case]) -> str:
    version = 1 if all(_fits_version_1(case) for case in cases) else VERSION
    return file_text(version, [_record(case) for case in cases])


def _fits_version_1(case: Case) -> bool:
    return case.part in _PARTS_OF_VERSION_1 and _has_plain_fields(case)


def _record(case: Case) -> dict[str, object]:
    """The case's fields, but for any empty mapping."""
    record = {}
    for field in fields(case):
        value = getattr(case, field.name)
        if value != {}:
            record[field.name] = value
    return record
