"""Prints time, memory and changes for the decoders, the C port, and each kind of cover."""

import argparse
import platform
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from benchmarks import c_port, cost_maps, curve, decoders, forbidden, images, repeats, small_covers
from evaluation.page import markdown
from stgen import StGenError
from stgen.extensions import Port

Table = Iterator[Sequence[object]]


def _decoders(options: argparse.Namespace) -> Iterator[Table]:
    yield decoders.side_by_side(options.blocks)
    yield decoders.growth(max(1, options.blocks // 6))


def _c_port(options: argparse.Namespace) -> Iterator[Table]:
    with c_port.built() as adapter:
        results = {setting: c_port.measure(adapter, setting) for setting in c_port.SETTINGS}
    yield c_port.rows(results)
    if options.plot:
        curve.draw(options.plot, results, options.stc)


def _images(options: argparse.Namespace) -> Iterator[Table]:
    yield images.hiding(options.cover)


def _costs(options: argparse.Namespace) -> Iterator[Table]:
    if not options.cover:
        return
    cover = options.cover[0]
    with c_port.built() as adapter:
        ways = cost_maps.ways(adapter, options.list_size)
        yield from cost_maps.total_costs(cover, ways, options.messages, options.bytes)
        yield cost_maps.growth(cover, ways["bare, port"])


def _small(options: argparse.Namespace) -> Iterator[Table]:
    with c_port.built() as adapter, Port(adapter) as port:
        yield small_covers.sizes(small_covers.ways(port), options.covers)


def _forbidden(options: argparse.Namespace) -> Iterator[Table]:
    with c_port.built() as adapter, Port(adapter) as port:
        yield forbidden.failures(port, options.covers)
        yield forbidden.costs(port, options.messages)


def _repeats(options: argparse.Namespace) -> Iterator[Table]:
    with c_port.built() as adapter, Port(adapter) as port:
        yield repeats.ratios(port, options.covers)


def _record(options: argparse.Namespace) -> Iterator[Table]:
    with c_port.built() as adapter, Port(adapter) as port:
        yield small_covers.record(port, options.covers)


_GROUPS: dict[str, Callable[[argparse.Namespace], Iterator[Table]]] = {
    "decoders": _decoders,
    "c": _c_port,
    "images": _images,
    "costs": _costs,
    "small": _small,
    "forbidden": _forbidden,
    "repeats": _repeats,
    "record": _record,
}


def parse() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__)
    add = parser.add_argument
    add("--only", choices=_GROUPS, help="default: all but record; costs needs a --cover")
    add("--blocks", type=int, default=20, help="per Python decoder; default 20")
    add("--covers", type=int, default=250, help="per row of the quick tables; default 250")
    add("--cover", type=Path, action="append", default=[], help="use this image")
    add("--messages", type=int, default=3, help="per row of the slow tables; default 3")
    add("--list-size", type=int, default=1024, help="the long list of costs; default 1024")
    add("--bytes", type=int, nargs="+", default=cost_maps.LENGTHS, help="its messages' lengths")
    add("--plot", type=Path, metavar="PNG", help="draw the C port's changes against its time")
    add(
        "--stc",
        nargs=3,
        action="append",
        default=[],
        metavar=("LABEL", "CHANGES", "MS"),
        help="a point for that plot",
    )
    options = parser.parse_args()
    if min(options.blocks, options.messages) < 1 or options.covers < 10:
        parser.error("--blocks and --messages must be at least 1, and --covers at least 10")
    for _, *figures in options.stc:
        if not all(figure.replace(".", "", 1).isdecimal() for figure in figures):
            parser.error("--stc takes a label and two numbers")
    if options.only == "costs" and not options.cover:
        parser.error("--only costs needs a photograph: give --cover")
    return options


def main() -> int:
    """Print each table as soon as it is measured."""
    options = parse()
    groups = [name for name in _GROUPS if name != "record"]
    if options.only:
        groups = [options.only]
    print(f"Python {platform.python_version()} on {platform.machine()}")
    try:
        for group in groups:
            for table in _GROUPS[group](options):
                print(f"\n{markdown(table)}", flush=True)
    except (subprocess.SubprocessError, OSError, StGenError) as error:
        print(f"scripts/benchmark: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
