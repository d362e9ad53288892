"""`hide`, `reveal` and `capacity` read every kind of sequence alike."""

import ctypes
import random
from array import array
from mmap import mmap

import numpy as np
import pytest
from bitarray import bitarray, frozenbitarray
from PIL import Image

from stgen.extensions import GuidedDecoder, capacity, embed_bits, hide, reveal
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


@pytest.mark.parametrize(
    "cover",
    [
        list(GRID),
        *(memoryview(GRID.astype(kind)) for kind in ("u1", ">i2", "f2", "f8")),
        memoryview(GRID.astype("f2").ravel()),
        memoryview((ctypes.c_int16 * 1200)(*VALUES)),
    ],
)
def test_a_memoryview_and_a_list_of_rows(cover):
    hidden = hidden_in(cover, costs=cover)
    assert list(hidden.samples) == hidden_in(VALUES, costs=VALUES).samples
    assert np.array_equal(hidden.like(cover), np.reshape(hidden.samples, np.shape(cover)))


def test_a_mapped_file_is_bytes():
    cover = mmap(-1, 1200)
    cover[:] = b"\xff" * 1200
    stego = hidden_in(cover, sample_range=(0, 999)).like(cover)
    assert type(stego) is mmap and set(stego[:]) == {254, 255}
    assert reveal(stego, "key") == b"any" and set(cover[:]) == {255}


@pytest.mark.parametrize(
    ("unreadable", "remedy"),
    [
        (Image.new("L", (40, 30)), r"numpy.asarray\(x\)"),
        *((memoryview(GRID.astype(kind)), "pass a NumPy array") for kind in ("c8", "u1,u1", "O")),
    ],
)
def test_what_cannot_be_read_is_refused_with_the_remedy(unreadable, remedy):
    for call in capacity, hidden_in, lambda costs: hidden_in(GRID, costs=costs):
        with refused("parameter", remedy):
            call(unreadable)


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


@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist, memoryview, list, tuple])
@pytest.mark.parametrize("pair", [(), (2,)])
def test_costs_have_the_shape_of_the_samples_however_both_are_passed(form, pair):
    cover = form(GRID.reshape(10, 40, 3))
    for shape in (40, 10, 3), (3, 10, 40), (10, 3, 40), (30, 40), (10, 40), (10, 40, 3, 2):
        with refused("length", r"in the shape \(10, 40, 3\)"):
            hidden_in(cover, costs=form(np.ones(pair + shape)))
    costs = np.arange(1200) % 7 + 1
    expected = hidden_in(VALUES, costs=costs).samples
    for shape in (400, 3), (1, 10, 40, 3, 1):
        same = form(np.resize(costs, pair + shape))
        assert list(hidden_in(cover, costs=same).samples) == expected


def test_the_second_map_of_a_pair_is_checked_too():
    costs = np.ones((30, 40))
    with refused("length", r"\(40, 30\)"):
        hidden_in(GRID.reshape(30, 40), costs=(costs, costs.T.tolist()))


class OnlyArray:
    def __init__(self, values):
        self._values = values

    def __array__(self, dtype=None, copy=None):
        return self._values


def test_an_object_with_only_an_array_is_read_as_that_array():
    costs = GRID % 7 + 0.5
    expected, cover = hidden_in(GRID, costs=costs), OnlyArray(GRID)
    for same in OnlyArray(costs), [OnlyArray(costs)] * 2, OnlyArray(np.stack([costs] * 2)):
        assert hidden_in(cover, costs=same) == expected
    assert np.array_equal(expected.like(cover), expected.like(GRID)) and capacity(cover) == 72
    assert reveal(OnlyArray(expected.like(GRID)), "key") == b"any"
    assert GuidedDecoder(costs=OnlyArray(costs[0, 0])) == GuidedDecoder(costs=costs[0, 0])


def test_a_masked_cost_forbids_and_a_masked_sample_is_refused():
    mask = np.arange(1200).reshape(GRID.shape) % 3 == 0
    costs = np.ma.array(np.where(mask, -1, 2), mask=mask)
    expected = hidden_in(GRID, costs=np.where(mask, np.inf, 2))
    for same in costs, (costs, costs), np.ma.stack([costs] * 2), list(costs), OnlyArray(costs):
        assert hidden_in(GRID, costs=same) == expected
    assert GuidedDecoder(costs=costs[0, 0]).costs == (np.inf, 2, 2)
    for call in capacity, hidden_in, lambda samples: reveal(samples, "key"):
        with refused("parameter", "mask the costs instead"):
            call(np.ma.array(GRID, mask=mask))
    assert hidden_in(np.ma.array(GRID)) == hidden_in(GRID)


class Field(np.ndarray):
    """Like `galois.GF2`, it is a subclass with an arithmetic of its own."""


@pytest.mark.parametrize("kind", [Field, np.ma.MaskedArray])
def test_a_subclass_of_ndarray_is_given_back(kind):
    cover = np.zeros((4, 5), np.uint8).view(kind)
    result = embed_bits(cover, [1, 1, 0, 1], b"")
    stego = result.like(cover)
    assert type(stego) is kind and stego.ravel().tolist() == result.samples.tolist()


class Sparse:
    """As much of a SciPy sparse array as matters here."""

    nnz, shape = 0, (1, 600)

    def __len__(self):
        raise TypeError("sparse array length is ambiguous")

    def __getitem__(self, _):
        return self

    def toarray(self):
        return np.zeros(self.shape)


@pytest.mark.parametrize(
    ("bad", "remedy"),
    [
        (Sparse(), r"x\.toarray\(\)"),
        ([np.ma.masked] + [1] * 599, "is masked; .*inf"),
        ([[1] * 300, [1] * 299 + [np.ma.masked]], "is masked; .*inf"),
    ],
)
def test_a_sparse_array_or_a_masked_value_is_refused_with_the_remedy(bad, remedy):
    good = [0] * 600
    for call in (
        lambda: embed_bits(bad, [1], b""),
        lambda: embed_bits(good, [1], b"", costs=bad),
        lambda: hide(bad, b"", "key"),
        lambda: hide(good, b"", "key", costs=bad),
    ):
        with refused("parameter", remedy):
            call()
