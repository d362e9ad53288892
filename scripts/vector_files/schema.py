"""The JSON schema of the vector files, from the table of operations."""

import json
from collections.abc import Mapping, Sequence
from typing import get_args

from stgen.conformance.cases import FORMAT, PARTS, VERSION
from stgen.conformance.operations import Form, Operation
from stgen.conformance.parts import OPERATIONS
from stgen.errors import Kind

Schema = dict[str, object]
_STRING: Schema = {"type": "string"}


def schema() -> Schema:
    """The schema of a file."""
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "stgen golden vectors, versions 1 and 2",
        **_record(
            format={"const": FORMAT},
            version={"enum": list(range(1, VERSION + 1))},
            cases=_list_of(_ref("case")),
        ),
        "$defs": _definitions(),
    }


def schema_text() -> str:
    """The schema, with one line for each definition."""
    head = {name: value for name, value in schema().items() if name != "$defs"}
    lines = [f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in head.items()]
    definitions = (f'    "{name}": {json.dumps(value)}' for name, value in _definitions().items())
    lines.append('  "$defs": {\n' + ",\n".join(definitions) + "\n  }")
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _definitions() -> dict[str, Schema]:
    definitions = _value_definitions()
    definitions["case"] = _any_case()
    definitions["line-case"] = _line_case()
    for name, operation in OPERATIONS.items():
        definitions[f"{name}-case"] = _case(_fields(operation.inputs), _outputs(operation))
    return definitions


def _value_definitions() -> dict[str, Schema]:
    recipe = _record(
        ["noise", "flips"], length=_ref("whole"), noise=_STRING, flips=_ref("positions")
    )
    item: Schema = {"type": ["integer", "string"]}
    return {
        "string": _STRING,
        "whole": {"type": "integer", "minimum": 0, "maximum": 2**53 - 1},
        "positions": {"type": "array", "items": _ref("whole")},
        "text": {"description": "From version 2: clause P.6.", **_record(text=_STRING)},
        "recipe": {"description": "From version 2: clause P.6.", **recipe},
        "number": _any_of(_ref("whole"), _ref("text")),
        "integer": _any_of({"type": "integer"}, _ref("text")),
        "word": _any_of(_record(length=_ref("whole"), hex=_STRING), _ref("recipe"), _ref("text")),
        "source": _any_of(
            _record(seed=_any_of(_STRING, _ref("recipe"))),
            _record(matrix=_ref("word")),
            _ref("text"),
        ),
        "items": _any_of(
            _STRING, _record(count=_ref("whole"), noise=_STRING, among=_list_of(item))
        ),
        "steps": _list_of({"type": "integer", "minimum": 0, "maximum": 2**32 - 1}),
        "digest": _matching("[0-9a-f]{64}"),
        "count": {"type": ["integer", "null"]},
        "rational": _matching("[0-9]+/[1-9][0-9]*"),
        "refusal": _record(error={"enum": [*get_args(Kind), "not-found"]}),
    }


def _any_case() -> Schema:
    """The fields that every case has, and the definition that its input or operation selects."""
    common = _record(
        ["working"],
        id=_matching("[A-Za-z0-9/_-]+"),
        comment=_matching(".+"),
        part={"enum": PARTS},
        clauses=_list_of(_matching("[0-9A-Z]\\.[0-9]+")),
        flags={"type": "array", "items": _STRING},
        operation=_STRING,
        input={"type": "object"},
        expected={"type": "object"},
        working={"type": "object"},
    )
    is_line = {"properties": {"input": {"required": ["line"]}}}
    by_operation: object = False  # The schema that nothing satisfies.
    for name in reversed(OPERATIONS):
        is_named = {"properties": {"operation": {"const": name}}}
        by_operation = {"if": is_named, "then": _ref(f"{name}-case"), "else": by_operation}
    return {**common, "if": is_line, "then": _ref("line-case"), "else": by_operation}


def _line_case() -> Schema:
    skipped = _record(skip={"const": True})
    outputs = [_outputs(operation) for operation in OPERATIONS.values()]
    return _case(_record(line=_ref("text")), _any_of(skipped, *outputs))


def _case(inputs: Schema, outputs: Schema) -> Schema:
    return {"properties": {"input": inputs, "expected": _any_of(_ref("refusal"), outputs)}}


def _outputs(operation: Operation) -> Schema:
    return _fields({"bounds": "steps"} if operation.judge else operation.outputs)


def _fields(forms: Mapping[str, Form]) -> Schema:
    return _record(**{name: _ref(form) for name, form in forms.items()})


def _record(optional: Sequence[str] = (), /, **properties: Schema) -> Schema:
    return {
        "type": "object",
        "properties": properties,
        "required": [name for name in properties if name not in optional],
        "additionalProperties": False,
    }


def _ref(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}


def _any_of(*options: Schema) -> Schema:
    return {"anyOf": options}


def _list_of(items: Schema) -> Schema:
    return {"type": "array", "minItems": 1, "items": items}


def _matching(pattern: str) -> Schema:
    return {"type": "string", "pattern": f"^{pattern}$"}
