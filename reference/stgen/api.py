"""Embedding and extraction for users: Algorithm 1 with checked arguments and a default decoder."""

from dataclasses import dataclass
from typing import Generic

from bitarray import bitarray

from stgen import algorithm1, checks
from stgen.algorithm1 import Code, Decoder
from stgen.construction import StaircaseCode
from stgen.errors import ArgumentError, StGenError
from stgen.extensions.fast import FastListDecoder
from stgen.linear_code import Decoded, ExhaustiveDecoder, LinearCode


@dataclass(frozen=True)
class _Checked(Generic[Code]):
    """A caller's decoder, whose error is checked to be a word of n bits."""

    decoder: Decoder[Code]

    def decode(self, code: Code, c0: bitarray) -> Decoded:
        error = self.decoder.decode(code, c0).error
        return Decoded(checks.word("the decoder's error", error, code.n))


def embed(
    code: Code, cover: bitarray, message: bitarray, decoder: Decoder[Code] | None = None
) -> bitarray:
    """Return a copy of the n-bit cover, changed in few places to carry the (n-k)-bit message.

    The copy has the cover's endianness. Without a `decoder`, a staircase code gets the result of
    `ListDecoder()`, and any other code an exhaustive search.
    """
    checks.instance("code", code, LinearCode)
    y = checks.word("cover", cover, code.n)
    m = checks.word("message", message, code.n - code.k)
    if decoder is not None:
        if isinstance(decoder, type) or not callable(getattr(decoder, "decode", None)):
            raise ArgumentError("decoder must be an object with a decode(code, c0) method")
        stego = algorithm1.emb(code, y, m, _Checked(decoder))
    elif isinstance(code, StaircaseCode):
        stego = algorithm1.emb(code, y, m, FastListDecoder())
    else:
        stego = algorithm1.emb(code, y, m, ExhaustiveDecoder())
    if algorithm1.ext(code, stego) != m:
        raise StGenError("the decoder returned an error e for which c0 + e is no codeword")
    return bitarray(stego, endian=cover.endian)


def extract(code: LinearCode, stego: bitarray) -> bitarray:
    """Return the message, big-endian, that an n-bit stego word carries under this code."""
    checks.instance("code", code, LinearCode)
    return bitarray(algorithm1.ext(code, checks.word("stego", stego, code.n)))
