"""PNGs with random legal chunks keep their samples and chunks, or are refused for a true reason."""

import random
import struct
import zlib

import pytest

from pictures import (
    HEIGHT,
    HIDE,
    PNG_VALUES_PER_PIXEL,
    PROFILE,
    WIDTH,
    integers,
    png,
    png_chunks,
    stored_values,
)

pytestmark = pytest.mark.usefixtures("quick_keys")

FIT = [(0, 8), (0, 16), (2, 8), (4, 8), (6, 8)]
UNFIT = {
    (0, 1): "1-bit",
    (0, 2): "neither 8 nor 16",
    (0, 4): "neither 8 nor 16",
    (3, 4): "palette",
    (3, 8): "palette",
    (2, 16): "16-bit colour",
    (4, 16): "grey-and-alpha",
    (6, 16): "16-bit colour",
}
KEYWORDS = [b"Title", b"transparency", b"dpi", b"interlace", b"icc_profile", b"exif", b"gamma"]
KEYWORDS += [b"aspect", b"bbox", b"default_image", b"XML:com.adobe.xmp", b"Raw profile type exif"]


def some(rng, chunks):
    return rng.sample(chunks, rng.randint(0, len(chunks)))


def free_chunks(rng):
    """Those that may stand anywhere, and more than once."""
    text = rng.choice([b"", b"72", b"none", b"a" * 1_100_000])
    return [
        (b"tEXt", rng.choice(KEYWORDS) + b"\0" + text[:2000]),
        (b"zTXt", rng.choice(KEYWORDS) + b"\0\0" + zlib.compress(text, 1)),
        (b"iTXt", rng.choice(KEYWORDS) + b"\0\0\0ja\0\0" + "雪".encode()),
        (b"prVt", rng.randbytes(rng.randrange(9))),
        (b"prVT", rng.randbytes(rng.randrange(9))),
    ]


def legal_chunks(rng, colour_type, depth):
    """Those before the pixels and those after them, in an order that the format allows."""
    channels = 3 if colour_type in (2, 3, 6) else 1
    bits = rng.choice([1, 8 if colour_type == 3 else depth])
    profile = (b"iCCP", b"name\0\0" + zlib.compress(PROFILE))
    early = [
        rng.choice([profile, (b"sRGB", b"\0")]),
        (b"gAMA", struct.pack(">I", rng.randint(1, 10**6))),
        (b"cHRM", struct.pack(">8I", *rng.sample(range(10**5), 8))),
        (b"cICP", bytes([9, 16, 0, 1])),
        (b"cLLI", struct.pack(">II", 10**7, 10**6)),
        (b"sBIT", bytes([bits] * (channels + (colour_type > 3)))),
    ]
    late = [
        (b"pHYs", struct.pack(">IIB", rng.randrange(2**31), rng.randrange(9), rng.randrange(2))),
        (b"oFFs", struct.pack(">iiB", -3, 5, 0)),
        (b"sCAL", b"\x011.5\x002"),
        (b"sPLT", b"few\0\x08" + rng.randbytes(6)),
        (b"eXIf", b"MM\0*" + struct.pack(">IHHHIH6x", 8, 1, 274, 3, 1, rng.randint(1, 8))),
        (b"bKGD", bytes(1 if colour_type == 3 else 2 * channels)),
    ]
    if colour_type in (0, 2):
        key = rng.choices([0, 1, 2, 254, 255, 257, 65534], k=channels)
        late.append((b"tRNS", struct.pack(f">{channels}H", *key)))
    palette = []
    if colour_type == 3 or (channels == 3 and rng.random() < 0.5):
        entries = 2 ** min(depth, 8)
        palette = [(b"PLTE", rng.randbytes(3 * entries))]
        late.append((b"hIST", rng.randbytes(2 * entries)))
    time = b"tIME", struct.pack(">H5B", 2020, 1, 2, 3, 4, 5)
    before = some(rng, early) + palette + some(rng, late + free_chunks(rng))
    return before, some(rng, [time, *free_chunks(rng)])


@pytest.mark.parametrize("seed", range(48))
def test_a_random_png(hide_in, stgen_command, seed):
    rng = random.Random(seed)
    colour_type, depth = rng.choice(FIT * 8 + list(UNFIT))
    before, after = legal_chunks(rng, colour_type, depth)
    step = PNG_VALUES_PER_PIXEL[colour_type]
    length = WIDTH * HEIGHT * max(1, step * depth // 8)
    pixels = bytes(rng.choices([0, 1, 2, 3, 99, 100, 101, 253, 254, 255], k=length))
    cover = png(colour_type, depth, before, after, pixels, depth >= 8 and rng.random() < 0.3)
    if (colour_type, depth) in UNFIT:
        done = stgen_command(f"{HIDE} - -o s.png", stdin=cover)
        done.assert_refused(UNFIT[colour_type, depth], "convert it")
        return

    values = integers(pixels, depth)
    stego, dropped = hide_in(cover, values)

    def stale(kind, content):
        return kind in (b"tIME", b"hIST", b"prVT") or (kind == b"sBIT" and content[0] < depth)

    def carried(chunks):
        return [chunk for chunk in chunks if chunk[0] != b"tRNS" and not stale(*chunk)]

    header, *written = png_chunks(stego)
    pixel_data = [chunk for chunk in written if chunk[0] == b"IDAT"]
    others = [chunk for chunk in written if chunk[0] != b"tRNS"]
    assert header[1][:10] == png_chunks(cover)[0][1][:10]
    assert others == carried(before) + pixel_data + carried(after)
    assert set(dropped) == {f"PNG chunk {c[0].decode()}" for c in before + after if stale(*c)}

    key = [value % 2**depth for value in integers(dict(before).get(b"tRNS", b""), 16)]
    assert integers(dict(written).get(b"tRNS", b""), 16) == key

    def opacity(values):
        pixels = [values[at : at + step] for at in range(0, len(values), step)]
        return [pixel[-1] if colour_type > 3 else pixel != key for pixel in pixels]

    assert opacity(stored_values(stego)) == opacity(values)
