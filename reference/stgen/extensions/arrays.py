"""Callers' samples and costs, of any shape and numeric type, as flat sequences in C order."""

import math
import operator
import struct
from array import array
from collections.abc import Iterator, MutableSequence, Sequence, Sized
from contextlib import suppress
from importlib import import_module
from itertools import accumulate
from mmap import mmap
from typing import Any, Protocol, SupportsFloat, TypeVar, cast

from bitarray import bitarray

from stgen import checks
from stgen.errors import ArgumentError

_INTEGER_FORMATS = tuple("bBhHiIlLqQ")
_BUFFERS = bytes, bytearray, array, memoryview, mmap
_T = TypeVar("_T")


class Row(Protocol):
    """Numbers, or rows of them: bytes, a bitarray, an `array`, nested lists."""

    def __len__(self) -> int: ...
    def __getitem__(self, position: int, /) -> object: ...


class HasArray(Protocol):
    """A NumPy array, or anything that gives one."""

    def __array__(self) -> object: ...


Numbers = Row | HasArray


def flat_samples(samples: Numbers) -> Row:
    """The samples in a row, without a copy where that can be. `whole` reads each one."""
    if _is_numpy(samples):
        return memoryview(_numpy_integers(samples))
    return _flat("samples", samples)


def whole(value: object) -> int:
    """One sample as an int. A number of another type must be exactly one."""
    if type(value) is int:
        return value
    if _is_masked_value(value):
        raise ArgumentError("a sample is masked; give its value, and make its cost inf instead")
    with suppress(TypeError, ValueError, OverflowError):
        number = int(cast(Any, value))
        if number == value or operator.index(cast(Any, value)) == number:
            return number
    raise ArgumentError(f"samples must be integers, not {checks.brief(value)}")


def _is_masked_value(value: object) -> bool:
    """Is this `numpy.ma.masked`, which a list gets from a masked array?"""
    return type(value).__name__ == "MaskedConstant"


def copy_of(samples: Numbers) -> MutableSequence[int]:
    """A flat copy: a bitarray of a bitarray, an `array` of any other buffer, else a list."""
    flat = flat_samples(samples)
    if isinstance(flat, bitarray):  # As a buffer it would be eight samples to a byte.
        return cast(MutableSequence[int], bitarray(flat))
    if isinstance(flat, _BUFFERS):
        view = memoryview(flat)
        if view.format in _INTEGER_FORMATS:
            return array(view.format, view.tobytes())
    return [whole(flat[position]) for position in range(len(flat))]


def bit_row(name: str, values: Numbers) -> bitarray:
    """A big-endian copy of a bitarray, or of any rows of 0s and 1s but text and bytes."""
    if isinstance(values, bitarray | str | bytes | bytearray):
        return bitarray(checks.word(name, values, len(values)))
    try:
        return bitarray(iter(copy_of(values)), "big")
    except (ValueError, OverflowError) as error:
        raise ArgumentError(f"{name} must be a bitarray, or hold only 0s and 1s: {error}") from None


def exact_range(samples: Numbers) -> tuple[int, int] | None:
    """The integers that the samples' type holds exactly, unless it has no bounds."""
    if isinstance(samples, bitarray):
        return 0, 1
    if _is_numpy(samples):
        numbers = _as_numpy("samples", samples)
        kind = numbers.dtype.char
    elif isinstance(samples, _BUFFERS):
        numbers = memoryview(samples)
        kind = numbers.format.lstrip("@=<>!")
    else:
        return None
    if kind in _INTEGER_FORMATS:
        values = 256**numbers.itemsize
        least = -values // 2 if kind.islower() else 0
        return least, least + values - 1
    significant_bits = {"e": 11, "f": 24, "d": 53, "g": 53}
    if kind in significant_bits:
        greatest = 2 ** significant_bits[kind]
        return -greatest, greatest
    return (0, 1) if kind == "?" else None


