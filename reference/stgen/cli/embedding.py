"""`stgen embed` and `stgen extract`: bits in a cover of bits, with a named code or with none."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from bitarray import bitarray

import stgen
from stgen import bounds, checks
from stgen.bits import vector
from stgen.cli import files
from stgen.cli.arguments import command, option
from stgen.cli.options import CodeOptions, ListOptions, SearchOptions, print_json, warn_of_costs
from stgen.errors import ArgumentError
from stgen.extensions import Embedded, FastListDecoder, GuidedDecoder, embed_bits, extract_bits
from stgen.extensions.hiding.cover import BitCover
from stgen.extensions.hiding.sender import apply_and_report
from stgen.extensions.hiding.survey import survey_bits
from stgen.limits import MAX_LENGTH

_DECODERS: dict[str, Any] = {"choices": ["fast", "literal", "guided"], "type": str.lower}


@dataclass(frozen=True)
class BlockOptions(CodeOptions):
    """What both subcommands take. With no code named, they use binary embedding."""

    needed: ClassVar[tuple[str, ...]] = ()
    length: int | None = option("M", "the number of message bits, if no code is named")
    output: str | None = option("FILE", "default: standard output", "-o", "--output", file="output")
    hex: bool = option(None, "bits are hex, not 0s and 1s")

    @property
    def names_code(self) -> bool:
        """Is one of the four ways to name a code given?"""
        return {self.preset, self.shape, self.size, self.code} != {None}


@dataclass(frozen=True)
class EmbedOptions(SearchOptions, ListOptions, BlockOptions):
    """The arguments of `stgen embed`."""

    cover: str = option("FILE", "n bits", file="input")
    message: str = option(
        "FILE", "as many bits as the code carries, or up to n if none is named", file="input"
    )
    decoder: str | None = option(None, "for a named code; default fast", **_DECODERS)
    costs: str | None = option(
        "FILE", "n costs of change, inf to forbid; uses the guided decoder", file="input"
    )


@dataclass(frozen=True)
class ExtractOptions(BlockOptions):
    """The arguments of `stgen extract`."""

    stego: str = option("FILE", "n bits", file="input")


@command("hide bits in a cover of bits", "stgen embed --seed s --cover c.bits --message m.bits")
def embed(options: EmbedOptions) -> None:
    code, n, r = _code_and_lengths(options)
    decoder = _decoder_name(options)
    search = options.search()
    cover = files.read_bits(options.cover, "cover", n, options.hex)
    message = files.read_bits(options.message, "message", r, options.hex)
    costs = None if options.costs is None else files.read_costs(options.costs, len(cover))
    if code is None:
        seed = options.chosen_seed()
        result = embed_bits(
            cover, message, seed, costs=costs, list_size=options.list_size, **search
        )
    else:
        stego = stgen.embed(code, cover, message, _decoder(decoder, options, costs, search))
        result = _with_its_costs(cover, stego, len(message), costs, options.wet_cost)
    warn_of_costs(result.wet_changes, 1 if costs is None else result.cost_ratio)
    _deliver_stego(options, result, len(message), decoder)


def _decoder(
    name: str, options: EmbedOptions, costs: list[float] | None, search: Mapping[str, Any]
) -> stgen.Decoder[stgen.StaircaseCode]:
    L, w_1, w_b = options.list_parameters()
    if name == "guided":
        return GuidedDecoder(L, costs, **search)
    kind = FastListDecoder if name == "fast" else stgen.ListDecoder
    return kind(L, w_1, w_b, memory_limit=search["memory_limit"])


def _with_its_costs(
    cover: bitarray, stego: bitarray, r: int, costs: list[float] | None, wet_cost: float | None
) -> Embedded:
    """The report that `embed_bits` would give for this stego."""
    bits = BitCover(cover, costs, wet_cost)
    changed = list((cover ^ stego).search(1))
    return apply_and_report(bits, survey_bits(bits, r), raised=changed, lowered=[])


def _deliver_stego(options: EmbedOptions, result: Embedded, r: int, decoder: str) -> None:
    """Write the stego, and compare its changes with the bound."""
    n = len(result.samples)
    if n <= MAX_LENGTH:
        least = float(bounds.least_mean_changes(n, n - r))
    else:
        least = n * bounds.inverse_entropy(r / n)
    changes = result.changes
    efficiency = r / changes if changes else math.inf
    figures = {
        "changes": changes,
        "efficiency": efficiency if changes else None,
        "least_mean_changes": least,
        "efficiency_bound": r / least,
        "cost": result.cost if math.isfinite(result.cost) else None,
        "wet_changes": result.wet_changes,
    }
    _deliver(options, "stego", files.bits_text(vector(result.samples), options.hex), figures)
    report = (
        f"{changes} changes for {r} message bits: efficiency {efficiency:.3f} bits per change "
        f"(bound: {least:.1f} changes on average, efficiency {r / least:.3f})"
    )
    if 3 * r > 2 * n and decoder != "guided":
        report += "; at rates above 2/3, --decoder guided makes far fewer"
    files.report(report)


@command("read hidden bits", "stgen extract --seed s --length 494 --stego stego.bits")
def extract(options: ExtractOptions) -> None:
    code, n, r = _code_and_lengths(options)
    if r is None:
        raise ArgumentError("give --length, the number of message bits, or name the sender's code")
    stego = files.read_bits(options.stego, "stego", n, options.hex)
    if code is None:
        message = extract_bits(stego, r, options.chosen_seed())
    else:
        message = stgen.extract(code, stego)
    _deliver(options, "message", files.bits_text(message, options.hex), {"length": len(message)})


def _code_and_lengths(
    options: BlockOptions,
) -> tuple[stgen.StaircaseCode | None, int | None, int | None]:
    """The code, and the lengths of the cover and the message, as far as the options give them."""
    r = None if options.length is None else checks.integer("--length", options.length, 1, math.inf)
    if not options.names_code:
        return None, None, r
    code = options.chosen_code()
    if r not in (None, code.n - code.k):
        raise ArgumentError(f"this code carries {code.n - code.k} bits; leave out --length")
    return code, code.n, code.n - code.k


def _decoder_name(options: EmbedOptions) -> str:
    """The decoder, which must take all the options that are given."""
    flags = {"--costs": options.costs, "--wet-cost": options.wet_cost, "--port": options.port}
    guided_only = [f"takes {flag}" for flag, value in flags.items() if value is not None]
    if not options.names_code:
        guided_only.append("works without a named code")
    default = "guided" if guided_only or options.size_rule == 2 else "fast"
    name = options.decoder or default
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
