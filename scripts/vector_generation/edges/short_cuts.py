"""Requests for which a port may have a path of its own, and the checks that such a path forgets."""

from collections.abc import Iterator
from itertools import product

from stgen.bits import indicator
from stgen.conformance.cases import Case
from stgen.conformance.protocol import OPERATIONS, Fields, word_field
from stgen.limits import MAX_PARAMETER
from vector_generation.common import (
    asked,
    code_of,
    expecting,
    explicit,
    noise,
    parameters,
    seeded,
    sparse,
    words_for,
)
from vector_generation.parts.guided import items

_SHAPE, _N, _K = "5:3,2:2,3:3,2:2", 22, 12
_SEARCHES = "decode", "embed", "guided-decode", "guided-embed"
_BASE: Fields = {
    **seeded(_SHAPE),
    **words_for("short cuts", _SHAPE),
    **parameters(3, 1, 3),
    "lookahead": 3,
    "costs": "equal",
}


def short_cuts() -> Iterator[Case]:
    """Cases of the levels, and of the parts `theorem1` and `guided`."""
    yield from _constant_words()
    yield from _zero_limbs()
    yield from _limit_passes_n()
    yield from _faults_on_each_path()


def _constant_words() -> Iterator[Case]:
    def constant(length: int, bit: int) -> Fields:
        return sparse(length, range(length * bit))

    u = noise("codeword", _K)
    codeword = u + code_of(_BASE).syndrome(u + indicator(_N - _K))
    words: dict[str, Fields] = {
        "codeword": {"c0": word_field(codeword)},
        "near-codeword": {"c0": word_field(codeword ^ indicator(_N, [_K - 1]))},
        "no-parity": {"c0": word_field(u + indicator(_N - _K))},
        "ones": {"c0": constant(_N, 1)},
        **{f"cover-{bit}": {"cover": constant(_N, bit)} for bit in (0, 1)},
        **{f"message-{bit}": {"message": constant(_N - _K, bit)} for bit in (0, 1)},
    }
    for (name, word), operation in product(words.items(), _SEARCHES):
        if word.keys() <= set(OPERATIONS[operation].inputs):
            why = "A word of a special form is treated like any other."
            yield asked(f"special/{name}", "4.2 4.3", "constant", why, operation, _BASE | word)


def _zero_limbs() -> Iterator[Case]:
    why = "The first bit after a run of zero bytes or machine words counts."
    for first in 8, 32, 64, 128:
        fields = seeded("200:40") | {"stego": sparse(240, [first, 199, 232])}
        yield asked(f"special/zeros-{first}", "2.2 4.1", "word-size", why, "extract", fields)


def _limit_passes_n() -> Iterator[Case]:
    fields = _BASE | parameters(2**_K + 1, _N - 1, 3)
    for operation in "decode", "theorem1":
        yield asked("special/past-n", "5.6", "limits", "w_i rises through n.", operation, fields)


def _faults_on_each_path() -> Iterator[Case]:
    paths: dict[str, Fields] = {
        "given": explicit(_SHAPE, random_blocks=True),
        "one-block": seeded(f"{_K}:{_N - _K}"),
        "least": parameters(1, 0, 3) | {"lookahead": 0},
        "whole-list": parameters(2**_K, _N, _N) | {"lookahead": _N - _K},
        "costs": {"costs": items([2, 4] * (_N // 2))},
        "bans": {"costs": items("x" * _K, *[1] * (_N - _K))},
    }
    faults: list[tuple[str, Fields]] = [
        ("parameter", {"list_size": 0}),
        ("limit", {"list_size": MAX_PARAMETER + 1}),
        ("parameter", {"round_limit": 0}),
        ("limit", {"round_limit": MAX_PARAMETER + 1}),
        ("limit", {"lookahead": 21}),
        ("length", {"c0": sparse(_N + 1)}),
        ("length", {"cover": sparse(_N - 1), "message": sparse(_N - _K)}),
        ("length", {"cover": sparse(_N), "message": sparse(_N - _K + 1)}),
        ("limit", {"costs": items([1, "x", 128], *[1] * (_N - 3))}),
        ("parameter", {"costs": items([1, "x", 0], *[1] * (_N - 3))}),
        ("length", {"costs": items([1] * _N, "x")}),
    ]
    for turn, ((name, path), (kind, fault)) in enumerate(product(paths.items(), faults)):
        inputs = {o: set(OPERATIONS[o].inputs) for o in (*_SEARCHES, "theorem1")}
        having = [o for o, names in inputs.items() if fault.keys() <= names and path.keys() & names]
        if not having:
            continue
        operation, i = having[turn % len(having)], turn % len(faults) + 1
        why, fields = "A fault is found on every path.", _BASE | path | fault
        yield expecting(kind, asked(f"path/{name}-{i}", "7.2", "invalid", why, operation, fields))
    why = "The limit on n holds for a given matrix too."
    for operation in "matrix", "digest", "extract", *_SEARCHES:
        fields = _BASE | {"shape": "16384:1", "source": {"matrix": sparse(16384)}}
        fields |= {"message": sparse(1)} | dict.fromkeys(["stego", "c0", "cover"], sparse(16385))
        yield expecting("limit", asked("path/too-long", "7.1", "invalid", why, operation, fields))
