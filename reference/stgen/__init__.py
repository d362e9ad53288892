"""Staircase-Generator codes: hide n - k message bits in n cover bits with few changes.

Four modules mirror the paper: `construction` is equation (2), `algorithm1` and `algorithm2` are
its algorithms, and `theorem1` is its theorem. `stgen.extensions` has what the paper lacks.

>>> from bitarray import bitarray
>>> code = StaircaseCode.from_shape([(4, 2), (1, 2), (1, 2)], seed=b"example")
>>> stego = embed(code, cover=bitarray("101100111000"), message=bitarray("110100"))
>>> extract(code, stego)
bitarray('110100')
"""

TYPE_CHECKING = False  # Without waiting for `typing` to load.
if TYPE_CHECKING:
    from stgen.algorithm1 import Decoder
    from stgen.algorithm2 import ListDecoder, ListResult
    from stgen.api import embed, extract
    from stgen.code_file import code_from_json, code_to_json
    from stgen.construction import StaircaseCode
    from stgen.errors import ArgumentError, NotFoundError, StGenError
    from stgen.linear_code import Decoded, ExhaustiveDecoder, LinearCode
else:
    from stgen.lazy import LazyNames

    # Each name loads on first use, so that the command can catch an early Ctrl-C.
    _HOMES = {
        "ArgumentError": "errors",
        "Decoded": "linear_code",
        "Decoder": "algorithm1",
        "ExhaustiveDecoder": "linear_code",
        "LinearCode": "linear_code",
        "ListDecoder": "algorithm2",
        "ListResult": "algorithm2",
        "NotFoundError": "errors",
        "StGenError": "errors",
        "StaircaseCode": "construction",
        "code_from_json": "code_file",
        "code_to_json": "code_file",
        "embed": "api",
        "extract": "api",
    }
    _names = LazyNames(__name__, _HOMES)
    __getattr__ = _names.load
    __dir__ = _names.listed

__version__ = "1.4.0"

__all__ = [
    "ArgumentError",
    "Decoded",
    "Decoder",
    "ExhaustiveDecoder",
    "LinearCode",
    "ListDecoder",
    "ListResult",
    "NotFoundError",
    "StGenError",
    "StaircaseCode",
    "code_from_json",
    "code_to_json",
    "embed",
    "extract",
]
