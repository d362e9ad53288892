"""The level `extraction`: presets, derivation and syndromes (sections 1 to 3, clause 4.1)."""

import hashlib
from collections.abc import Iterator

import stgen
from stgen import tables
from stgen.bits import concatenated, rows_of, transposed, wt
from stgen.conformance import hints, locations
from stgen.conformance.dice import Dice, any_code, wide_shape
from stgen.conformance.operations import CODE, Draw, Operation, Part, Tokens
from stgen.conformance.protocol import Fields, word_field
from stgen.construction import n_and_k, stream_input
from stgen.notation import shape_text

_STREAM_BYTES = 16
_DIGEST_BYTES = 32


def _preset(asked: Tokens) -> Fields:
    return {"shape": shape_text(tables.preset_shape(asked["name"]))}


def _matrix(asked: Tokens) -> Fields:
    return {"matrix": word_field(concatenated(asked.code().P))}


def _digest(asked: Tokens) -> Fields:
    return {"digest": asked.code().digest}


def _extract(asked: Tokens) -> Fields:
    return {"message": word_field(stgen.extract(asked.code(), asked.word("stego")))}


def _stream(asked: Tokens) -> Fields:
    code = asked.code()
    if code.seed is None:
        return {}
    absorbed = stream_input(code.shape, code.seed)
    start = hashlib.shake_256(absorbed).hexdigest(_STREAM_BYTES)
    return {"stream_input": absorbed.hex(), "stream_start": start}


def _matrix_hints(asked: Tokens, right: Tokens, got: Tokens) -> Iterator[str]:
    expected = right.word("matrix")
    received = got.word("matrix")
    if len(received) != len(expected) or received == expected:
        return
    code = asked.code()
    r = code.n - code.k
    if wt(expected) >= hints.TELLING_BITS:
        by_columns = concatenated(transposed(rows_of(expected, r)))
        if received == by_columns:
            yield "P is transposed: give it row by row (clause 3.7)"
    row, column = divmod(locations.first_wrong_bit(expected, received), r)
    if row * r >= hints.TELLING_BITS:
        yield f"P is right up to row {row}, column {column}"


def _digest_hints(asked: Tokens, _: Tokens, got: Tokens) -> Iterator[str]:
    P = asked.code().P
    flat = concatenated(P).tobytes()
    padded = b"".join(row.tobytes() for row in P)
    misreadings = {
        hashlib.shake_256(padded).hexdigest(_DIGEST_BYTES): "each row is padded to whole bytes",
        hashlib.sha3_256(flat).hexdigest(): "it is hashed with SHA3-256, not SHAKE256",
        hashlib.sha256(flat).hexdigest(): "it is hashed with SHA-256, not SHAKE256",
    }
    if got["digest"] in misreadings:
        yield f"P is right, but {misreadings[got['digest']]} (clause 3.7)"


def _random_digest(dice: Dice) -> Fields:
    return any_code(dice, wide_shape(dice, 300))


def _random_extract(dice: Dice) -> Fields:
    shape = wide_shape(dice, 300)
    n, _ = n_and_k(shape)
    return any_code(dice, shape) | {"stego": dice.word(n)}


_PRESET = Operation(
    "preset",
    inputs={"name": "string"},
    outputs={"shape": "string"},
    answer=_preset,
    hints=[hints.shape],
)
_MATRIX = Operation(
    "matrix",
    inputs=CODE,
    outputs={"matrix": "word"},
    answer=_matrix,
    hints=[hints.word, _matrix_hints],
    working=_stream,
    block_of=locations.in_matrix,
)
_DIGEST = Operation(
    "digest",
    inputs=CODE,
    outputs={"digest": "digest"},
    answer=_digest,
    hints=[_digest_hints],
    working=_stream,
)
_EXTRACT = Operation(
    "extract",
    inputs={**CODE, "stego": "word"},
    outputs={"message": "word"},
    answer=_extract,
    hints=[hints.word],
    block_of=locations.in_message,
)
PART = Part(
    "extraction",
    rank=1,
    operations=[_PRESET, _MATRIX, _DIGEST, _EXTRACT],
    draws=[Draw("extract", "4.1", _random_extract), Draw("digest", "3.4", _random_digest)],
)
