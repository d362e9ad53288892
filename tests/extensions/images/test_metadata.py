import struct

import pytest
from PIL import Image, PngImagePlugin

from pictures import HIDE, PROFILE, noise, opened

pytestmark = pytest.mark.usefixtures("quick_keys")


@pytest.mark.parametrize("cover", ["c.png", "c.jpg"])
def test_profile_resolution_and_orientation_are_kept(round_trip, stgen_command, cover):
    exif = Image.Exif()
    exif[0x0112] = 6
    _, stego = round_trip(noise("RGB"), cover, icc_profile=PROFILE, dpi=(300, 150), exif=exif)
    assert stego.info["icc_profile"] == PROFILE
    assert stego.info["dpi"] == pytest.approx((300, 150), abs=0.02)
    assert stego.getexif()[0x0112] == 6
    stgen_command(f"{HIDE} {cover} -o s.bmp").assert_refused("colour profile; use .png")
    stgen_command(f"{HIDE} {cover} -o s.tif").assert_refused("orientation; use .png")


def test_a_turned_tiff_stays_upright(round_trip):
    _, stego = round_trip(noise("RGB"), "c.tif", tiffinfo={0x0112: 6})
    assert stego.size == (40, 48) and stego.getexif().get(0x0112, 1) == 1


def test_a_turned_tiff_swaps_its_resolution(round_trip):
    _, stego = round_trip(noise("RGB"), "c.tif", tiffinfo={0x0112: 6}, dpi=(300, 100))
    assert stego.info["dpi"] == pytest.approx((100, 300), abs=0.02)


def test_a_profile_embedded_in_a_bmp_is_kept(stgen_command):
    pixels = noise("RGB").tobytes()
    header = struct.pack("<IiiHH", 124, 48, 40, 1, 24).ljust(56, b"\0") + b"DEBM"
    header = header.ljust(112, b"\0") + struct.pack("<III", 124 + len(pixels), len(PROFILE), 0)
    data = b"BM" + struct.pack("<III", 0, 0, 138) + header + pixels + PROFILE
    assert stgen_command(f"{HIDE} - -o s.png", stdin=data).status == 0
    assert opened("s.png").info["icc_profile"] == PROFILE


def test_gamma_and_text_are_kept(round_trip):
    chunks = PngImagePlugin.PngInfo()
    chunks.add(b"gAMA", struct.pack(">I", 45455))
    chunks.add_text("Title", "Stairs")
    _, stego = round_trip(noise("L"), pnginfo=chunks)
    assert stego.info == {"gamma": 0.45455, "Title": "Stairs"}
