"""Which file holds a case, and in which form (clause P.6)."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import fields, replace

from stgen.conformance.cases import ON_REQUEST, PARTS, VERSION, Case, file_text
from stgen.conformance.protocol import Fields, Json, expanded, token, word_field

_SMALL = 5000
"""A case whose two lines have at most so many characters is written without recipes."""
_PARTS_OF_VERSION_1 = PARTS[:6]


def _plain(value: Json) -> Json:
    """The value with its recipes expanded."""
    match value:
        case {"seed": dict() as recipe}:
            return {"seed": expanded(recipe).tobytes().hex()}
        case {"among": _}:
            return token(value)
        case dict() if "length" in value and "hex" not in value:
            return word_field(expanded(value))
        case dict():
            return _plain_fields(value)
    return value


def _plain_fields(values: Fields) -> Fields:
    return {name: _plain(value) for name, value in values.items()}


def _is_plain(value: Json) -> bool:
    if not isinstance(value, dict):
        return True
    is_recipe = "among" in value or ("length" in value and "hex" not in value)
    return not is_recipe and "text" not in value and all(map(_is_plain, value.values()))


def _has_plain_fields(case: Case) -> bool:
    return all(map(_is_plain, [*case.input.values(), *(case.expected or {}).values()]))


def _file_name(case: Case) -> str:
    if case.part in ON_REQUEST:
        return f"{case.part}.json"
    if "sequence" in case.flags:
        return "sequences.json"
    return f"{case.operation}.json" if _has_plain_fields(case) else f"{case.operation}-large.json"


def file_texts(cases: Iterable[Case]) -> dict[str, str]:
    """Each file by its name, with one line for each case."""
    files = defaultdict(list)
    for case in cases:
        if len(case.request) + len(case.reply) <= _SMALL and not _has_plain_fields(case):
            inputs, expected = {**case.input}, {**(case.expected or {})}
            case = replace(case, input=_plain_fields(inputs), expected=_plain_fields(expected))
        files[_file_name(case)].append(case)
    return {name: _text(cases) for name, cases in files.items()}


def _text(cases: list[Case]) -> str:
    is_old = all(case.part in _PARTS_OF_VERSION_1 and _has_plain_fields(case) for case in cases)
    records = ({f.name: v for f in fields(c) if (v := getattr(c, f.name)) != {}} for c in cases)
    return file_text(1 if is_old else VERSION, records)
