"""Options that several subcommands share, and how they print."""

import json
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import stgen
from stgen import memory, tables
from stgen.checks import Shape, brief
from stgen.cli import files
from stgen.cli.arguments import Arguments, option
from stgen.errors import ArgumentError
from stgen.extensions import shape_for_size
from stgen.extensions.adapters import command_words
from stgen.extensions.hiding.keys import text_bytes
from stgen.limits import DEFAULT_MEMORY_LIMIT
from stgen.notation import bytes_from_hex, parse_shape

_CODE = "the code"
_SEED = "the seed, which a code file does not need"


@dataclass(frozen=True)
class Options(Arguments):
    """What nearly every subcommand takes."""

    json: bool = option(None, "print the result as JSON")


@dataclass(frozen=True)
class CodeOptions(Options):
    """The ways to name a code."""

    needed: ClassVar[tuple[str, ...]] = (_CODE,)
    preset: str | None = option("N-K", "a code of the paper; see `stgen presets`", one_of=_CODE)
    shape: str | None = option(None, "blocks k:n and runs, as in 14:1,1:1x493", one_of=_CODE)
    size: str | None = option("N:M", "N cover bits and M message bits", one_of=_CODE)
    code: str | None = option("FILE", "a code file from `stgen code`", one_of=_CODE, file="input")
    size_rule: int = option(
        None,
        "for --size; 2 serves any rate, and with any code makes guided the default decoder",
        choices=[1, 2],
        default=1,
    )
    seed: str | None = option("TEXT", "text, taken as UTF-8", one_of=_SEED)
    seed_hex: str | None = option("HEX", "any bytes", one_of=_SEED)

    def chosen_shape(self) -> Shape:
        """The shape that the options name."""
        if self.preset is not None:
            return tables.preset_shape(self.preset)
        if self.shape is not None:
            return parse_shape(self.shape)
        if self.code is not None:
            return stgen.code_from_json(files.read_text(self.code)).shape
        try:
            n, r = map(int, (self.size or "").split(":"))
        except ValueError:
            raise ArgumentError(f"--size takes N:M, as in 200:50, not {brief(self.size)}") from None
        return shape_for_size(n, r, version=self.size_rule)

    def chosen_code(self) -> stgen.StaircaseCode:
        """The code that the options name."""
        if self.code is None:
            return stgen.StaircaseCode.from_shape(self.chosen_shape(), self.chosen_seed())
        if self.seed is not None or self.seed_hex is not None:
            raise ArgumentError("a code file fixes the whole code; leave out the seed")
        return stgen.code_from_json(files.read_text(self.code))

    def chosen_seed(self) -> bytes:
        """The seed that the options give."""
        if self.seed is not None:
            return text_bytes("--seed", self.seed)
        if self.seed_hex is not None:
            return bytes_from_hex(self.seed_hex, "--seed-hex")
        raise ArgumentError("give --seed or --seed-hex; sender and receiver must use the same")


@dataclass(frozen=True)
class ListOptions(Options):
    """The parameters of Algorithm 2."""

    list_size: int | None = option("L", "default 256 for a named code")
    start_limit: int | None = option("W1", "w_1, default 2")
    round_limit: int | None = option("WB", "w_b, default 2")

    def list_parameters(self) -> tuple[int, int, int]:
        """L, w_1 and w_b, with their defaults."""
        default = stgen.ListDecoder()
        L = default.list_size if self.list_size is None else self.list_size
        w_1 = default.start_limit if self.start_limit is None else self.start_limit
        w_b = default.round_limit if self.round_limit is None else self.round_limit
        return L, w_1, w_b


def _usual_limit() -> str:
    """The default limit on memory. It leaves half of a `ulimit` for all else."""
    default = DEFAULT_MEMORY_LIMIT
    if sys.platform != "win32":
        import resource

        for kind in resource.RLIMIT_AS, resource.RLIMIT_DATA:
            cap, _ = resource.getrlimit(kind)
            if cap > 0:  # No cap reads as -1.
                default = min(default, cap // 2)
    return memory.size_text(default)


@dataclass(frozen=True)
class SearchOptions(Options):
    """Where and within which limits a sender searches."""

    wet_cost: float | None = option("COST", "avoid changes that cost this much; default 1e8")
    memory_limit: str = option("SIZE", "as in 500M; default %(default)s", default=_usual_limit)
    port: str | None = option("COMMAND", "an adapter that searches; see `stgen build-port`")

    def search(self) -> dict[str, Any]:
        """These options as the library's keyword arguments."""
        limit = memory.parse_size(self.memory_limit)
        port = None if self.port is None else command_words(self.port, "--port")
        return {"wet_cost": self.wet_cost, "memory_limit": limit, "port": port}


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
