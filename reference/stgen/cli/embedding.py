"""`stgen embed` and `stgen extract`: bits in a cover of bits, with a named code or with none."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import stgen
from stgen import bounds, checks, memory
from stgen.bits import d, vector
from stgen.bounds import inverse_entropy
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
    chosen_seed,
    command,
    list_parameters,
    print_json,
    warn_of_costs,
)
from stgen.errors import ArgumentError
from stgen.extensions import FastListDecoder, GuidedDecoder, embed_bits, extract_bits
from stgen.limits import MAX_LENGTH


@dataclass(frozen=True)
class BlockOptions(CodeOptions):
    """What both subcommands take."""

    length: int | None
    output: str | None
    hex: bool


@dataclass(frozen=True)
class EmbedOptions(BlockOptions, ListOptions):
    """The arguments of `stgen embed`."""

    cover: str
    message: str
    decoder: str | None
    costs: str | None
    wet_cost: float | None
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
        "hide message bits in cover bits",
        "stgen embed --seed example --cover cover.bits --message message.bits -o stego.bits",
    )
    embed_parser.add_argument("--cover", required=True, metavar="FILE", help="n bits")
    embed_parser.add_argument("--message", required=True, metavar="FILE", help="at most n bits")
    embed_parser.add_argument(
        "--decoder",
        choices=["fast", "literal", "guided"],
        type=str.lower,
        help="for a named code: fast (the default) and literal are Algorithm 2; guided does better",
    )
    embed_parser.add_argument(
        "--costs", metavar="FILE", help="n costs of change, inf to forbid; uses the guided decoder"
    )
    embed_parser.add_argument("--wet-cost", type=float, metavar="COST", help="default 1e8")
    add_memory_option(embed_parser)
    add_port_option(embed_parser)
    extract_parser = command(
        add_parser,
        "extract",
        extract,
        ExtractOptions,
        "read the message bits from stego bits",
        "stgen extract --seed example --length 494 --stego stego.bits",
    )
    extract_parser.add_argument("--stego", required=True, metavar="FILE", help="n bits")
    for parser in embed_parser, extract_parser:
        parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
        parser.add_argument("--hex", action="store_true", help="bits are hex, not 0s and 1s")
        parser.add_argument("--length", type=int, metavar="M", help="the number of message bits")
        add_code_options(parser, without="give at most one; with none, any lengths will do")
    add_list_options(embed_parser)


def embed(options: EmbedOptions) -> None:
    """Embed, and report on standard error."""
    code, n, r = _code_and_lengths(options)
    decoder, memory_limit = _decoder_name(options), memory.parse_size(options.memory_limit)
    cover = files.read_bits(options.cover, "cover", n, options.hex)
    message = files.read_bits(options.message, "message", r, options.hex)
    n, r = len(cover), len(message)
    search: dict[str, Any] = {
        "costs": None if options.costs is None else files.read_costs(options.costs, n),
        "wet_cost": options.wet_cost,
        "port": chosen_port(options.port),
        "memory_limit": memory_limit,
    }
    if code is None:
        seed = chosen_seed(options)
        embedded = embed_bits(cover, message, seed, list_size=options.list_size, **search)
        stego = embedded.like(cover)
        warn_of_costs(embedded.wet_changes, embedded.cost_ratio if options.costs else 1)
    elif decoder == "guided":
        L = list_parameters(options)[0]
        stego = vector(stgen.embed(code, cover, message, GuidedDecoder(L, **search)))
    else:
        kind = FastListDecoder if decoder == "fast" else stgen.ListDecoder
        algorithm_2 = kind(*list_parameters(options), memory_limit=memory_limit)
        stego = vector(stgen.embed(code, cover, message, algorithm_2))

    changes, is_short = d(cover, stego), n <= MAX_LENGTH
    least = float(bounds.least_mean_changes(n, n - r) if is_short else n * inverse_entropy(r / n))
    efficiency = r / changes if changes else math.inf
    figures = {
        "changes": changes,
        "efficiency": efficiency if changes else None,
        "least_mean_changes": least,
        "efficiency_bound": r / least,
    }
    _deliver(options, "stego", files.bits_text(stego, options.hex), figures)
    report = (
        f"{changes} changes for {r} message bits: efficiency {efficiency:.3f} bits per change "
        f"(bound: {least:.1f} changes on average, efficiency {r / least:.3f})"
    )
    if 3 * r > 2 * n and decoder != "guided":
        report += "; at rates above 2/3, --decoder guided makes far fewer"
    files.report(report)


def extract(options: ExtractOptions) -> None:
    """Extract."""
    code, n, r = _code_and_lengths(options)
    if r is None:
        raise ArgumentError("give --length, the number of message bits, or name the sender's code")
    stego = files.read_bits(options.stego, "stego", n, options.hex)
    message = stgen.extract(code, stego) if code else extract_bits(stego, r, chosen_seed(options))
    _deliver(options, "message", files.bits_text(message, options.hex), {"length": len(message)})


def _code_and_lengths(
    options: BlockOptions,
) -> tuple[stgen.StaircaseCode | None, int | None, int | None]:
    """The code, and the lengths of the cover and the message, as far as the options give them."""
    r = None if options.length is None else checks.integer("--length", options.length, 1, math.inf)
    if not options.names_code:
        return None, None, r
    code = chosen_code(options)
    if r not in (None, code.n - code.k):
        raise ArgumentError(f"this code carries {code.n - code.k} bits; leave out --length")
    return code, code.n, code.n - code.k


def _decoder_name(options: EmbedOptions) -> str:
    """The decoder, which must take all the options that are given."""
    flags = {"--costs": options.costs, "--wet-cost": options.wet_cost, "--port": options.port}
    guided_only = [f"takes {flag}" for flag, value in flags.items() if value is not None]
    guided_only += ["works without a named code"] * (not options.names_code)
    name = options.decoder or ("guided" if guided_only or options.size_rule == 2 else "fast")
    if name != "guided" and guided_only:
        raise ArgumentError(f"only --decoder guided {guided_only[0]}")
    if name == "guided" and {options.start_limit, options.round_limit} != {None}:
        raise ArgumentError("the guided decoder has no --start-limit or --round-limit")
    return name


def _deliver(options: BlockOptions, name: str, bits: str, figures: Mapping[str, object]) -> None:
    """The bits go to the output. With --json, standard output holds the JSON alone."""
    if not (options.json and files.is_standard_output(options.output)):
        files.write_bytes(options.output, bits.encode() + b"\n")
    if options.json:
        print_json({name: bits, **figures})
