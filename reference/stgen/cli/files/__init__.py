"""The command's input and output. A path of - is standard input or output."""

from stgen.cli.files.drafts import write_folder
from stgen.cli.files.reading import label, read_bytes, read_text
from stgen.cli.files.streams import is_closed_pipe, report, standard_streams
from stgen.cli.files.values import bits_text, read_bits, read_costs
from stgen.cli.files.writing import (
    check_not_replaced,
    check_output,
    is_standard_output,
    is_stream,
    write_bytes,
)

__all__ = [
    "bits_text",
    "check_not_replaced",
    "check_output",
    "is_closed_pipe",
    "is_standard_output",
    "is_stream",
    "label",
    "read_bits",
    "read_bytes",
    "read_costs",
    "read_text",
    "report",
    "standard_streams",
    "write_bytes",
    "write_folder",
]
