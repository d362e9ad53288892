import random
import subprocess
import sys

import numpy as np
import pytest

from pictures import ancillary_chunks, noise, png, raster, stored_values
from stgen.extensions import reveal
from stgen.extensions.images.samples import ImageLayout, ImageSamples
from support import refused

pytestmark = pytest.mark.usefixtures("quick_keys")


@pytest.mark.clause("C.7")
def test_an_opaque_image_is_its_samples_in_reading_order(round_trip):
    _, stego = round_trip(noise("RGB"))
    assert reveal(stego.tobytes(), "k") == b"hello"


@pytest.mark.clause("C.7")
@pytest.mark.parametrize("mode", ["LA", "RGBA"])
def test_alpha_and_transparent_pixels_are_left_alone(round_trip, mode):
    before, after = map(np.asarray, round_trip(noise(mode, [0, 1, 200], (90, 70))))
    assert (before[..., -1] == after[..., -1]).all()
    assert (before == after)[before[..., -1] == 0].all()
    assert reveal(after[after[..., -1] > 0][:, :-1].ravel(), "k") == b"hello"


@pytest.mark.clause("C.7")
@pytest.mark.parametrize(
    ("mode", "key", "values"),
    [
        ("L", 0, [0, 1, 2]),
        ("L", 1, [0, 1, 2, 3]),
        ("L", 254, [252, 253, 254, 255]),
        ("RGB", (1, 254, 2), [0, 1, 2, 3, 253, 254, 255]),
        ("I;16", 0xFFFE, [252, 253, 254, 255]),
    ],
)
def test_no_pixel_gains_or_loses_a_colour_key(round_trip, mode, key, values):
    before, after = round_trip(noise(mode, values, (70, 70)), transparency=key)
    assert after.info["transparency"] == key
    clear = [np.atleast_3d(np.asarray(image) == key).all(axis=2) for image in (before, after)]
    assert clear[0].any() and (clear[0] == clear[1]).all()


@pytest.mark.clause("C.7")
def test_a_sender_masks_the_colour_key_and_writes_it_masked(hide_in):
    pixels = bytes(6 + value % 3 for value in raster(1))
    stego, _ = hide_in(png(0, before=[(b"tRNS", b"\1\7")], pixels=pixels), pixels)
    assert ancillary_chunks(stego) == [(b"tRNS", b"\0\7")]
    assert [value == 7 for value in stored_values(stego)] == [value == 7 for value in pixels]


@pytest.mark.clause("C.7")
def test_barred_values():
    samples = ImageSamples(ImageLayout(2, 1, 3, key=(1, 254, 7)), [0, 255, 0, 2, 253, 7])
    assert list(samples) == [0, 2, 253]
    assert samples.allows(1, 3) and not samples.allows(1, 1) and not samples.allows(2, 254)


@pytest.mark.clause("C.7")
@pytest.mark.parametrize(
    "layout",
    [
        ImageLayout(90, 70, 1),
        ImageLayout(90, 70, 3, alpha=True),
        ImageLayout(90, 70, 1, alpha=True, depth=16),
        ImageLayout(90, 70, 3, key=(7, 263, 255)),
        ImageLayout(90, 70, 3, depth=16, key=(7, 263, 256)),
    ],
)
def test_each_usable_sample_has_its_place_in_a_map(layout):
    choices = [value for value in (0, 7, 255, 256, 263, 1792) if value <= layout.greatest]
    values = random.Random(0).choices(choices, k=layout.value_count)
    pixels = np.reshape(values, (70, 90, -1))
    colours = pixels[..., : layout.channels]
    usable = colours != (layout.key or -1)
    if layout.alpha:
        usable &= pixels[..., -1:] != 0
    samples = ImageSamples(layout, values)
    assert samples.map_shape == colours.squeeze().shape
    assert list(map(samples.map_index, range(len(samples)))) == np.flatnonzero(usable).tolist()
    assert list(samples) == colours[usable].tolist()


def test_numbers_that_are_no_image():
    for fields in [(0, 1, 1), (1, 1, 2), (1, 1, 1, False, 4), (1, 1, 1, True, 8, (0,))]:
        with refused("parameter"):
            ImageLayout(*fields)
    with refused("parameter", "0 to 255"):
        ImageSamples(ImageLayout(1, 1, 1), [256])
    with refused("length", "expected 2 values"):
        ImageSamples(ImageLayout(1, 1, 1, alpha=True), [1])


def test_samples_need_no_pillow():
    script = "import sys; sys.modules['PIL'] = None; import stgen.extensions.images.samples"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
