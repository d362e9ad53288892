"""Callers' samples and costs, of any shape and numeric type, as flat sequences in C order."""

import operator
import sys
from array import array
from collections.abc import Iterator, MutableSequence, Sequence, Sized
from typing import Any, NamedTuple, Protocol, TypeVar, cast

from bitarray import bitarray

from stgen import checks
from stgen.errors import ArgumentError
from stgen.extensions.guided.costs import checked_cost

_INTEGER_FORMATS = tuple("bBhHiIlLqQ")
_T = TypeVar("_T")


class Numbers(Protocol):
    """Numbers in any shape: bytes, a bitarray, an `array`, nested lists, a NumPy array."""

    def __len__(self) -> int: ...
    def __getitem__(self, position: int, /) -> object: ...


class CostMaps(NamedTuple):
    """What adding 1 to each sample costs, and what subtracting 1 does."""

    up: Sequence[float]
    down: Sequence[float]


def flat_samples(samples: Numbers) -> Numbers:
    """The samples in a row, without a copy where that can be. `whole` reads each one."""
    if _is_numpy(samples):
        return memoryview(_numpy_integers(samples))
    return _flat("samples", samples)


def whole(value: object) -> int:
    """One sample as an int. A number of another type must be exactly one."""
    try:
        if (number := int(cast(Any, value))) == value or operator.index(cast(Any, value)) == number:
            return number
    except (TypeError, ValueError, OverflowError):
        pass
    raise ArgumentError(f"samples must be integers, not {checks.brief(value)}")


def copy_of(samples: Numbers) -> MutableSequence[int]:
    """A flat copy: a bitarray of a bitarray, an `array` of any other buffer, else a list."""
    flat = flat_samples(samples)
    if isinstance(flat, bitarray):  # As a buffer it would be eight samples to a byte.
        return cast(MutableSequence[int], bitarray(flat))
    if isinstance(flat, bytes | bytearray | array | memoryview):
        view = memoryview(flat)
        if view.format in _INTEGER_FORMATS:
            return array(view.format, view.tobytes())
    return [whole(flat[position]) for position in range(len(flat))]


def exact_range(samples: Numbers) -> tuple[int, int] | None:
    """The integers that the samples' type holds exactly, unless it has no bounds."""
    if isinstance(samples, bitarray):
        return 0, 1
    if _is_numpy(samples):
        kind = _as_numpy("samples", samples).dtype.char
    elif isinstance(samples, bytes | bytearray | array | memoryview):
        kind = memoryview(samples).format
    else:
        return None
    if kind in _INTEGER_FORMATS:
        values = 1 << 8 * array(kind).itemsize
        least = -values // 2 if kind.islower() else 0
        return least, least + values - 1
    significant_bits = {"e": 11, "f": 24, "d": 53, "g": 53}
    if kind in significant_bits:
        return -(1 << significant_bits[kind]), 1 << significant_bits[kind]
    return (0, 1) if kind == "?" else None


def shaped_like(cover: _T, samples: Sequence[int]) -> _T:
    """The flat samples in the type and shape of `cover`."""
    if (count := len(flat_samples(cast(Numbers, cover)))) != len(samples):
        raise ArgumentError(f"this cover has {count} samples, not {len(samples)}", "length")
    if _is_numpy(cover):
        model = _as_numpy("cover", cover)
        return cast(_T, sys.modules["numpy"].array(samples, model.dtype).reshape(model.shape))
    return cast(_T, _rebuilt(cover, iter(samples)))


def _rebuilt(model: Any, samples: Iterator[int]) -> Any:
    if not _is_row(model):
        return next(samples)
    items = [_rebuilt(item, samples) for item in _listed(model)]
    if isinstance(model, array):
        return array(model.typecode, items)
    if isinstance(model, bitarray):
        return type(model)(items, model.endian)
    return type(model)(items) if type(model) in (bytes, bytearray, tuple) else items


