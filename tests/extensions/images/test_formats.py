import os

import pytest

from pictures import HIDE, bmp, cut, integers, noise, png, raster, saved, tiff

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
        ("RGB", "c.png", "s.pnm", {}),
        ("L", "c.pnm", "s.pnm", {}),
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


GREY, RGB = {258: [8], 262: [1]}, {258: [8] * 3, 262: [2]}
RGBA, DEEP = {258: [8] * 4, 262: [2], 338: [2]}, {258: [16], 262: [1]}
JPEG = saved(noise("RGB"), "JPEG")
PGM = b"P5 48 40 255\n" + raster(1)
PLAIN_PGM = b"P2 48 40 255\n" + " ".join(map(str, raster(1))).encode()
FROM_BGR = [value for pixel in cut(raster(3), 3) for value in pixel[::-1]]
FROM_BGRX = [value for pixel in cut(raster(4), 4) for value in pixel[2::-1]]
PLANES = b"".join(raster(3)[channel::3] for channel in range(3))
IN_PLANES = RGB | {273: [8, 1928, 3848], 279: [1920] * 3, 284: [2]}
OPAQUE = bytes(255 if at % 4 == 3 else value for at, value in enumerate(raster(4)))
STORED = {
    "opaque premultiplied": (tiff(OPAQUE, RGBA | {338: [1]}), OPAQUE, "tif"),
    "the same in grey": (
        tiff(b"\7\xff" * 1920, GREY | {258: [8, 8], 338: [1]}),
        b"\7\xff" * 1920,
        "png",
    ),
    "interlaced png": (png(2, interlaced=True), raster(3), "ppm"),
    "16-bit png": (png(0, 16), integers(raster(2), 16), "pgm"),
    "tiff with alpha": (tiff(raster(4), RGBA), raster(4), "tif"),
    "tiff in planes": (tiff(PLANES, IN_PLANES), raster(3), "bmp"),
    "big-endian tiff": (tiff(raster(2), DEEP, ">"), integers(raster(2), 16), "tif"),
    "one 16-bit plane": (tiff(raster(2), DEEP | {284: [2]}, ">"), integers(raster(2), 16), "png"),
    "bigtiff": (saved(noise("L"), "TIFF", big_tiff=True), noise("L").tobytes(), "bmp"),
    "top-down bmp": (bmp(raster(3), 24), FROM_BGR, "bmp"),
    "32-bit bmp": (bmp(raster(4), 32, (0xFF0000, 0xFF00, 0xFF)), FROM_BGRX, "png"),
    "pgm with comments": (b"P5#a\n48 #b 7\r\n040\t255#c\n\n" + raster(1), raster(1), "pgm"),
    "plain pgm": (PLAIN_PGM + b" # P2 \n", raster(1), "tif"),
    "grey gif": (saved(noise("L"), "GIF", optimize=False), noise("L").tobytes(), "png"),
}


@pytest.mark.parametrize("name", STORED)
def test_stored_samples_change_by_at_most_one(hide_in, name):
    cover, values, suffix = STORED[name]
    hide_in(cover, values, f"stego.{suffix}")


def frames(file_format):
    return saved(noise("RGB"), file_format, save_all=True, append_images=[noise("RGB", [0])])


