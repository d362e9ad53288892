"""Test cases, and the vector files that hold the published ones."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from stgen.bits import Vector
from stgen.conformance import adapter, parts
from stgen.conformance.adapter import reply_line, request_line
from stgen.conformance.operations import Tokens
from stgen.conformance.parts import OPERATIONS, PART_OF, real_costs, syntax
from stgen.conformance.protocol import Json, parse_code, parse_word, token
from stgen.construction import StaircaseCode
from stgen.errors import StGenError

FORMAT = "stgen-vectors"
VERSION = 2
"""The newest version of a vector file. It adds recipes and literal text (clause P.6)."""
LEVELS = ("extraction", "interoperable", "exact")
"""Each level includes those before it."""
PARTS = tuple(part.name for part in parts.ALL)
OPTIONAL_PARTS = PARTS[len(LEVELS) :]
SYNTAX = syntax.PART.name
REAL_COSTS = real_costs.PART.name
ON_REQUEST = tuple(part.name for part in parts.ALL if part.is_on_request)
"""The optional parts that run only when they are asked for."""


@dataclass(frozen=True)
class Case:
    """One request, and why it is asked."""

    id: str
    comment: str
    part: str
    clauses: Sequence[str]
    flags: Sequence[str]
    operation: str
    input: Mapping[str, Json]
    expected: Mapping[str, Json] | None = None
    """The reply's fields. Most random cases have none, and the reference supplies them."""
    working: Mapping[str, Json] = field(default_factory=dict)
    """Intermediate values that help a porter and are not asked for."""

    @property
    def request(self) -> str:
        """The line to send."""
        return request_line(self.operation, self.input)

    @cached_property
    def reply(self) -> str:
        """The line that the reference answers."""
        if self.expected:
            return reply_line(self.operation, self.expected)
        return reply_line(self.operation, adapter.results(self.request))

    @property
    def is_judged(self) -> bool:
        """Does the case expect any valid stego samples, and not one reply (clause P.8)?"""
        return self.expected is not None and "bounds" in self.expected

    @property
    def group(self) -> str:
        """The name that selects this case together with those of its sequence, if it has one."""
        if "sequence" not in self.flags:
            return self.id
        sequence, _, _ = self.id.rpartition("/")
        return sequence

    @property
    def parts(self) -> set[str]:
        """Its part. A case of syntax also concerns that of its operation, if there is one."""
        if self.part == SYNTAX:
            return {SYNTAX, PART_OF.get(self.operation, SYNTAX)}
        return {self.part}

    def argument(self, name: str) -> str:
        """One field of the request, as it stands on the line."""
        if "line" in self.input:
            _operation, *arguments = self.request.split()
            fields = dict(zip(OPERATIONS[self.operation].inputs, arguments, strict=False))
            return fields[name]
        return token(self.input[name])

    def word(self, name: str) -> Vector:
        """One word of the request."""
        return parse_word(self.argument(name))

    def code(self) -> StaircaseCode:
        """The code that the request names."""
        return parse_code(self.argument("shape"), self.argument("source"))

    def fields_of(self, reply: str) -> Tokens | None:
        """The fields of an `ok` reply by name, if it is one and has them all."""
        status, *tokens = reply.split()
        if status != "ok" or self.operation not in OPERATIONS:
            return None
        names = OPERATIONS[self.operation].outputs
        if len(tokens) != len(names):
            return None
        return Tokens(zip(names, tokens, strict=True))


def vector_folder() -> Path:
    """Where the vector files are: inside an installed package, or in a checkout's spec/."""
    here = Path(__file__).resolve().parent
    installed = here / "vectors"
    if installed.is_dir():
        return installed
    checkout = here.parent.parent.parent
    return checkout / "spec" / "vectors"


def read_cases(path: Path) -> list[Case]:
    """The cases of a vector file; none if it is other JSON."""
    document = json.loads(path.read_bytes())
    if document.get("format") != FORMAT:
        return []
    if document.get("version") not in range(1, VERSION + 1):
        raise StGenError(f"{path} has a version that this stgen cannot read; upgrade stgen")
    return [Case(**fields) for fields in document["cases"]]


def file_text(version: int, records: Iterable[Mapping[str, object]]) -> str:
    """A vector file, with one line for each case."""
    body = ",\n".join(json.dumps(record, separators=(",", ":")) for record in records)
    return f'{{\n  "format": "{FORMAT}",\n  "version": {version},\n  "cases": [\n{body}\n  ]\n}}\n'


def published_cases() -> list[Case]:
    """Every case of every vector file, in the order of their names."""
    cases = []
    for path in sorted(vector_folder().glob("*.json"), key=lambda path: path.stem):
        cases += read_cases(path)
    if {case.part for case in cases} != set(PARTS):
        raise StGenError(f"vector files are missing from {vector_folder()}; reinstall stgen")
    return cases
