"""No pixel is made up, for a sender or for a receiver."""

import os
import zlib

import numpy as np
import pytest

from pictures import HIDE, bmp, noise, png, png_chunks, png_of, raster, saved, tiff
from stgen import ArgumentError
from stgen.extensions.images.reading import read_image, read_samples

SMALL = noise("RGB", size=(19, 18))
GREY = {258: [8], 262: [1]}
TILED = GREY | {322: [32], 323: [48], 324: [8, 1544], 325: [1536] * 2}
WHOLE = {
    **{name: saved(SMALL, name) for name in ("PNG", "JPEG", "TIFF", "BMP", "WEBP", "PPM")},
    **{f"grey {name}": saved(SMALL.convert("L"), name, optimize=False) for name in ("BMP", "GIF")},
    "progressive": saved(SMALL, "JPEG", progressive=True),
    "strips": saved(SMALL, "TIFF", tiffinfo={278: 5}),
    "lzw": saved(SMALL, "TIFF", compression="tiff_lzw"),
    "lossless": saved(SMALL, "WEBP", lossless=True),
}


@pytest.mark.parametrize("name", WHOLE)
def test_a_file_that_is_cut_anywhere_is_damaged_or_has_all_its_pixels(name):
    data = WHOLE[name]
    values = read_samples(data, "it").values
    for size in {*range(12, len(data), 7), *range(len(data) - 20, len(data))}:
        for read in read_samples, lambda *file: read_image(*file).samples:
            try:
                assert read(data[:size], "it").values == values
            except ArgumentError as error:
                assert str(error).startswith("it is a damaged image"), size


def without_last_bytes(data, count):
    """A well-formed PNG, whose pixels end early."""
    header, *parts = png_chunks(data)
    rows = zlib.decompress(b"".join(content for _, content in parts))
    return png_of(header, (b"IDAT", zlib.compress(rows[:-count])))


def ended_at(marker, **options):
    """A JPEG that is cut at a marker, and then given its end marker."""
    data = saved(noise("RGB"), "JPEG", **options)
    return data[: data.rindex(marker)] + b"\xff\xd9"


INCOMPLETE = {
    "png": png(2, size=(48, 41)),
    "interlaced png": without_last_bytes(png(0, interlaced=True), 49),
    "jpeg": ended_at(b"\xff\0"),
    "progressive jpeg": ended_at(b"\xff\0", progressive=True),
    "jpeg at a restart": ended_at(b"\xff\xd1", restart_marker_rows=1),
    "short strip": tiff(raster(1)[:-1], GREY),
    "short tile": tiff(raster(2)[:3072], TILED | {325: [1536, 1000]}),
    "strip past the end": tiff(raster(1), GREY | {273: [200], 279: [0]}),
    "strips missing": tiff(raster(1), GREY | {278: [20]}),
    "short deflated strip": tiff(zlib.compress(raster(1)[:-1]), GREY | {259: [8]}),
    "short jpeg strip": tiff(saved(noise("L"), "JPEG")[:-99], GREY | {259: [7]}),
    "bmp": bmp(raster(3)[:-1], 24),
    "plain pgm": b"P2 48 40 255" + b" 7" * 1919,
}


@pytest.mark.parametrize("line", [f"{HIDE} - -o s.png", "reveal - --key k"])
@pytest.mark.parametrize("name", INCOMPLETE)
def test_a_well_formed_file_that_lacks_pixels_is_damaged(stgen_command, name, line):
    done = stgen_command(line, stdin=INCOMPLETE[name])
    assert done.status == 2 and "a damaged image" in done.err and os.listdir() == []


@pytest.mark.parametrize("size", [(1, 1), (2, 3), (5, 2), (9, 17)])
def test_an_interlaced_png_needs_exactly_its_passes(size):
    """An empty pass has no rows, so the count of bytes is 1 per pixel and 1 per row of a pass."""
    rows = {(1, 1): 1, (2, 3): 5, (5, 2): 5, (9, 17): 34}[size]
    header, *_ = png_chunks(png(0, interlaced=True, size=size))
    data = png_of(header, (b"IDAT", zlib.compress(bytes(size[0] * size[1] + rows))))
    assert len(read_samples(data, "it")) == size[0] * size[1]
    with pytest.raises(ArgumentError, match="pixels are cut short"):
        read_samples(without_last_bytes(data, 1), "it")


def test_a_tiff_in_tiles_or_without_sizes_is_whole():
    for data in tiff(raster(2)[:3072], TILED), tiff(raster(1), GREY | {279: [0]}):
        assert len(read_samples(data, "it")) == 48 * 40


@pytest.mark.parametrize("deflated", [False, True])
@pytest.mark.parametrize("places", [(273, 279), (273, 325), (324, 325)])
def test_tiles_are_read_under_the_tags_of_strips_too(places, deflated, stgen_command, quick_keys):
    pixels = np.frombuffer(raster(2)[:3072], "u1").reshape(48, 64)
    tiles = [half.tobytes() for half in np.hsplit(pixels, 2)]
    tiles = [zlib.compress(tile) for tile in tiles] if deflated else tiles
    lists = [8, 8 + len(tiles[0])], [*map(len, tiles)]
    tags = GREY | {259: [8 if deflated else 1], 322: [32], 323: [48]}
    data = tiff(b"".join(tiles), tags | dict(zip(places, lists, strict=True)))
    assert read_samples(data, "it").values.tobytes() == pixels[:40, :48].tobytes()
    assert stgen_command(f"{HIDE} - -o s.png", stdin=data).status == 0
