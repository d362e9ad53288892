"""The JSON code file (clause 3.8)."""

import json

from stgen import checks
from stgen.checks import BytesLike
from stgen.construction import StaircaseCode
from stgen.errors import ArgumentError
from stgen.notation import bytes_from_hex, from_hex, parse_shape, shape_text, to_hex

FORMAT = "stgen-code"
VERSION = 1


def code_to_json(code: StaircaseCode, *, explicit: bool = False) -> str:
    """The text of a code file: with the seed if one is known and not `explicit`, else with P."""
    checks.instance("code", code, StaircaseCode)
    fields: dict[str, object] = {"format": FORMAT, "version": VERSION}
    fields["shape"] = shape_text(code.shape)
    if explicit or code.seed is None:
        fields["rows"] = [to_hex(row) for row in code.P]
    else:
        fields["seed"] = code.seed.hex()
    fields["digest"] = code.digest
    return json.dumps(fields, indent=2) + "\n"


def code_from_json(text: str | BytesLike) -> StaircaseCode:
    """The code that a code file describes."""
    fields = _fields(text)
    shape = parse_shape(_string(fields, "shape"))
    if ("seed" in fields) == ("rows" in fields):
        raise _malformed('it needs exactly one of "seed" and "rows"')
    if "seed" in fields:
        code = StaircaseCode.from_shape(shape, bytes_from_hex(_string(fields, "seed"), "seed"))
    else:
        rows = fields["rows"]
        width = sum(n_i for _, n_i in shape)
        if not isinstance(rows, list) or not all(isinstance(row, str) for row in rows):
            raise _malformed('"rows" must be a list of hex strings')
        code = StaircaseCode(shape, [from_hex(r, width, f"row {i}") for i, r in enumerate(rows)])
    if "digest" in fields and _string(fields, "digest").lower() != code.digest:
        raise _malformed("the digest does not match the code; the file is damaged or was edited")
    return code


def _fields(text: str | BytesLike) -> dict[str, object]:
    if isinstance(text, str):
        source: str | bytes = text.removeprefix("\ufeff")
    elif isinstance(text, BytesLike):
        source = bytes(text)
    else:
        raise _malformed(f"give its text or bytes, not {type(text).__name__}")
    try:
        fields = json.loads(source, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise _malformed(f"not valid JSON ({error})") from None
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise _malformed(f'"format" must be "{FORMAT}"')
    version = fields.get("version")
    if type(version) is not int or version != VERSION:
        raise _malformed(f"it has version {checks.brief(version)}; this stgen reads {VERSION}")
    if unknown := fields.keys() - {"format", "version", "shape", "seed", "rows", "digest"}:
        raise _malformed(f"unknown field {checks.brief(min(unknown))}")
    return fields


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        raise ValueError("a field is given twice")
    return fields


def _string(fields: dict[str, object], name: str) -> str:
    value = fields.get(name)
    if not isinstance(value, str):
        raise _malformed(f'"{name}" must be a string')
    return value


def _malformed(cause: str) -> ArgumentError:
    return ArgumentError(f"bad code file: {cause}", "encoding")
