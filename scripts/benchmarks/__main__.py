"""Prints time, memory and changes for the decoders, the C port, and each kind of cover."""

import argparse
import platform
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from benchmarks import c_port, cost_maps, curve, decoders, images, small_covers
from evaluation.page import markdown
from stgen import StGenError
from stgen.extensions import Port

_GROUPS = ("decoders", "c", "images", "costs", "small", "record")


def parse() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__)
    add = parser.add_argument
    add("--only", choices=_GROUPS, help="default: all but record; costs needs a --cover")
    add("--blocks", type=int, default=20, help="per Python decoder; default 20")
    add("--covers", type=int, default=250, help="for small and record; default 250")
    add("--cover", type=Path, action="append", default=[], help="use this image")
    add("--messages", type=int, default=3, help="per row of the costs' table; default 3")
    add("--list-size", type=int, default=1024, help="its long list; default 1024")
    add("--bytes", type=int, nargs="+", default=cost_maps.LENGTHS, help="its messages' lengths")
    add("--plot", type=Path, metavar="PNG", help="draw the C port's changes against its time")
    point: dict[str, Any] = {"nargs": 3, "action": "append", "default": []}
    add("--stc", metavar=("LABEL", "CHANGES", "MS"), help="a point for that plot", **point)
    options = parser.parse_args()
    if min(options.blocks, options.messages) < 1 or options.covers < 10:
        parser.error("--blocks and --messages must be at least 1, and --covers at least 10")
    if options.only == "costs" and not options.cover:
        parser.error("--only costs needs a photograph: give --cover")
    return options


def tables(group: str, options: argparse.Namespace) -> Iterator[Iterator[Sequence[object]]]:
    """The tables of one group."""
    if group == "decoders":
        yield decoders.side_by_side(options.blocks)
        yield decoders.growth(max(1, options.blocks // 6))
    elif group == "c":
        with c_port.built() as adapter:
            results = {setting: c_port.measure(adapter, setting) for setting in c_port.SETTINGS}
        yield c_port.rows(results)
        if options.plot:
            curve.draw(options.plot, results, options.stc)
    elif group == "images":
        yield images.hiding(options.cover)
    elif group in ("small", "record"):
        with c_port.built() as adapter, Port(adapter) as port:
            table = small_covers.sizes if group == "small" else small_covers.record
            yield table(port, options.covers)
    elif options.cover:
        cover = options.cover[0]
        with c_port.built() as adapter:
            ways = cost_maps.ways(adapter, options.list_size)
            yield cost_maps.total_costs(cover, ways, options.messages, options.bytes)
            yield cost_maps.growth(cover, ways["bare, port"])


def main() -> int:
    """Print each table as soon as it is measured."""
    options = parse()
    print(f"Python {platform.python_version()} on {platform.machine()}")
    try:
        for group in [options.only] if options.only else _GROUPS[:-1]:
            for table in tables(group, options):
                print(f"\n{markdown(table)}", flush=True)
    except (subprocess.SubprocessError, OSError, StGenError) as error:
        print(f"scripts/benchmark: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
