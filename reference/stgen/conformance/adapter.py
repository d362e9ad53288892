"""The reference's own adapter: the right answer to every request (clauses P.1, P.3 and P.4)."""

from collections.abc import Mapping
from typing import BinaryIO

from stgen.conformance.operations import Tokens
from stgen.conformance.parts import OPERATIONS
from stgen.conformance.protocol import SKIP, Fields, Json, token
from stgen.errors import ArgumentError, NotFoundError
from stgen.extensions.adapters import HELLO, VERSION
from stgen.limits import MAX_LINE


def request_line(operation: str, inputs: Mapping[str, Json]) -> str:
    """The line that asks for an operation."""
    if "line" in inputs:
        return token(inputs["line"])
    fields = [token(inputs[name]) for name in OPERATIONS[operation].inputs]
    return " ".join([operation, *fields])


def reply_line(operation: str, outputs: Mapping[str, Json]) -> str:
    """The line that gives a result or a class of error, or that stands for a judged reply."""
    if outputs == SKIP:
        return "skip"
    if "bounds" in outputs:
        return f"ok judged-by-bounds {token(outputs['bounds'])}"
    if "error" in outputs:
        return f"error {outputs['error']}"
    fields = [token(outputs[name]) for name in OPERATIONS[operation].outputs]
    return " ".join(["ok", *fields])


def tokens(request: str) -> Tokens:
    """The fields of a request for a known operation."""
    operation, *arguments = request.split()
    names = OPERATIONS[operation].inputs
    if len(arguments) != len(names):
        raise ArgumentError("wrong number of fields", "encoding")
    return Tokens(zip(names, arguments, strict=True))


def results(request: str) -> Fields:
    """The fields of the reply to any request but the greeting."""
    operation, *arguments = request.split()
    if operation == "hello" and len(arguments) != 1:
        return {"error": "encoding"}
    if operation not in OPERATIONS:
        return SKIP
    try:
        return OPERATIONS[operation].answer(tokens(request))
    except ArgumentError as error:
        return {"error": error.kind}
    except NotFoundError:
        return {"error": "not-found"}


def answer(request: str) -> str:
    """The reply line to any request line."""
    words = request.split()
    if words == HELLO.split():
        return f"ok {VERSION}"
    operation = words[0]
    return reply_line(operation, results(request))


def serve(requests: BinaryIO, replies: BinaryIO) -> None:
    """Answer each line until the input ends."""
    while line := requests.readline(MAX_LINE + 1):
        if len(line) > MAX_LINE:
            raise ArgumentError(f"a request is longer than {MAX_LINE} bytes", "limit")
        request = line.decode("utf-8-sig", errors="replace")
        if request.strip():
            replies.write(answer(request).encode() + b"\n")
            replies.flush()
