import functools
import hashlib
from pathlib import Path

import pytest

from pictures import png, png_chunks, png_of, raster, stored_values, tiff

RELEASED = sorted((Path(__file__).parent / "written-by-1.0.0").iterdir())
DERIVE_ONCE = functools.cache(hashlib.pbkdf2_hmac)


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.name)
def test_images_that_the_first_release_wrote_reveal(stgen_command, monkeypatch, path):
    """Each is the output of `stgen hide COVER --key k --message NAME`."""
    monkeypatch.setattr(hashlib, "pbkdf2_hmac", DERIVE_ONCE)
    assert stgen_command("reveal --key k", path).out == path.name


@pytest.mark.clause("C.7")
def test_no_metadata_stops_a_receiver(quick_keys, hide_in, stgen_command):
    stego, _ = hide_in(png(0))
    header, *data = png_chunks(stego)
    kinds = b"iCCP", b"eXIf", b"zTXt", b"pHYs", b"gAMA", b"acTL", b"fcTL", b"tRNS", b"a\0 b"
    nonsense = [(kind, b"x\0\7") for kind in kinds]
    tags = {258: [8], 262: [1], 274: [6], 282: b"x", 700: [1], 34665: [60000], 34675: [1, 2]}
    for file in [
        png_of(header, *nonsense, *data, *nonsense),
        png_of(header, (b"tEXt", b"wrong\0checksum"), *data).replace(b"wrong", b"right"),
        png_of(header, *data, (b"tEXt", raster(1)))[:-100],
        tiff(bytes(stored_values(stego)), tags),
    ]:
        assert stgen_command("reveal - --key k", stdin=file).out == "hello"
