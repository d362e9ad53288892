"""`stgen hide`, `stgen reveal` and `stgen capacity`: any message in an image."""

import getpass
import importlib.util
import math
import os
import sys
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from tqdm import tqdm

from stgen import checks
from stgen.cli import files
from stgen.cli.arguments import command, option
from stgen.cli.files.cost_maps import read_cost_maps
from stgen.cli.options import Options, SearchOptions, print_json, warn_of_costs
from stgen.cli.processes import worker_pool
from stgen.errors import ArgumentError, StGenError
from stgen.extensions import hiding
from stgen.extensions.arrays import Numbers
from stgen.extensions.hiding import version1
from stgen.extensions.images.samples import ImageSamples
from stgen.limits import MAX_IMAGE_BYTES, MAX_JOBS
from stgen.notation import printable

if TYPE_CHECKING:
    from stgen.extensions.images.reading import Picture

_LONG_MESSAGE = 64
"""From this many bytes on, a message has enough blocks for more processes to repay their start."""


@dataclass(frozen=True)
class ImageOptions(Options):
    """The arguments of `stgen capacity`."""

    image: str = option("IMAGE", "PNG, JPEG, TIFF, BMP, WebP or PNM", "image", file="input")


@dataclass(frozen=True)
class KeyedOptions(ImageOptions):
    """The arguments of `stgen reveal`."""

    output: str | None = option("FILE", "default: standard output", "-o", "--output", file="output")
    key: str | None = option("TEXT", "default: ask for it", one_of="the key")
    key_file: str | None = option(
        "FILE", "text, less the white space around it", one_of="the key", file="input"
    )
    force: bool = option(None, "replace an existing output")


@dataclass(frozen=True)
class HideOptions(SearchOptions, KeyedOptions):
    """The arguments of `stgen hide`."""

    needed: ClassVar[tuple[str, ...]] = ("the message",)
    output: str = option(
        "FILE", "a .png, .tiff, .bmp or .pnm file", "-o", "--output", file="output"
    )
    message: str | None = option("TEXT", "text, hidden as UTF-8", one_of="the message")
    message_file: str | None = option("FILE", "any file", one_of="the message", file="input")
    costs: str | None = option(
        "FILE", "a .npy map of each sample's cost, or two: for +1 and -1", file="input"
    )
    container: int | None = option(
        None, "its version; default: 2 if it can serve", choices=sorted(hiding.VERSIONS)
    )
    list_size: int | None = option("L", "more is slower and costs less; default 32 to 192")
    jobs: int | None = option("N", "processes to use; default: all cores on long work")


@command(
    "hide a file or text in an image (this does not encrypt it)",
    'stgen hide cover.png --message-file note.pdf --key "a phrase" -o stego.png',
)
def hide(options: HideOptions) -> None:
    _check_output(options)
    if options.jobs is not None:
        checks.integer("--jobs", options.jobs, 1, MAX_JOBS)
    picture = _cover(options.image)
    samples = picture.samples
    from stgen.extensions.images.writing import dropped, output_format, write_image

    is_stream = options.output == "-" or files.is_stream(options.output)
    suffix = Path(options.output).suffix or (".png" if is_stream else "")
    file_format = output_format(picture, suffix)
    if options.message_file is not None:
        message = files.read_bytes(
            options.message_file, version1.capacity(len(samples)), "the cover holds"
        )
    else:
        message = (options.message or "").encode(errors="surrogateescape")
    version1.check_length(len(samples), len(message))
    costs = None if options.costs is None else read_cost_maps(options.costs, samples)
    report = _embed(options, samples, message, costs)
    files.write_bytes(options.output, write_image(picture, file_format), overwrite=options.force)
    left_out = dropped(picture, file_format)
    if options.json:
        figures = asdict(report) | {
            "efficiency": report.efficiency,
            "cost_ratio": report.cost_ratio,
        }
        finite = {name: value if math.isfinite(value) else None for name, value in figures.items()}
        print_json(finite | {"dropped": left_out})
    if left_out:
        files.report(f"dropped from the cover: {printable(', '.join(left_out))}")
    warn_of_costs(report.wet_changes, report.cost_ratio if message else 1)
    files.report(_summary(report, with_cost=costs is not None))


