"""Reading an image's cost map from a NumPy `.npy` file."""

import importlib.util
import io
import math
from typing import Any

from stgen.cli.files.reading import label, read_bytes
from stgen.errors import ArgumentError
from stgen.extensions.arrays import Numbers, flat_maps
from stgen.extensions.images.samples import ImageSamples
from stgen.limits import MAX_COST_MAP_BYTES


def read_cost_maps(path: str, samples: ImageSamples) -> Numbers:
    """The costs of +1 and of -1 for each usable sample, from one map or a stack of two."""
    stored = _load(path)
    import numpy as np

    shape = samples.map_shape
    if len(shape) == 3 and stored.shape in (shape[:2], (2, *shape[:2])):
        stored = np.repeat(stored[..., None], shape[2], axis=-1)  # One cost for a whole pixel.
    maps = flat_maps(stored, shape)
    if len(samples) < len(maps[0]):
        usable = np.fromiter(map(samples.map_index, range(len(samples))), np.intp)
        maps = [costs[usable] for costs in maps]
    costs: Numbers = maps[0] if len(maps) == 1 else maps
    return costs


def _load(path: str) -> Any:
    """The array, in the memory that holds the file: `numpy.load` would take as much again."""
    if importlib.util.find_spec("numpy") is None:
        raise ArgumentError("a .npy file needs NumPy: run pip install numpy")
    import numpy as np
    from numpy.lib import format as npy

    name = f"costs ({label(path)})"
    data = read_bytes(path, MAX_COST_MAP_BYTES)
    if not data.startswith(npy.MAGIC_PREFIX):
        raise ArgumentError(f"{name} is no .npy file; write one with numpy.save", "encoding")
    stream = io.BytesIO(data)
    try:
        is_first = npy.read_magic(stream) == (1, 0)
        read_header: Any = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
        shape, by_columns, kind = read_header(stream)
        if not kind.hasobject:
            flat = np.frombuffer(data, kind, math.prod(shape), stream.tell())
            return flat.reshape(shape, order="F" if by_columns else "C")
        cause = "it holds pickled objects"
    except Exception as error:  # NumPy raises many types on a damaged header.
        cause = f"it is damaged: {error}"
    raise ArgumentError(f"{name} is no array of numbers; {cause}", "encoding")
