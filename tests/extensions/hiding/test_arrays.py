"""`hide`, `reveal` and `capacity` read every kind of sequence alike."""

import random
from array import array

import numpy as np
import pytest
from bitarray import bitarray, frozenbitarray

from stgen.extensions import capacity, hide, reveal
from support import refused

pytestmark = pytest.mark.usefixtures("quick_keys")
VALUES = list(random.Random(0).randbytes(1200))
GRID = np.array(VALUES).reshape(20, 20, 3)
BITS = [value & 1 for value in VALUES]


def hidden_in(cover, **options):
    return hide(cover, b"any", "key", list_size=2, **options)


@pytest.mark.parametrize(
    "cover",
    [
        bytes(VALUES),
        bytearray(VALUES),
        tuple(VALUES),
        array("h", VALUES),
        array("d", VALUES),
        [float(value) for value in VALUES],
        GRID.tolist(),
        *(GRID.astype(kind) for kind in ("u1", ">i2", "u8", "f2", "f4", "f8", object)),
        GRID.astype(np.dtype("i2").newbyteorder("<")),  # as jpeglib gives its coefficients
        np.frombuffer(b"x" + array("h", VALUES).tobytes(), "i2", offset=1),
        np.asfortranarray(GRID),
        np.repeat(GRID, 2, axis=1)[:, ::2],
    ],
    ids=lambda cover: f"{type(cover).__name__}-{getattr(cover, 'dtype', '')}",
)
def test_any_shape_and_type_is_read_in_c_order_and_given_back(cover):
    hidden = hidden_in(cover)
    stego = hidden.like(cover)
    assert list(hidden.samples) == hidden_in(VALUES).samples == np.ravel(list(stego)).tolist()
    assert (type(stego), np.shape(stego)) == (type(cover), np.shape(cover))
    assert getattr(stego, "dtype", None) == getattr(cover, "dtype", None)
    assert capacity(cover) == 72 and reveal(stego, "key") == b"any"


@pytest.mark.parametrize(
    "cover", [bitarray(BITS), frozenbitarray(BITS, "little"), np.array(BITS, bool)], ids=type
)
def test_bits_are_one_sample_each(cover):
    hidden = hidden_in(cover)
    assert list(hidden.samples) == hidden_in(BITS, sample_range=(0, 1)).samples
    assert hidden.capacity == capacity(cover) == 72 and type(hidden.like(cover)) is type(cover)
    assert reveal(hidden.samples, "key") == reveal(hidden.like(cover), "key") == b"any"


def test_a_memoryview_and_a_list_of_rows():
    for cover in memoryview(bytes(VALUES)).cast("B", (40, 30)), list(GRID):
        assert list(hidden_in(cover).samples) == hidden_in(VALUES).samples


def test_no_sample_leaves_what_its_type_holds_exactly():
    cover = np.full(1200, 2048, np.float16)
    assert reveal(hidden_in(cover, sample_range=(0, 9999)).like(cover), "key") == b"any"
    with refused("length", "1199 samples"):
        hidden_in(VALUES).like(VALUES[1:])


def test_costs_of_any_shape_and_type():
    costs = np.arange(1200).reshape(GRID.shape) % 7 + 1
    expected = hidden_in(GRID, costs=costs.ravel().tolist())
    for same in costs, costs.astype("f2"), costs.tolist(), (costs, costs), np.stack([costs] * 2):
        assert hidden_in(GRID, costs=same) == expected
    assert expected.samples != hidden_in(GRID).samples
