"""What a module of `parts/` declares: a part, its operations and its random cases."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol

from stgen.bits import Vector
from stgen.conformance.dice import Dice
from stgen.conformance.protocol import Fields, parse_code, parse_number, parse_word
from stgen.construction import StaircaseCode

Form = Literal[
    "string", "number", "integer", "word", "source", "items", "steps", "digest", "count", "rational"
]
"""How a vector file holds a field: a definition of the schema (clause P.6)."""
CODE: dict[str, Form] = {"shape": "string", "source": "source"}
EMBEDDING: dict[str, Form] = {"cover": "word", "message": "word"}


class Tokens(dict[str, str]):
    """The fields of a request or a reply by name, each as it stands on the line."""

    def number(self, name: str) -> int:
        """A field that is a number."""
        return parse_number(self[name])

    def word(self, name: str) -> Vector:
        """A field that is a word."""
        return parse_word(self[name])

    def code(self) -> StaircaseCode:
        """The code that a request names."""
        return parse_code(self["shape"], self["source"])


@dataclass(frozen=True)
class Difference:
    """The first thing that is wrong in a reply."""

    field: str
    expected: str
    received: str
    step: int | None = None
    hint: str | None = None
    bit: int | None = None
    """If the values are words, the first wrong bit."""
    block: str | None = None
    """The block that this bit belongs to, if it has one."""


Prover = Callable[[Tokens, Tokens, Tokens], Iterator[str]]
"""Yields the hints that a wrong reply proves, given the request, the right reply and that one."""


class Verdict(NamedTuple):
    """What a judge finds in a sender's reply."""

    fault: Difference | None
    cost_ratio: float | None = None
    """The cost over the bound, if that is known."""


class Judge(Protocol):
    """For an operation that has many right replies."""

    def expected(self, asked: Tokens) -> Fields: ...
    def verdict(self, asked: Tokens, expected: Fields, is_scarce: bool, reply: str) -> Verdict: ...


@dataclass(frozen=True)
class Operation:
    """A request of clause P.3. Its fields and its reply's are in their order on the line."""

    name: str
    inputs: Mapping[str, Form]
    outputs: Mapping[str, Form]
    answer: Callable[[Tokens], Fields]
    """The reference's reply. It raises what the reference raises."""
    hints: Sequence[Prover] = ()
    working: Callable[[Tokens], Fields] = lambda _: {}
    """The values on the way to the reply, where a request is small enough to show them."""
    decoding: str | None = None
    """For an embedding, the operation that traces its search."""
    judge: Judge | None = None
    block_of: Callable[[Tokens, int], str | None] = lambda _asked, _bit: None
    """Names the block that a bit of the reply's word belongs to."""


class Draw(NamedTuple):
    """A kind of random case (clause P.7)."""

    operation: str
    clause: str
    fields: Callable[[Dice], Fields]
    flags: tuple[str, ...] = ()


@dataclass(frozen=True)
class Part:
    """A level or an optional part (clause P.5)."""

    name: str
    rank: int
    """Its place in a run and in a report."""
    operations: Sequence[Operation] = ()
    """Those whose very reply it demands."""
    draws: Sequence[Draw] = ()
    judges: Mapping[str, Judge] = field(default_factory=dict)
    """By operation, those that stand in for the operation's own judge."""
    is_on_request: bool = False
    """Does it run only when it is asked for?"""
