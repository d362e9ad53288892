"""`stgen presets` and `stgen code`."""

from dataclasses import dataclass

import stgen
from stgen import bounds, tables
from stgen.bits import Matrix
from stgen.checks import Shape
from stgen.cli import files
from stgen.cli.arguments import command, option
from stgen.cli.options import CodeOptions, Options, print_json, print_rows
from stgen.construction import n_and_k
from stgen.errors import ArgumentError
from stgen.notation import shape_text


@dataclass(frozen=True)
class ExportOptions(CodeOptions):
    """The arguments of `stgen code`."""

    matrix: str | None = option(None, "its rows", choices=[*"GHP"], type=str.upper, one_of="print")
    explicit: bool = option(None, "a code file with P instead of the seed", one_of="print")
    output: str | None = option(
        "FILE", "write the code file or the matrix", "-o", "--output", file="output"
    )


def describe(shape: Shape) -> dict[str, int | float | str]:
    """The figures that follow from a shape."""
    n, k = n_and_k(shape)
    return {
        "n": n,
        "k": k,
        "message_bits": n - k,
        "rate": round(float(bounds.rate(n, k)), 4),
        "least_mean_changes": round(float(bounds.least_mean_changes(n, k)), 2),
        "shape": shape_text(shape),
    }


@command("list the twelve codes of the paper", "stgen presets")
def presets(options: Options) -> None:
    rows = [{"name": name} | describe(shape) for name, shape in tables.TABLE_2.items()]
    if options.json:
        print_json(rows)
        return
    print("preset     cover bits  message bits   rate  least mean changes  shape")
    line = "{name:10} {n:10} {message_bits:13} {rate:6.3f} {least_mean_changes:19.2f}  {shape}"
    for row in rows:
        print(line.format_map(row))


@command(
    "show a code, print its matrices or export it",
    "stgen code --preset 1001-507 --seed example -o code.json",
)
def code(options: ExportOptions) -> None:
    chosen = options.chosen_code()
    if options.matrix:
        if options.json:
            raise ArgumentError("--matrix prints plain rows; for JSON, use --explicit")
        text = "".join(row.to01() + "\n" for row in _matrix(chosen, options.matrix))
        files.write_bytes(options.output, text.encode())
    elif options.output is not None or options.json or options.explicit:
        text = stgen.code_to_json(chosen, explicit=options.explicit)
        files.write_bytes(options.output, text.encode())
    else:
        figures = describe(chosen.shape) | {"digest": chosen.digest}
        print_rows({name.replace("_", " "): value for name, value in figures.items()})


def _matrix(chosen: stgen.StaircaseCode, name: str) -> Matrix:
    if name == "G":
        return chosen.generator_matrix()
    return chosen.parity_check_matrix() if name == "H" else chosen.P
