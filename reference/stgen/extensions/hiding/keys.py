"""What a container derives from its key (clauses C.1, C.2 and C.5)."""

import hashlib
import hmac
import struct
import unicodedata
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count

from stgen import checks
from stgen.errors import ArgumentError

SALT = b"stgen-container-v1"
ITERATIONS = 600_000
CHECK_BYTES = 8


def text_bytes(name: str, text: str) -> bytes:
    """Text as NFC-normalised UTF-8, so that equal-looking text gives equal bytes."""
    try:
        return unicodedata.normalize("NFC", text).encode()
    except UnicodeEncodeError:
        raise ArgumentError(f"{name} is not valid Unicode text", "encoding") from None


@dataclass(frozen=True)
class Secret:
    """The stretched key."""

    value: bytes = field(repr=False)

    @classmethod
    def from_key(cls, key: str | bytes) -> "Secret":
        """Stretch a key; this is slow on purpose."""
        data = text_bytes("the key", key) if isinstance(key, str) else checks.octets("key", key)
        if not data:
            raise ArgumentError("the key is empty")
        return cls(hashlib.pbkdf2_hmac("sha256", data, SALT, ITERATIONS))

    def expand(self, label: bytes, size: int) -> bytes:
        """Bytes for the purpose that `label` names."""
        return hashlib.shake_256(self.value + label).digest(size)

    def code_seed(self) -> bytes:
        """The seed of every code in the container."""
        return self.expand(b"code", 32)

    def check_value(self, data: bytes) -> bytes:
        """A keyed fingerprint of `data`."""
        return hmac.digest(self.expand(b"check", 32), data, "sha256")[:CHECK_BYTES]

    def positions(self, total: int, wanted: int) -> Sequence[int]:
        """The first `wanted` places of a Fisher-Yates shuffle of `range(total)`.

        Time and memory follow `wanted`: a sparse shuffle records only the places it has moved.
        """
        kind = "I" if total <= 1 << 32 else "Q"
        draws = zip(range(wanted), self._draws(), strict=False)
        if wanted > total // 16:
            order = array(kind, range(total))
            for i, draw in draws:
                j = i + draw % (total - i)
                order[i], order[j] = order[j], order[i]
            del order[wanted:]
            return order
        order = array(kind)
        moved: dict[int, int] = {}
        for i, draw in draws:
            j = i + draw % (total - i)
            order.append(moved.get(j, j))
            moved[j] = moved.pop(i, i)
        return order

    def _draws(self) -> Iterator[int]:
        for chunk in count():
            data = self.expand(b"positions" + struct.pack(">Q", chunk), 8192)
            yield from struct.unpack(">1024Q", data)
