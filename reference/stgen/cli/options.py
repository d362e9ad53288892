"""Options that several subcommands share, and the step from argparse to typed options."""

import json
import sys
from argparse import ArgumentParser
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import stgen
from stgen import memory, tables
from stgen.checks import Shape, brief
from stgen.cli import files
from stgen.errors import ArgumentError
from stgen.extensions import shape_for_size
from stgen.extensions.adapters import command_words
from stgen.extensions.hiding.keys import text_bytes
from stgen.limits import DEFAULT_MEMORY_LIMIT
from stgen.notation import bytes_from_hex, parse_shape

AddParser = Callable[..., ArgumentParser]

_DEFAULT_LIST_SIZE = 256
_DEFAULT_WEIGHT_LIMIT = 2


@dataclass(frozen=True)
class Options:
    """What every subcommand has. Its own class adds one field for each of its arguments."""

    json: bool


@dataclass(frozen=True)
class CodeOptions(Options):
    """Those of `add_code_options`."""

    preset: str | None
    shape: str | None
    size: str | None
    size_rule: int
    code: str | None
    seed: str | None
    seed_hex: str | None

    @property
    def names_code(self) -> bool:
        """Is one of the four ways to name a code given?"""
        return {self.preset, self.shape, self.size, self.code} != {None}


@dataclass(frozen=True)
class ListOptions(Options):
    """Those of `add_list_options`."""

    list_size: int | None
    start_limit: int | None
    round_limit: int | None


_Typed = TypeVar("_Typed", bound=Options)


def command(
    add_parser: AddParser,
    name: str,
    run: Callable[[_Typed], None],
    typed: type[_Typed],
    summary: str,
    example: str,
    *,
    with_json: bool = True,
) -> ArgumentParser:
    """Add a subcommand with a summary and an example. `run` gets its options as `typed`."""
    description = summary[0].upper() + summary[1:] + "."
    parser = add_parser(
        name, help=summary, description=description, epilog=f"example:\n  {example}"
    )
    parser.set_defaults(run=lambda arguments: run(typed(**arguments)), parser=parser, json=False)
    if with_json:
        parser.add_argument("--json", action="store_true", help="print the result as JSON")
    return parser


def print_json(value: object) -> None:
    """Print strict JSON."""
    print(json.dumps(value, indent=2, allow_nan=False))


def print_rows(rows: Mapping[str, object]) -> None:
    """Print names and values in two columns."""
    width = max(map(len, rows))
    for name, value in rows.items():
        print(f"{name:{width}}  {value}")


def warn_of_costs(wet_changes: int, cost_ratio: float) -> None:
    """Say on standard error if a result is far dearer than a user would expect."""
    if wet_changes:
        files.report(
            f"stgen: warning: {wet_changes} of the changes have a wet cost; "
            "shorten the message, or give inf where no change is allowed"
        )
    if cost_ratio > 2:
        files.report(
            "stgen: warning: the total cost is over twice the bound; that happens if the message "
            "is very short, or if nearly free samples could almost carry it"
        )


def add_code_options(
    parser: ArgumentParser, *, seed_note: str = "give one, or --code", without: str = ""
) -> None:
    """The ways to name a code. `without` says what happens with none, if that is allowed."""
    group = parser.add_argument_group(f"the code ({without or 'give one'})")
    code = group.add_mutually_exclusive_group(required=not without)
    code.add_argument("--preset", metavar="N-K", help="a code of the paper; see `stgen presets`")
    code.add_argument("--shape", help="blocks k:n, with xCOUNT for a run, as in 14:1,1:1x493")
    code.add_argument("--size", metavar="N:M", help="N cover bits and M message bits")
    code.add_argument("--code", metavar="FILE", help="a code file from `stgen code`")
    group.add_argument("--size-rule", type=int, choices=[1, 2], default=1, help="2 for any rate")
    group = parser.add_argument_group(f"the seed ({seed_note})")
    seed = group.add_mutually_exclusive_group()
    seed.add_argument("--seed", metavar="TEXT", help="text, taken as UTF-8")
    seed.add_argument("--seed-hex", metavar="HEX", help="any bytes")


def add_list_options(parser: ArgumentParser) -> None:
    """L, w_1 and w_b."""
    group = parser.add_argument_group("the list")
    group.add_argument("--list-size", type=int, metavar="L", help="default 256 for a named code")
    default = f"default {_DEFAULT_WEIGHT_LIMIT}"
    group.add_argument("--start-limit", type=int, metavar="W1", help=f"w_1, {default}")
    group.add_argument("--round-limit", type=int, metavar="WB", help=f"w_b, {default}")


def add_memory_option(parser: ArgumentParser) -> None:
    """The limit on a decoder's memory. By default it leaves half of a `ulimit` for all else."""
    default = DEFAULT_MEMORY_LIMIT
    if sys.platform != "win32":
        import resource

        for cap, _ in map(resource.getrlimit, (resource.RLIMIT_AS, resource.RLIMIT_DATA)):
            default = min(default, cap // 2) if cap > 0 else default
    parser.add_argument(
        "--memory-limit",
        default=memory.size_text(default),
        metavar="SIZE",
        help="for the decoder, as in 500M or 8G; default %(default)s",
    )


def add_port_option(parser: ArgumentParser) -> None:
    """The engine of the guided search."""
    parser.add_argument(
        "--port",
        metavar="COMMAND",
        help="an adapter that does the guided search, such as ./adapter from `stgen build-port`",
    )


def chosen_port(text: str | None) -> list[str] | None:
    """The command that --port names."""
    return None if text is None else command_words(text, "--port")


def list_parameters(options: ListOptions) -> tuple[int, int, int]:
    """L, w_1 and w_b, with their defaults."""
    w_1 = _DEFAULT_WEIGHT_LIMIT if options.start_limit is None else options.start_limit
    w_b = _DEFAULT_WEIGHT_LIMIT if options.round_limit is None else options.round_limit
    return _DEFAULT_LIST_SIZE if options.list_size is None else options.list_size, w_1, w_b


def chosen_shape(options: CodeOptions) -> Shape:
    """The shape that the options name."""
    if options.preset is not None:
        return tables.preset_shape(options.preset)
    if options.shape is not None:
        return parse_shape(options.shape)
    if options.code is not None:
        return stgen.code_from_json(files.read_text(options.code)).shape
    try:
        cover_length, message_length = map(int, (options.size or "").split(":"))
    except ValueError:
        raise ArgumentError(
            f"--size takes N:M, as in 2000:500, not {brief(options.size)}"
        ) from None
    return shape_for_size(cover_length, message_length, version=options.size_rule)


def chosen_code(options: CodeOptions) -> stgen.StaircaseCode:
    """The code that the options name."""
    if options.code is not None:
        if options.seed is not None or options.seed_hex is not None:
            raise ArgumentError("a code file fixes the whole code; leave out the seed")
        return stgen.code_from_json(files.read_text(options.code))
    return stgen.StaircaseCode.from_shape(chosen_shape(options), chosen_seed(options))


def chosen_seed(options: CodeOptions) -> bytes:
    """The seed that the options give."""
    if options.seed is not None:
        return text_bytes("--seed", options.seed)
    if options.seed_hex is not None:
        return bytes_from_hex(options.seed_hex, "--seed-hex")
    raise ArgumentError("give --seed or --seed-hex; sender and receiver must use the same")
