"""`stgen hide`, `stgen reveal` and `stgen capacity`: any message in an image."""

import getpass
import importlib.util
import os
import sys
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from tqdm import tqdm

from stgen import checks
from stgen.cli import files
from stgen.cli.options import AddParser, Options, command, print_json
from stgen.cli.processes import worker_pool
from stgen.errors import ArgumentError, StGenError
from stgen.extensions import hiding
from stgen.extensions.hiding import version1
from stgen.extensions.images.samples import ImageSamples
from stgen.limits import MAX_IMAGE_BYTES, MAX_JOBS

if TYPE_CHECKING:
    from stgen.extensions.images.reading import Picture

_LONG_WORK = 100_000
"""From this many samples on, more processes repay their start."""


@dataclass(frozen=True)
class ImageOptions(Options):
    """The arguments of `stgen capacity`."""

    image: str


@dataclass(frozen=True)
class KeyedOptions(ImageOptions):
    """The arguments of `stgen reveal`."""

    output: str | None
    key: str | None
    key_file: str | None
    force: bool


@dataclass(frozen=True)
class HideOptions(KeyedOptions):
    """The arguments of `stgen hide`."""

    output: str
    message: str | None
    message_file: str | None
    list_size: int
    jobs: int | None


def register(add_parser: AddParser) -> None:
    """Add the subcommands."""
    hide_parser = command(
        add_parser,
        "hide",
        hide,
        HideOptions,
        "hide a file or text in an image (this does not encrypt it)",
        'stgen hide cover.png --message-file note.pdf --key "a phrase" -o stego.png',
    )
    message = hide_parser.add_mutually_exclusive_group(required=True)
    message.add_argument("--message", metavar="TEXT", help="text, hidden as UTF-8")
    message.add_argument("--message-file", metavar="FILE", help="any file")
    add = hide_parser.add_argument
    add("-o", "--output", required=True, metavar="FILE", help="a .png, .tiff, .bmp or .ppm file")
    add(
        "--list-size",
        type=int,
        default=hiding.DEFAULT_LIST_SIZE,
        metavar="L",
        help="more is slower and makes fewer changes; default %(default)s",
    )
    add("--jobs", type=int, metavar="N", help="processes to use; default: all cores on long work")
    reveal_parser = command(
        add_parser,
        "reveal",
        reveal,
        KeyedOptions,
        "get a hidden message back from an image",
        'stgen reveal stego.png --key "a phrase" -o note-again.pdf',
    )
    reveal_parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
    for parser in hide_parser, reveal_parser:
        key = parser.add_mutually_exclusive_group()
        key.add_argument("--key", metavar="TEXT", help="default: ask for it")
        key.add_argument(
            "--key-file", metavar="FILE", help="text; white space around it is dropped"
        )
        parser.add_argument("--force", action="store_true", help="replace an existing output")
    capacity_parser = command(
        add_parser,
        "capacity",
        capacity,
        ImageOptions,
        "show how many bytes an image holds",
        "stgen capacity cover.png",
    )
    for parser in hide_parser, reveal_parser, capacity_parser:
        parser.add_argument("image", metavar="IMAGE", help="PNG, JPEG, TIFF, BMP, WebP or PNM")


def hide(options: HideOptions) -> None:
    """Hide, and report on standard error."""
    _check_files(options, options.message_file, kept=options.message_file)
    if options.jobs is not None:
        checks.integer("--jobs", options.jobs, 1, MAX_JOBS)
    picture = _cover(options.image)
    samples = picture.samples
    from stgen.extensions.images.writing import dropped, output_format, write_image

    suffix = ".png" if options.output == "-" else Path(options.output).suffix
    file_format = output_format(picture, suffix)
    if options.message_file is not None:
        message = files.read_bytes(
            options.message_file, version1.capacity(len(samples)), "the cover holds"
        )
    else:
        message = (options.message or "").encode(errors="surrogateescape")
    used = version1.spans(len(samples), len(message))[-1].places.stop
    jobs = options.jobs or (_cores() if used >= _LONG_WORK else 1)
    report = _embed(samples, message, _key(options, confirm=True), options.list_size, jobs)
    files.write_bytes(options.output, write_image(picture, file_format), overwrite=options.force)
    left_out = dropped(picture, file_format)
    if options.json:
        efficiency = report.efficiency if report.changes else None
        print_json(asdict(report) | {"efficiency": efficiency, "dropped": left_out})
    if left_out:
        print(f"dropped from the cover: {', '.join(left_out)}", file=sys.stderr)
    print(
        f"hid {report.message_bytes} bytes (capacity {report.capacity}) at rate {report.rate:.3f}: "
        f"{report.changes} changes, efficiency {report.efficiency:.2f} bits per change",
        file=sys.stderr,
    )


def reveal(options: KeyedOptions) -> None:
    """Write the message, byte for byte."""
    _check_files(options, None, kept=options.image)
    samples = _received(options.image)
    message = hiding.reveal(samples, _key(options, confirm=False))
    if options.json and options.output is None:
        print_json({"message_bytes": len(message), "message_hex": message.hex()})
    elif options.output is None and sys.stdout.isatty():
        print(_for_terminal(message))
    else:
        files.write_bytes(options.output, message, overwrite=options.force)
        if options.json:
            print_json({"message_bytes": len(message)})


def capacity(options: ImageOptions) -> None:
    """Print the capacity."""
    samples = _cover(options.image).samples
    room = hiding.capacity(samples)
    if options.json:
        print_json({"capacity": room, "samples": len(samples)})
    else:
        print(f"{room} bytes")


def _check_files(options: KeyedOptions, message_file: str | None, kept: str | None) -> None:
    """With --force, the output may replace any file but the key file and `kept`."""
    files.check_output(options.output, overwrite=options.force)
    files.check_inputs([options.image, options.key_file, message_file])
    files.check_inputs([kept, options.key_file], options.output)
    if options.json and options.output == "-":
        raise ArgumentError("--json and -o - cannot share standard output")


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
    samples: ImageSamples, message: bytes, key: str, list_size: int, jobs: int
) -> hiding.Report:
    with ExitStack() as stack:
        executor = stack.enter_context(worker_pool(jobs)) if jobs > 1 else None
        tqdm.monitor_interval = 0  # No thread may run while the workers fork.
        bar = stack.enter_context(tqdm(unit="block", leave=False, disable=None))

        def progress(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        try:
            return hiding.hide_in_place(
                samples,
                samples.allows,
                message,
                key,
                list_size=list_size,
                executor=executor,
                progress=progress,
            )
        except BrokenExecutor:
            raise StGenError("a worker process died; try --jobs 1") from None


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _for_terminal(message: bytes) -> str:
    """The message as text, unless it could garble or control the terminal."""
    text = message.decode(errors="replace")
    controls = {c for c in text if c < " " or "\x7f" <= c <= "\x9f" or c == "\ufffd"}
    if controls - set("\t\r\n"):
        raise ArgumentError(f"the message is {len(message)} bytes of binary data; give -o FILE")
    return text.removesuffix("\n")