def shaped_like(cover: _T, samples: Sequence[int]) -> _T:
    """The flat samples in the type and shape of `cover`."""
    count = len(flat_samples(cast(Numbers, cover)))
    if count != len(samples):
        raise ArgumentError(f"this cover has {count} samples, not {len(samples)}", "length")
    if isinstance(cover, bitarray):
        bits = samples if isinstance(samples, bitarray) else list(samples)
        return type(cover)(bits, cover.endian)
    if _is_numpy(cover):
        model = _as_numpy("samples", cover)
        if isinstance(samples, bitarray):  # NumPy would read it as packed bytes.
            samples = memoryview(samples.unpack())
        stego = _numpy().array(samples, model.dtype).reshape(model.shape)
        is_ndarray = isinstance(cover, _numpy().ndarray)  # It may be of a subclass.
        return cast(_T, stego.view(type(cover)) if is_ndarray else stego)
    return cast(_T, _rebuilt(cover, iter(samples)))


def _rebuilt(model: Any, samples: Iterator[int]) -> Any:
    if not _is_row(model):
        return next(samples)
    items = [_rebuilt(item, samples) for item in _listed("samples", model)]
    if isinstance(model, array):
        return array(model.typecode, items)
    if isinstance(model, mmap):
        copy = mmap(-1, len(items))
        copy[:] = bytes(items)
        return copy
    if isinstance(model, bitarray):
        return type(model)(items, model.endian)
    return type(model)(items) if type(model) in (bytes, bytearray, tuple) else items


def shape_of(values: Any) -> tuple[int, ...]:
    """The length along each axis. Of rows within rows, the first one speaks for all."""
    if not _is_row(values):
        return ()
    if _is_numpy(values) or isinstance(values, memoryview):
        return tuple(values.shape if hasattr(values, "shape") else _numpy().shape(values))
    return (len(values), *shape_of(values[0])) if len(values) else (0,)


def flat_maps(costs: Numbers, shape: tuple[int, ...]) -> list[Any]:
    """One map of costs, or the two for +1 and -1, each in a row. Every caller's costs pass here.

    A map has the samples' shape, except that either may have neighbouring axes merged.
    """
    count = math.prod(shape)
    axes = shape_of(costs)
    is_pair = axes[:1] == (2,) and math.prod(axes[1:]) == count
    maps = []
    for part in _listed("costs", costs) if is_pair else [costs]:
        flat = _flat("costs", part)
        if len(flat) != count or not _differ_by_merged_axes(shape, shape_of(part)):
            raise ArgumentError(
                f"costs: expected {count}, one per sample, in the shape {shape}, or two such maps "
                f"for +1 and -1; got a map of the shape {shape_of(part)}",
                "length",
            )
        maps.append(flat)
    return maps


def _differ_by_merged_axes(first: tuple[int, ...], second: tuple[int, ...]) -> bool:
    """Merging two axes drops one of a shape's running products, and leaves the others."""
    first_products = {1, *accumulate(first, operator.mul)}
    second_products = {1, *accumulate(second, operator.mul)}
    return first_products <= second_products or second_products <= first_products


def cost_maps(costs: Numbers, shape: tuple[int, ...]) -> list[Sequence[float]]:
    """Read one cost for each of the samples of this shape, or a pair of such maps."""
    if type(costs) is list and shape == (len(costs),) and _are_plain_costs(costs):
        return [costs]  # The usual case needs no copy, and no look at its axes.
    return [_floats(flat) for flat in flat_maps(costs, shape)]


def _are_plain_costs(values: list[Any]) -> bool:
    """Are these all floats from 0 up?"""
    return set(map(type, values)) == {float} and min(values) >= 0 and not math.isnan(sum(values))


def cost_row(costs: Numbers) -> Sequence[float]:
    """Read costs that have one dimension."""
    if len(shape_of(costs)) > 1:
        raise ArgumentError("costs must have one dimension; flatten the array first")
    return _floats(_flat("costs", costs))


def checked_cost(name: str, value: SupportsFloat) -> float:
    """One cost as a float: not negative, and infinite where no change is allowed."""
    if _is_masked_value(value):
        raise ArgumentError(f"{name} is masked; write inf, or pass the masked array itself")
    try:
        cost = math.nan if isinstance(value, str | bytes) else float(value)
    except (TypeError, ValueError, OverflowError):
        cost = math.nan
    if not cost >= 0:
        raise ArgumentError(f"{name} is {checks.brief(value)}; give a number from 0 up, or inf")
    return cost


