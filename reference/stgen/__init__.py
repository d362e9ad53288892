"""Staircase-Generator codes: hide n - k message bits in n cover bits with few changes.

Four modules mirror the paper: `construction` is equation (2), `algorithm1` and `algorithm2` are
its algorithms, and `theorem1` is its theorem. `stgen.extensions` has what the paper lacks.

>>> from bitarray import bitarray
>>> code = StaircaseCode.from_shape([(4, 2), (1, 2), (1, 2)], seed=b"example")
>>> stego = embed(code, cover=bitarray("101100111000"), message=bitarray("110100"))
>>> extract(code, stego)
bitarray('110100')
"""

from importlib import import_module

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

    def __getattr__(name: str) -> object:
        """Load a name or a module on first use, so that the command can catch an early Ctrl-C."""
        if name in __all__:
            for home in "api", "algorithm2", "code_file", "errors":
                if hasattr(module := import_module(f"stgen.{home}"), name):
                    return globals().setdefault(name, getattr(module, name))
        try:
            return import_module(f"stgen.{name}")
        except ModuleNotFoundError as error:
            if error.name != f"stgen.{name}":
                raise
        raise AttributeError(f"module 'stgen' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__version__ = "1.3.0"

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