VALID = {
    "palette": (saved(noise("L").convert("P"), "PNG"), "a palette image"),
    "palette bmp": (saved(noise("RGB").convert("P"), "BMP"), "a palette image"),
    "1-bit": (saved(noise("1"), "PNG"), "a 1-bit image"),
    "1-bit tiff": (saved(noise("1"), "TIFF"), "a 1-bit image"),
    "pbm": (saved(noise("1"), "PPM"), "a 1-bit image"),
    "pam": (b"P7\nWIDTH 1\nHEIGHT 1\nDEPTH 1\nMAXVAL 255\nENDHDR\n0", "a PAM image"),
    "extra channel": (tiff(raster(4), RGBA | {338: [0]}), "extra channels"),
    "premultiplied": (tiff(OPAQUE[:-1] + b"\xfe", RGBA | {338: [1]}), "premultiplied alpha"),
    "signed": (tiff(raster(1), GREY | {339: [2]}), "signed samples"),
    "signed colour": (tiff(raster(3), RGB | {339: [2] * 3}), "signed samples"),
    "half floats": (tiff(raster(2), DEEP | {339: [3]}), "floating-point"),
    "white is zero": (tiff(raster(1), GREY | {262: [0]}), "0 is white"),
    "16-bit white is zero": (tiff(raster(2), DEEP | {262: [0]}), "0 is white"),
    "ycbcr": (saved(noise("YCbCr"), "TIFF", compression="tiff_lzw"), "YCbCr"),
    "reversed planes": (tiff(PLANES, IN_PLANES | {266: [2]}), "reversed bits"),
    "grey and alpha planes": (tiff(PLANES, IN_PLANES | GREY | {258: [8, 8]}), "separate planes"),
    "fourth plane": (tiff(raster(4), IN_PLANES | {258: [8] * 4}), "fourth plane"),
    "sparse": (tiff(PLANES, IN_PLANES | {273: [8, 0, 3848]}), "not stored"),
    "unknown compression": (tiff(raster(1), GREY | {259: [34712]}), "cannot decode"),
    "32-bit tiff": (tiff(raster(4), GREY | {258: [32]}), "neither 8 nor 16"),
    "cmyk": (saved(noise("CMYK"), "JPEG"), "CMYK"),
    "12-bit jpeg": (JPEG.replace(b"\xc0\0\x11\x08", b"\xc1\0\x11\x0c"), "12 bits"),
    "animated": (frames("PNG"), "one frame"),
    "animated webp": (frames("WEBP"), "one frame"),
    "pages": (frames("TIFF"), "one frame"),
    "two pgm images": (PGM + PGM, "one frame"),
    "two plain images": (PLAIN_PGM + b"\n" + PLAIN_PGM, "one frame"),
    "16-bit colour": (png(2, 16), "would lose depth"),
    "16-bit grey and alpha": (png(4, 16), "would lose depth"),
    "16-bit colour tiff": (tiff(raster(6), RGB | {258: [16] * 3}), "would lose depth"),
    "16-bit ppm": (b"P6 48 40 65535 " + raster(6), "would lose depth"),
    "4-bit grey": (png(0, 4), "neither 8 nor 16"),
    "12-bit pgm": (b"P5 40 40 4095 " + bytes(3200), "not 255 or 65535"),
    "scaled pgm": (b"P5 40 40 100 " + bytes(1600), "neither 8 nor 16"),
    "555 bmp": (bmp(raster(2), 16), "neither 8 nor 16"),
    "565 bmp": (bmp(raster(2), 16, (0xF800, 0x7E0, 0x1F)), "neither 8 nor 16"),
    "10-bit bmp": (bmp(raster(4), 32, (0x3FF00000, 0xFFC00, 0x3FF)), "neither 8 nor 16"),
    "shifted bmp": (bmp(raster(4), 32, (0xFF000000, 0xFF0, 0xFF0000)), "cannot decode"),
    "critical chunk": (png(0, before=[(b"NeWS", b"")]), "critical chunk NeWS"),
}


@pytest.mark.parametrize("name", VALID)
def test_a_valid_cover_that_would_change_is_refused_with_the_remedy(stgen_command, name):
    data, cause = VALID[name]
    done = stgen_command(f"{HIDE} - -o s.png", stdin=data)
    done.assert_refused(cause, "PNG first")
    assert "damaged" not in done.err and os.listdir() == []


@pytest.mark.parametrize("file_format", ["PNG", "TIFF", "BMP", "PPM"])
def test_the_refusal_of_a_1_bit_cover_points_to_embed_bits(stgen_command, file_format):
    done = stgen_command(f"{HIDE} - -o s.png", stdin=saved(noise("1"), file_format))
    done.assert_refused("a 1-bit image", "PNG first", "embed_bits in Python", "as it is")


REFUSED = {
    "large": (png(0, size=(9000, 9000)), "80 megapixels"),
    "large tiff": (tiff(b"", GREY | {256: [9000], 257: [9000]}), "80 megapixels"),
    "huge tiff": (tiff(b"", GREY | {256: [60000], 257: [60000]}), "80 megapixels"),
    "empty": (b"", "is not a PNG"),
    "tiny": (saved(noise("L", size=(9, 9)), "PNG"), "81 usable samples"),
    "transparent": (saved(noise("RGBA", [0]), "PNG"), "0 usable samples"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_covers_that_are_refused(stgen_command, name):
    data, cause = REFUSED[name]
    stgen_command(f"{HIDE} - -o s.png", stdin=data).assert_refused(cause)
    assert os.listdir() == []
