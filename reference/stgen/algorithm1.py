"""Algorithm 1: matrix embedding with any linear code and any decoder (paper §2, clause 4).

>>> from bitarray import bitarray
>>> from stgen import ExhaustiveDecoder, LinearCode
>>> hamming = LinearCode([bitarray(row) for row in ("110", "101", "011", "111")])
>>> stego = emb(hamming, y=bitarray("0000000"), m=bitarray("101"), decoder=ExhaustiveDecoder())
>>> stego.to01(), ext(hamming, stego).to01()
('0100000', '101')

On vectors, `^` is the paper's + and `+` is its ||. These functions trust their arguments.
`stgen.embed` and `stgen.extract` check them first.
"""

from typing import TYPE_CHECKING, Protocol, TypeVar

from bitarray import bitarray

from stgen.bits import AnyVector, Vector, indicator
from stgen.linear_code import LinearCode

if TYPE_CHECKING:  # The default lets users write a bare `Decoder` before Python 3.13.
    import typing_extensions

    from stgen.construction import StaircaseCode

    _Accepted = typing_extensions.TypeVar("_Accepted", contravariant=True, default=StaircaseCode)
else:
    _Accepted = TypeVar("_Accepted", contravariant=True)

Code = TypeVar("Code", bound=LinearCode)


class HasError(Protocol):
    """What a decoder returns."""

    @property
    def error(self) -> bitarray:
        """A light word e such that c_0 + e is a codeword."""


class Decoder(Protocol[_Accepted]):
    """What `embed` takes as its decoder: the "some efficient algorithm" of step 3."""

    def decode(self, code: _Accepted, c0: bitarray, /) -> HasError:
        """Find a codeword close to `c0`."""


def emb(code: Code, y: AnyVector, m: bitarray, decoder: Decoder[Code]) -> AnyVector:
    """Emb(y, m): the cover y, changed to carry m. Both are big-endian. One statement per step."""
    z = code.syndrome(y) ^ m  # The syndrome of y is y·Hᵀ.
    c0 = indicator(code.k) + z  # k zeros, then z. H ends in an identity matrix, so c_0·Hᵀ = z.
    xG = c0 ^ decoder.decode(code, c0).error  # A decoder names the codeword by its error.
    e = c0 ^ xG
    return y ^ e


def ext(code: LinearCode, y_prime: bitarray) -> Vector:
    """Ext(y') = y'·Hᵀ."""
    return code.syndrome(y_prime)
