import numpy as np
import pytest
from PIL import Image

from pictures import noise
from stgen.extensions import reveal
from stgen.extensions.images.samples import ImageSamples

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
def test_barred_values():
    image = Image.frombytes("RGB", (2, 1), bytes([0, 255, 0, 2, 253, 7]))
    image.info["transparency"] = (1, 254, 7)
    samples = ImageSamples(image)
    assert [samples[i] for i in range(len(samples))] == [0, 2, 253]
    assert [samples.allows(1, 1), samples.allows(1, 3), samples.allows(2, 254)] == [
        False,
        True,
        False,
    ]
