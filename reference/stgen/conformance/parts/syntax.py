"""The part `syntax`: the form of a line, which concerns an adapter and not its port (P.1, P.2)."""

from stgen.conformance.operations import Part
from stgen.conformance.protocol import parse_number
from stgen.errors import ArgumentError
from stgen.extensions.adapters import VERSION

PART = Part("syntax", rank=99, is_on_request=True)


def other_right_reply(request: str) -> str | None:
    """The reply to an odd `hello` from an adapter that reads the version as a number."""
    match request.split():
        case ["hello", version]:
            try:
                return f"ok {VERSION}" if parse_number(version) == VERSION else None
            except ArgumentError:
                return "error encoding"
    return None