def _floats(flat: Any) -> Sequence[float]:
    """A row of costs. Only a row that fails the quick check is read cost by cost."""
    if _is_numpy(flat) and flat.dtype.kind != "O" and flat.min(initial=0) >= 0:
        return cast(Sequence[float], memoryview(_numpy().require(flat, "d", "CA").view("d")))
    if isinstance(flat, list | tuple) and set(map(type, flat)) <= {float, int}:
        with suppress(OverflowError):
            row = array("d", flat)
            if min(row, default=0) >= 0 and not math.isnan(sum(row)):
                return row
    return array("d", (checked_cost(f"cost {i}", flat[i]) for i in range(len(flat))))


def _flat(name: str, values: Any) -> Row:
    """Rows within rows, in order."""
    if _is_numpy(values):
        return cast(Row, _as_numpy(name, values).ravel())
    if not _is_row(values):
        hint = "; convert an image x with numpy.asarray(x)" if hasattr(values, "getpixel") else ""
        kind = type(values).__name__
        raise ArgumentError(f"{name} must be a sequence of numbers, not {kind}{hint}")
    if isinstance(values, memoryview) and values.format not in _INTEGER_FORMATS:
        values = _listed(name, values)
    if len(shape_of(values)) == 1:
        return cast(Row, values)
    rows = _listed(name, values)
    if len(set(map(shape_of, rows))) > 1:
        raise ArgumentError(f"the rows of the {name} differ in shape", "length")
    flat_rows = [_flat(name, row) for row in rows]
    return [row[i] for row in flat_rows for i in range(len(row))]


def _listed(name: str, values: Any) -> Any:
    """Something to iterate over, whose items are the rows or the numbers."""
    if not isinstance(values, memoryview | mmap):
        return _as_numpy(name, values) if _is_numpy(values) else values
    view = memoryview(values)
    try:  # A view's own `tolist` knows neither byte orders nor half floats.
        if set(view.format) & set("ZFD"):  # Newer Pythons would unpack these as complex numbers.
            raise ValueError
        items = [item for (item,) in struct.iter_unpack(view.format, view.tobytes())]
    except (struct.error, ValueError):
        raise ArgumentError(f"cannot read the format {view.format}; pass a NumPy array") from None
    _, *inner_axes = shape_of(view)
    for length in reversed(inner_axes):
        items = [items[start : start + length] for start in range(0, len(items), length or 1)]
    return items


def _is_row(value: object) -> bool:
    if _is_numpy(value) or isinstance(value, memoryview):
        return getattr(value, "ndim", 1) > 0
    if hasattr(value, "nnz") and hasattr(value, "toarray"):
        raise ArgumentError("a sparse array is not read; convert such an x with x.toarray()")
    indexed = hasattr(value, "__getitem__") and not hasattr(value, "keys")
    return isinstance(value, Sized) and indexed and not isinstance(value, str)


def _is_numpy(value: object) -> bool:
    return hasattr(value, "__array__")


def _numpy() -> Any:
    """NumPy, which whoever passes one of its arrays has installed."""
    return import_module("numpy")


def _as_numpy(name: str, value: object) -> Any:
    """A plain array. A masked cost forbids its change, and a masked sample is refused."""
    values = _numpy().asanyarray(value)
    if values.dtype.kind not in "biufO":
        raise ArgumentError(f"{name} must be real numbers, not of the type {values.dtype}")
    if not (hasattr(values, "mask") and _numpy().ma.is_masked(values)):
        return _numpy().asarray(values)
    if name != "costs":
        raise ArgumentError(f"the {name} have a mask; pass their .data, and mask the costs instead")
    return _numpy().where(values.mask, math.inf, values.data)


def _numpy_integers(samples: object) -> Any:
    """A flat, contiguous array of native integers."""
    flat = _as_numpy("samples", samples).ravel()
    if flat.dtype.kind in "iu":
        native = flat.dtype.char  # A memoryview takes no byte order, not even the native one.
        return _numpy().require(flat, native, "CA").view(native)
    with _numpy().errstate(invalid="ignore"):
        try:
            integers = flat.astype("int64")
        except (TypeError, ValueError, OverflowError) as error:
            raise ArgumentError(f"samples must be integers: {error}") from None
    inexact = flat[integers != flat]
    if inexact.size:
        raise ArgumentError(f"samples must be integers, not {inexact[0]}")
    return integers
