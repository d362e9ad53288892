"""Reading an image's cost map from a NumPy `.npy` file."""

import importlib.util
import io
import math
from typing import Any

from stgen.cli.files.reading import label, read_bytes
from stgen.errors import ArgumentError
from stgen.extensions.hiding.arrays import Numbers
from stgen.extensions.images.samples import ImageSamples
from stgen.limits import MAX_COST_MAP_BYTES

_MAGIC = b"\x93NUMPY"


def read_cost_maps(path: str, samples: ImageSamples) -> Numbers:
    """The costs of +1 and of -1 for each usable sample, from one map or a stack of two."""
    name, shape = f"costs ({label(path)})", samples.map_shape
    stored = _load(name, read_bytes(path, MAX_COST_MAP_BYTES))
    import numpy as np

    size = math.prod(shape)
    if stored.shape in (shape, (size,), (*shape, 1)):
        maps = [stored]
    elif stored.shape in ((2, *shape), (2, size)):
        maps = list(stored)
    elif stored.shape in (shape[:2], (2, *shape[:2])):  # One cost for a pixel's three samples.
        maps = list(np.repeat(stored.reshape(-1, size // shape[2]), shape[2], axis=1))
    else:
        raise ArgumentError(
            f"{name} has the shape {stored.shape}; this image takes {shape}, "
            f"or {(2, *shape)} with the costs of +1 and of -1",
            "length",
        )
    maps = [costs.ravel() for costs in maps]
    if len(samples) < size:
        usable = np.fromiter(map(samples.map_index, range(len(samples))), np.intp)
        maps = [costs[usable] for costs in maps]
    costs: Numbers = maps[0] if len(maps) == 1 else maps
    return costs


def _load(name: str, data: bytes) -> Any:
    if not data.startswith(_MAGIC):
        raise ArgumentError(f"{name} is no .npy file; write one with numpy.save", "encoding")
    if importlib.util.find_spec("numpy") is None:
        raise ArgumentError("a .npy file needs NumPy: run pip install numpy")
    import numpy as np

    try:
        return np.load(io.BytesIO(data), allow_pickle=False)
    except Exception as error:  # NumPy raises many types on a damaged header.
        cause = "it holds pickled objects" if "pickle" in str(error) else f"it is damaged: {error}"
        raise ArgumentError(f"{name} is no array of numbers; {cause}", "encoding") from None
