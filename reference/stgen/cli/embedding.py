"""`stgen embed` and `stgen extract`: one block."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import stgen
from stgen import bounds, memory
from stgen.bits import d
from stgen.cli import files
from stgen.cli.options import (
    AddParser,
    CodeOptions,
    ListOptions,
    add_code_options,
    add_list_options,
    add_memory_option,
    add_port_option,
    chosen_code,
    chosen_port,
    command,
    list_parameters,
    print_json,
)
from stgen.errors import ArgumentError
from stgen.extensions import FastListDecoder, GuidedDecoder

_HIGH_RATE = Fraction(2, 3)
"""Above this rate, Algorithm 2 does poorly."""


@dataclass(frozen=True)
class BlockOptions(CodeOptions):
    """What both subcommands take."""

    output: str | None
    hex: bool


@dataclass(frozen=True)
class EmbedOptions(BlockOptions, ListOptions):
    """The arguments of `stgen embed`."""

    cover: str
    message: str
    decoder: str | None
    costs: str | None
    memory_limit: str
    port: str | None


@dataclass(frozen=True)
class ExtractOptions(BlockOptions):
    """The arguments of `stgen extract`."""

    stego: str


def register(add_parser: AddParser) -> None:
    """Add the subcommands."""
    embed_parser = command(
        add_parser,
        "embed",
        embed,
        EmbedOptions,
        "hide n-k message bits in n cover bits",
        "stgen embed --preset 1001-507 --seed example --cover cover.bits "
        "--message message.bits -o stego.bits",
    )
    embed_parser.add_argument("--cover", required=True, metavar="FILE", help="n bits")
    embed_parser.add_argument("--message", required=True, metavar="FILE", help="n-k bits")
    embed_parser.add_argument(
        "--decoder",
        choices=["fast", "literal", "guided"],
        type=str.lower,
        help="fast (the default) and literal are Algorithm 2; guided makes fewer changes",
    )
    embed_parser.add_argument(
        "--costs", metavar="FILE", help="n costs of change, inf to forbid; uses the guided decoder"
    )
    add_memory_option(embed_parser)
    add_port_option(embed_parser)
    extract_parser = command(
        add_parser,
        "extract",
        extract,
        ExtractOptions,
        "read the message bits from n stego bits",
        "stgen extract --preset 1001-507 --seed example --stego stego.bits",
    )
    extract_parser.add_argument("--stego", required=True, metavar="FILE", help="n bits")
    for parser in embed_parser, extract_parser:
        parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
        parser.add_argument("--hex", action="store_true", help="bits are hex, not 0s and 1s")
        add_code_options(parser)
    add_list_options(embed_parser)


def embed(options: EmbedOptions) -> None:
    """Embed, and report on standard error."""
    files.check_inputs(
        [options.code, options.cover, options.message, options.costs], options.output
    )
    code = chosen_code(options)
    n, k = code.n, code.k
    decoder = _decoder(options, n)
    cover = files.read_bits(options.cover, "cover", n, options.hex)
    message = files.read_bits(options.message, "message", n - k, options.hex)
    stego = stgen.embed(code, cover, message, decoder)

    changes, least = d(cover, stego), bounds.least_mean_changes(n, k)
    efficiency, best = bounds.efficiency(n, k, changes), bounds.efficiency(n, k, least)
    figures = {
        "changes": changes,
        "efficiency": efficiency if changes else None,
        "least_mean_changes": float(least),
        "efficiency_bound": best,
    }
    _deliver(options, "stego", files.bits_text(stego, options.hex), figures)
    report = (
        f"{changes} changes for {n - k} message bits: efficiency {efficiency:.3f} bits per change "
        f"(bound: {float(least):.1f} changes on average, efficiency {best:.3f})"
    )
    if bounds.rate(n, k) > _HIGH_RATE and not isinstance(decoder, GuidedDecoder):
        report += f"; at rates above {_HIGH_RATE}, --decoder guided makes far fewer"
    files.report(report)


def extract(options: ExtractOptions) -> None:
    """Extract."""
    files.check_inputs([options.code, options.stego], options.output)
    code = chosen_code(options)
    message = stgen.extract(code, files.read_bits(options.stego, "stego", code.n, options.hex))
    _deliver(options, "message", files.bits_text(message, options.hex), {"length": len(message)})


def _decoder(options: EmbedOptions, n: int) -> stgen.Decoder:
    memory_limit = memory.parse_size(options.memory_limit)
    is_plain = options.costs is None and options.port is None and options.size_rule == 1
    name = options.decoder or ("fast" if is_plain else "guided")
    if name != "guided":
        for flag, value in ("--costs", options.costs), ("--port", options.port):
            if value is not None:
                raise ArgumentError(f"only --decoder guided takes {flag}")
        kind = FastListDecoder if name == "fast" else stgen.ListDecoder
        return kind(*list_parameters(options), memory_limit=memory_limit)
    if options.start_limit is not None or options.round_limit is not None:
        raise ArgumentError("the guided decoder has no --start-limit or --round-limit")
    costs = None if options.costs is None else files.read_costs(options.costs, n)
    port = chosen_port(options.port)
    return GuidedDecoder(options.list_size, costs, memory_limit=memory_limit, port=port)


def _deliver(options: BlockOptions, name: str, bits: str, figures: Mapping[str, object]) -> None:
    """The bits go to the output. With --json, standard output holds the JSON alone."""
    if not (options.json and files.is_standard_output(options.output)):
        files.write_bytes(options.output, bits.encode() + b"\n")
    if options.json:
        print_json({name: bits, **figures})
