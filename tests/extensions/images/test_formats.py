import os

import pytest

from pictures import HIDE, noise, raw_png, saved

pytestmark = pytest.mark.usefixtures("quick_keys")


@pytest.mark.parametrize("suffix", ["png", "TIFF"])
@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA", "I;16"])
def test_mode_and_depth_are_kept_at_the_ends_of_the_range(round_trip, mode, suffix):
    _, stego = round_trip(noise(mode, [0, 255]), f"c.{suffix}", f"s.{suffix}")
    assert stego.mode == mode


@pytest.mark.parametrize(
    ("mode", "cover", "stego", "options"),
    [
        ("RGB", "c.jpg", "s.png", {}),
        ("L", "c.jpg", "s.pgm", {}),
        ("RGB", "c.bmp", "s.bmp", {}),
        ("RGB", "c.ppm", "s.ppm", {}),
        ("I;16", "c.pgm", "s.pgm", {}),
        ("RGBA", "c.webp", "s.png", {}),
        ("I;16B", "c.tif", "s.png", {}),
        ("RGB", "c.tif", "s.tif", {"compression": "jpeg"}),
        ("RGB", "c.mpo", "s.png", {"save_all": True, "append_images": [noise("RGB")]}),
    ],
)
def test_other_formats(round_trip, mode, cover, stego, options):
    before, after = round_trip(noise(mode), cover, stego, **options)
    assert after.size == before.size


REFUSED = {
    "palette": (saved(noise("L").convert("P"), "PNG"), "a palette image; convert it"),
    "1-bit": (saved(noise("1"), "PNG"), "a 1-bit image; convert it"),
    "extra channel": (saved(noise("RGBX"), "TIFF"), "convert it"),
    "white is zero": (saved(noise("I;16"), "TIFF", tiffinfo={262: 0}), "0 is white"),
    "12-bit pgm": (b"P5 40 40 4095 " + bytes(3200), "not 255 or 65535"),
    "cmyk": (saved(noise("CMYK"), "JPEG"), "CMYK; convert it"),
    "animated": (
        saved(noise("RGB"), "PNG", save_all=True, append_images=[noise("RGB", [0])]),
        "one frame",
    ),
    "16-bit colour": (raw_png(40, 40, 16, 2, 240), "would lose depth; convert it"),
    "16-bit grey and alpha": (raw_png(40, 40, 16, 4, 160), "would lose depth"),
    "16-bit ppm": (b"P6 40 40 65535 " + bytes(9600), "would lose depth"),
    "4-bit grey": (raw_png(40, 40, 4, 0, 20), "neither 8 nor 16"),
    "scaled pgm": (b"P5 40 40 100 " + bytes(1600), "neither 8 nor 16"),
    "large": (raw_png(9000, 9000, 8, 0, 0), "80 megapixels"),
    "huge": (raw_png(99999, 99999, 8, 0, 0), "80 megapixels"),
    "cut": (saved(noise("RGB"), "PNG")[:900], "damaged"),
    "empty": (b"", "is not a PNG"),
    "tiny": (saved(noise("L", size=(9, 9)), "PNG"), "81 usable samples"),
    "transparent": (saved(noise("RGBA", [0]), "PNG"), "0 usable samples"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_covers_that_are_refused(stgen_command, name):
    data, cause = REFUSED[name]
    stgen_command(f"{HIDE} - -o s.png", stdin=data).assert_refused(cause)
    assert os.listdir() == []
