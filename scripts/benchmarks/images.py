"""The hide and reveal commands, from start to exit."""

import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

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


def _made_up(mode: str, size: tuple[int, int]) -> Image.Image:
    """Smooth shapes with grain, which compresses much as a photograph does."""
    rng, bands = random.Random(0), len(mode)
    shapes = Image.frombytes(mode, (16, 12), rng.randbytes(192 * bands)).resize(size)
    grain = Image.frombytes(mode, size, rng.randbytes(size[0] * size[1] * bands))
    return Image.blend(shapes, grain, 0.04)


def hiding(covers: Sequence[Path]) -> Iterator[Sequence[object]]:
    """1 kB and a full load in small covers, and 1 kB in a large one."""
    yield "cover", "bytes", "bits per change", "hide s", "hide MB", "reveal s", "reveal MB"
    with tempfile.TemporaryDirectory() as name:
        small, large = Path(name, "512x512 grey.png"), Path(name, "6000x4000 RGB.png")
        _made_up("L", (512, 512)).save(small)
        _made_up("RGB", (6000, 4000)).save(large, compress_level=1)
        for cover in covers or [small]:
            yield _round_trip(cover, 1024, Path(name))
            samples = read_image(cover.read_bytes(), str(cover)).samples
            yield _round_trip(cover, version1.capacity(len(samples)), Path(name))
        yield _round_trip(large, 1024, Path(name))


def _round_trip(cover: Path, size: int, folder: Path) -> Sequence[object]:
    message, stego, back = folder / "message", folder / "stego.png", folder / "back"
    message.write_bytes(random.Random(size).randbytes(size))
    report, *hide = _run("hide", cover, "--message-file", message, "-o", stego)
    _, *reveal = _run("reveal", stego, "-o", back)
    if back.read_bytes() != message.read_bytes():
        raise subprocess.SubprocessError(f"the message did not come back from {cover}")
    return cover.stem, size, f"{json.loads(report)['efficiency']:.2f}", *hide, *reveal


def _run(*arguments: str | Path) -> tuple[str, str, str]:
    """What the command printed, its seconds, and the megabytes of its main process."""
    command = sys.executable, "-c", _MEASURED, *arguments, "--key", "a phrase", "--force", "--json"
    start, done = time.perf_counter(), subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise subprocess.SubprocessError(done.stderr.strip())
    seconds, kibibytes = time.perf_counter() - start, int(done.stderr.split()[-1])
    return done.stdout, f"{seconds:.1f}", f"{kibibytes * 1024 / 1e6:.0f}"