def _summary(report: hiding.Report, *, with_cost: bool) -> str:
    line = (
        f"hid {report.message_bytes} bytes (capacity {report.capacity}) at rate {report.rate:.3f} "
        f"in container version {report.version}: {report.changes} changes, "
        f"efficiency {report.efficiency:.2f} bits per change"
    )
    if with_cost:
        line += f", total cost {report.cost:.6g}"
    if report.least_cost:
        line += f", {report.cost_ratio:.2f} times the bound"
    return line


@command("get a message back from an image", 'stgen reveal stego.png --key "a phrase" -o note.pdf')
def reveal(options: KeyedOptions) -> None:
    _check_output(options)
    samples = _received(options.image)
    message = hiding.reveal(samples.flat, _key(options, confirm=False))
    if options.json and options.output is None:
        print_json({"message_bytes": len(message), "message_hex": message.hex()})
    elif options.output is None and sys.stdout.isatty():
        print(_for_terminal(message))
    else:
        files.write_bytes(options.output, message, overwrite=options.force)
        if options.json:
            print_json({"message_bytes": len(message)})


@command("show how many bytes an image holds", "stgen capacity cover.png")
def capacity(options: ImageOptions) -> None:
    samples = _cover(options.image).samples
    room = hiding.capacity(samples)
    if options.json:
        print_json({"capacity": room, "samples": len(samples)})
    else:
        print(f"{room} bytes")


def _check_output(options: KeyedOptions) -> None:
    files.check_output(options.output, overwrite=options.force)
    if options.json and options.output is not None:
        if files.is_standard_output(options.output):
            raise ArgumentError("--json and the output cannot share standard output")
        files.check_output("-")


def _cover(path: str) -> "Picture":
    data = _image_bytes(path)
    from stgen.extensions.images.reading import read_image

    return read_image(data, files.label(path))


def _received(path: str) -> ImageSamples:
    data = _image_bytes(path)
    from stgen.extensions.images.reading import read_samples

    return read_samples(data, files.label(path))


def _image_bytes(path: str) -> bytes:
    if importlib.util.find_spec("PIL") is None:
        raise ArgumentError("images need Pillow, stgen's `image` extra: run pip install Pillow")
    return files.read_bytes(path, MAX_IMAGE_BYTES)


def _key(options: KeyedOptions, *, confirm: bool) -> str:
    if options.key is not None:
        return options.key
    if options.key_file is not None:
        return files.read_text(options.key_file).replace("\r\n", "\n").strip()
    if not _has_terminal():
        raise ArgumentError("give --key or --key-file; there is no terminal to ask on")
    try:
        key = getpass.getpass("Key: ").strip()
        if key and confirm and getpass.getpass("Key again: ").strip() != key:
            raise ArgumentError("the two keys differ")
    except (EOFError, UnicodeError):
        raise ArgumentError("no readable key was typed") from None
    return key


def _has_terminal() -> bool:
    return any(stream and stream.isatty() for stream in (sys.stdin, sys.stderr))


def _embed(
    options: HideOptions, samples: ImageSamples, message: bytes, costs: Numbers | None
) -> hiding.Report:
    search = options.search()
    key = _key(options, confirm=True)
    jobs = options.jobs or (_cores() if len(message) >= _LONG_MESSAGE else 1)
    with ExitStack() as stack:
        executor = stack.enter_context(worker_pool(jobs)) if jobs > 1 else None
        tqdm.monitor_interval = 0  # No thread may run while the workers fork.
        bar = stack.enter_context(tqdm(unit="block", leave=False, disable=None))

        def progress(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        try:
            return hiding.hide_in_place(
                samples.flat,
                samples.allows,
                message,
                key,
                edges=samples.edges,
                costs=costs,
                version=options.container,
                list_size=options.list_size,
                executor=executor,
                progress=progress,
                **search,
            )
        except BrokenExecutor:
            raise StGenError("a worker process died; try --jobs 1") from None


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _for_terminal(message: bytes) -> str:
    """The message as text, unless it could garble or control the terminal."""
    text = message.decode(errors="replace")
    controls = {c for c in text if c < " " or "\x7f" <= c <= "\x9f" or c == "\ufffd"}
    if controls - set("\t\r\n"):
        raise ArgumentError(f"the message is {len(message)} bytes of binary data; give -o FILE")
    return text.removesuffix("\n")