def check_shapes(samples: Numbers, costs: Numbers) -> None:
    """Refuse a map of costs that has the samples' axes in another order."""
    shape = tuple(getattr(samples, "shape", ()))
    for part in costs if isinstance(costs, tuple | list) and len(costs) == 2 else [costs]:
        other = tuple(getattr(part, "shape", ()))
        if other != shape and sorted(other) == sorted(shape):
            raise ArgumentError(f"the costs have the shape {other}, the samples {shape}", "length")


def cost_maps(costs: Numbers, count: int) -> CostMaps:
    """Read one cost per sample, or a pair of such maps for +1 and for -1."""
    if not _is_row(costs):
        raise ArgumentError(f"costs must be a sequence of numbers, not {type(costs).__name__}")
    if len(costs) == 2:
        halves = _listed(costs)
        if _is_row(halves[0]) and len(_flat_costs(halves[0])) == count:
            return CostMaps(*(_cost_map(half, count) for half in halves))
    both = _cost_map(costs, count)
    return CostMaps(both, both)


def _cost_map(costs: Any, count: int) -> Sequence[float]:
    flat = _flat_costs(costs)
    if len(flat) != count:
        raise ArgumentError(f"costs: expected {count}, one per sample, got {len(flat)}", "length")
    if _is_numpy(flat) and flat.dtype.kind != "O" and flat.min() >= 0:
        return cast(Sequence[float], memoryview(flat.astype(float)))
    return array("d", (checked_cost(position, flat[position]) for position in range(count)))


def _flat_costs(costs: Any) -> Any:
    return _as_numpy("costs", costs).ravel() if _is_numpy(costs) else _flat("costs", costs)


def _flat(name: str, values: Any) -> Numbers:
    """Rows within rows, in order."""
    if not _is_row(values):
        raise ArgumentError(f"{name} must be a sequence of numbers, not {type(values).__name__}")
    if isinstance(values, memoryview) and len(values.format.lstrip("@")) > 1:
        raise ArgumentError(f"{name} have the format {values.format}; pass a list or NumPy array")
    if getattr(values, "ndim", 1) == 1 and not (len(values) and _is_row(values[0])):
        return cast(Numbers, values)
    rows = [_flat(name, row) for row in _listed(values)]
    if len(set(map(len, rows))) > 1:
        raise ArgumentError(f"the rows of the {name} differ in length", "length")
    return [row[position] for row in rows for position in range(len(row))]


def _listed(values: Any) -> Any:
    if isinstance(values, memoryview):
        return values.tolist()
    return _as_numpy("an array", values) if _is_numpy(values) else values


def _is_row(value: object) -> bool:
    if _is_numpy(value):
        return getattr(value, "ndim", 1) > 0
    indexed = hasattr(value, "__getitem__") and not hasattr(value, "keys")
    return isinstance(value, Sized) and indexed and not isinstance(value, str)


def _is_numpy(value: object) -> bool:
    """Is this a NumPy array, or an array of a library that builds on NumPy?"""
    return hasattr(value, "__array__") and "numpy" in sys.modules


def _as_numpy(name: str, value: object) -> Any:
    values = sys.modules["numpy"].asarray(value)
    if values.dtype.kind not in "biufO":
        raise ArgumentError(f"{name} must be real numbers, not of the type {values.dtype}")
    return values


def _numpy_integers(samples: object) -> Any:
    """A flat, contiguous array of native integers."""
    flat = _as_numpy("samples", samples).ravel()
    if flat.dtype.kind in "iu":
        native = flat.dtype.char  # A memoryview takes no byte order, not even the native one.
        return sys.modules["numpy"].require(flat, native, "CA").view(native)
    with sys.modules["numpy"].errstate(invalid="ignore"):
        try:
            integers = flat.astype("int64")
        except (TypeError, ValueError, OverflowError) as error:
            raise ArgumentError(f"samples must be integers: {error}") from None
    if (inexact := flat[integers != flat]).size:
        raise ArgumentError(f"samples must be integers, not {inexact[0]}")
    return integers
