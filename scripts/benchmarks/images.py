"""The hide and reveal commands, from start to exit."""

import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from stgen.extensions.hiding import version1
from stgen.extensions.images.reading import read_image

_MEASURED = """
import re, sys
from stgen.cli import main
status = main(sys.argv[1:])
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1], file=sys.stderr)
sys.exit(status)
"""
"""Runs the command, and then prints its peak memory in KiB. It needs Linux."""
_GRAIN_SHARE = 0.04


class _Run(NamedTuple):
    """What a command printed, and as table cells its time and its main process's memory."""

    output: str
    seconds: str
    megabytes: str


def _made_up(mode: str, size: tuple[int, int]) -> Image.Image:
    """Smooth shapes with grain, which compresses much as a photograph does."""
    rng = random.Random(0)
    shapes = _noise(mode, (16, 12), rng).resize(size)
    grain = _noise(mode, size, rng)
    return Image.blend(shapes, grain, _GRAIN_SHARE)


def _noise(mode: str, size: tuple[int, int], rng: random.Random) -> Image.Image:
    width, height = size
    bands = Image.getmodebands(mode)
    return Image.frombytes(mode, size, rng.randbytes(width * height * bands))


def hiding(covers: Sequence[Path]) -> Iterator[Sequence[object]]:
    """1 kB and a full load in small covers, and 1 kB in a large one."""
    yield "cover", "bytes", "bits per change", "hide s", "hide MB", "reveal s", "reveal MB"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small = folder / "512x512 grey.png"
        large = folder / "6000x4000 RGB.png"
        _made_up("L", (512, 512)).save(small)
        _made_up("RGB", (6000, 4000)).save(large, compress_level=1)
        for cover in covers or [small]:
            yield _round_trip(cover, 1024, folder)
            samples = read_image(cover.read_bytes(), str(cover)).samples
            yield _round_trip(cover, version1.capacity(len(samples)), folder)
        yield _round_trip(large, 1024, folder)


def _round_trip(cover: Path, size: int, folder: Path) -> Sequence[object]:
    message = folder / "message"
    stego = folder / "stego.png"
    back = folder / "back"
    message.write_bytes(random.Random(size).randbytes(size))
    hide = _run("hide", cover, "--message-file", message, "-o", stego)
    reveal = _run("reveal", stego, "-o", back)
    if back.read_bytes() != message.read_bytes():
        raise subprocess.SubprocessError(f"the message did not come back from {cover}")
    efficiency = json.loads(hide.output)["efficiency"]
    return (
        cover.stem,
        size,
        f"{efficiency:.2f}",
        hide.seconds,
        hide.megabytes,
        reveal.seconds,
        reveal.megabytes,
    )


def _run(*arguments: str | Path) -> _Run:
    options = ["--key", "a phrase", "--force", "--json"]
    command = [sys.executable, "-c", _MEASURED, *arguments, *options]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        raise subprocess.SubprocessError(done.stderr.strip())
    kibibytes = int(done.stderr.split()[-1])
    megabytes = kibibytes * 1024 / 1e6
    return _Run(done.stdout, f"{seconds:.1f}", f"{megabytes:.0f}")
