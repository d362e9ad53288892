"""An encoder that goes wrong is caught before anything is published."""

import os

import pytest
from PIL import Image

from pictures import HIDE, PROFILE, noise, saved
from stgen.extensions.images.formats import chunks

pytestmark = pytest.mark.usefixtures("quick_keys")

COVER = saved(noise("RGB"), "PNG", icc_profile=PROFILE)


@pytest.mark.parametrize("suffix", ["png", "tif", "bmp", "ppm"])
def test_a_changed_sample_is_caught(stgen_command, monkeypatch, suffix):
    cover, save = saved(noise("RGB", [9]), "PNG"), Image.Image.save

    def spoil_the_last_pixel(image, *arguments, **options):
        if image.size == (48, 40):  # The small trial passes.
            image.putpixel((47, 39), (0, 0, 0))
        save(image, *arguments, **options)

    monkeypatch.setattr(Image.Image, "save", spoil_the_last_pixel)
    monkeypatch.setattr("stgen.extensions.images.pixels._BAND_PIXELS", 7 * 48)
    stgen_command(f"{HIDE} - -o s.{suffix}", stdin=cover).assert_refused("samples", "nothing was")
    assert os.listdir() == []


def test_a_lost_chunk_is_caught(stgen_command, monkeypatch):
    join = chunks.join
    monkeypatch.setattr(chunks, "join", lambda parts: join(p for p in parts if p.kind != b"iCCP"))
    stgen_command(f"{HIDE} - -o s.png", stdin=COVER).assert_refused("metadata", "nothing was")
    assert os.listdir() == []
