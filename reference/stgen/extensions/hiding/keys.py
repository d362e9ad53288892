"""What a container derives from its key (clauses C.1, C.2, C.5, C.13 and C.14)."""

import hashlib
import hmac
import struct
import unicodedata
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, count, islice

from bitarray import bitarray

from stgen import checks
from stgen.errors import ArgumentError, NotFoundError

SALT = b"stgen-container-v1"
ITERATIONS = 600_000
CHECK_BYTES = 8
_SPARSE_BELOW = 8
"""Use the sparse shuffle if fewer than one place in this many is wanted."""
_MARKS_PER_PLACE = 64
_DRAWS_PER_CHUNK = 1024
_CHUNK = struct.Struct(f">{_DRAWS_PER_CHUNK}Q")


def text_bytes(name: str, text: str) -> bytes:
    """Text as NFC-normalised UTF-8, so that equal-looking text gives equal bytes."""
    try:
        return unicodedata.normalize("NFC", text).encode()
    except UnicodeEncodeError:
        raise ArgumentError(f"{name} is not valid Unicode text", "encoding") from None


def no_message() -> NotFoundError:
    """What a receiver says, whichever check has failed."""
    return NotFoundError("no message found: the key is wrong, or the cover is plain or was altered")


@dataclass(frozen=True)
class Secret:
    """The stretched key."""

    value: bytes = field(repr=False)

    @classmethod
    def from_key(cls, key: str | checks.BytesLike) -> "Secret":
        """Stretch a key; this is slow on purpose."""
        data = text_bytes("the key", key) if isinstance(key, str) else checks.octets("key", key)
        if not data:
            raise ArgumentError("the key is empty")
        return cls(hashlib.pbkdf2_hmac("sha256", data, SALT, ITERATIONS))

    @classmethod
    def from_seed(cls, label: bytes, seed: checks.BytesLike) -> "Secret":
        """The secret of a bare or binary embedding (clauses C.13 and C.14). It is not stretched."""
        data = label + checks.octets("seed", seed)
        return cls(hashlib.shake_256(data).digest(32))

    def expand(self, label: bytes, size: int) -> bytes:
        """Bytes for the purpose that `label` names."""
        return hashlib.shake_256(self.value + label).digest(size)

    def check_value(self, data: bytes) -> bytes:
        """A keyed fingerprint of `data`."""
        check_key = self.expand(b"check", 32)
        return hmac.digest(check_key, data, "sha256")[:CHECK_BYTES]

    def positions(self, total: int, wanted: int) -> "array[int]":
        """The first `wanted` places of a Fisher-Yates shuffle of `range(total)`.

        Time and memory follow `wanted`.
        """
        kind = "I" if total <= 2**32 else "Q"
        draws = islice(self._draws(), wanted)
        if wanted < total // _SPARSE_BELOW:
            partners = (i + draw % (total - i) for i, draw in enumerate(draws))
            marks = min(total, _MARKS_PER_PLACE * wanted)
            return _sparse_shuffle(array(kind, partners), marks)
        order = array(kind, range(total))
        for i, draw, displaced in zip(count(), draws, order):
            j = i + draw % (total - i)
            order[i] = order[j]
            order[j] = displaced
        del order[wanted:]
        return order

    def _draws(self) -> Iterator[int]:
        """Clause C.2: an endless stream of 64-bit numbers."""
        return chain.from_iterable(self._chunk(c) for c in count())

    def _chunk(self, c: int) -> tuple[int, ...]:
        label = b"positions" + struct.pack(">Q", c)
        return _CHUNK.unpack(self.expand(label, _CHUNK.size))


@dataclass(frozen=True)
class Noise:
    """What a sender breaks the ties of one word with (clauses S.5 and S.9)."""

    secret: Secret
    source: bytes
    """The word's layer, and the bits that it must carry."""
    n: int

    def for_costs(self) -> bytes:
        """A byte for each bit, which raises its cost."""
        return self.secret.expand(b"ties" + self.source, self.n)

    def draws(self) -> tuple[int, ...]:
        """A number for each bit, which chooses among its cheapest places."""
        numbers = struct.Struct(f">{self.n}I")
        return numbers.unpack(self.secret.expand(b"folds" + self.source, numbers.size))


def _sparse_shuffle(partners: "array[int]", marks: int) -> "array[int]":
    """The first places of the shuffle that swaps each i with `partners[i]`.

    A place past those wanted holds its own number until drawn, and is rarely drawn twice. So we
    store only places that may be drawn again. A hashed table of `marks` bits finds those.
    """
    drawn = bitarray(marks)
    drawn_again = bitarray(marks)
    for j in partners:
        drawn_again[j % marks] = drawn[j % marks]
        drawn[j % marks] = 1
    order = array(partners.typecode, range(len(partners)))
    far: dict[int, int] = {}
    for i, j in enumerate(partners):
        if j < len(order):
            order[i], order[j] = order[j], order[i]
        elif drawn_again[j % marks]:
            displaced = order[i]
            order[i] = far.get(j, j)
            far[j] = displaced
        else:
            order[i] = j
    return order
