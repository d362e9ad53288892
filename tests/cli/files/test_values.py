"""Bits and costs, as tools write them."""

import io
import json
import math

import numpy as np
import pytest
from bitarray import bitarray

from stgen.cli.files.values import parse_bits, parse_costs, parse_hex
from support import refused

BITS = [1, 0, 1, 1, 0, 0, 1, 1, 1, 0, 0, 0]
COSTS = [math.inf, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 0.0, 3000.0]


def savetxt(array, **options):
    file = io.StringIO()
    np.savetxt(file, array, **options)
    return file.getvalue()


def column(title, array, end="\n"):
    return end.join([title, *map(str, array), ""])


WRITERS = {
    "savetxt": savetxt,
    "savetxt grid": lambda a: savetxt(a.reshape(3, 4), delimiter=","),
    "savetxt header": lambda a: savetxt(a, header="12 of 1... [\n#N/A is 0,5", footer="1"),
    "savetxt title": lambda a: savetxt(a, header="value", comments=""),
    "list": lambda a: str(a.tolist()),
    "tuple": lambda a: str(tuple(a.tolist())),
    "list of scalars": lambda a: str(list(a)),
    "list of strings": lambda a: str([str(value) for value in a]),
    "printed array": str,
    "printed grid": lambda a: str(a.reshape(2, 2, 3)),
    "repr": lambda a: repr(a.reshape(6, 2)),
    "json": lambda a: json.dumps(a.tolist(), indent=2),
    "compact json": lambda a: json.dumps(a.reshape(6, 2).tolist(), separators=(",", ":")),
    "csv": lambda a: column("cost", a),
    "quoted title": lambda a: column('"Größe, per bit [1]"', a, "\r\n"),
    "spreadsheet": lambda a: "sep=;\r" + column("Run 7;;\r;;\rvalue", a, ";;\r"),
}


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
def test_what_tools_write(write):
    for dtype in int, np.uint8, float, np.float32, bool:
        assert parse_bits(write(np.array(BITS, dtype)), "f", 12).tolist() == BITS
    for dtype in float, np.float32:
        assert parse_costs(write(np.array(COSTS, dtype)), "f", 12) == COSTS
    assert parse_costs(write(np.arange(12)), "f", 12) == list(range(12))


def test_strings_of_bits_and_hex():
    for text in repr(bitarray(BITS)), '["1011", "00111000"]', "cover\n1011\n00111000 # end":
        assert parse_bits(text, "f", 12).tolist() == BITS
    for text in "['0xb3', '0x80']", "[0xB3, 0x80]", '["b3", "80"]', "hex\nb3\n80", "# 1\nb3\n80":
        assert parse_hex(text, "f", 12).tolist() == BITS


@pytest.mark.parametrize("parse", [parse_bits, parse_hex, parse_costs])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (str(np.ones(1001, int)), "line 1: the array is incomplete"),
        (repr(np.ones((50, 50))), "line 1: the array is incomplete"),
        ("[1, 0, 1", "incomplete, as its brackets do not match"),
        ("[1] 1 0 1", "'1' stands outside the brackets"),
        ('{"bits": [1, 0]}', "give the list of values alone"),
        (",value\n0,1\n1,0\n", "line 2: more than one column under the title 'value'"),
        ("1\r\n#DIV/0!\r\n0", "line 2: #DIV/0! is a spreadsheet's error"),
        ("NaN\n1\n0\n1\n1", "line 1: 'NaN' is not"),
        ("title\n\n1\n-1", "line 4: '-1' is not"),
    ],
)
def test_what_is_incomplete_or_ambiguous_is_refused(parse, text, cause):
    with refused("encoding", cause):
        parse(text, "f", 4)


@pytest.mark.parametrize(
    ("parse", "text", "kind", "cause"),
    [
        (parse_bits, "[10, 11]", "encoding", "'10' is ambiguous"),
        (parse_bits, "1.0 10 0.0", "encoding", "'10' is ambiguous"),
        (parse_bits, "1 0 1 0.5", "encoding", "'0.5' is not 0 or 1"),
        (parse_bits, "1 0 1 1.0000000000000000001", "encoding", "is not 0 or 1"),
        (parse_bits, "1 0 1 1e1", "encoding", "'1e1' is not 0 or 1"),
        (parse_bits, "1" * 99 + "l" + "0" * 99, "encoding", "its character 100 is 'l'"),
        (parse_bits, "b0", "encoding", "pass --hex"),
        (parse_bits, "0\n1\n0\n1\n1\n", "length", "got 5; if the first line is a title"),
        (parse_bits, "O\n1\n0\n1\n", "length", "got 3 under the title 'O'"),
        (parse_hex, "[80]", "encoding", "may be decimal"),
        (parse_costs, "# v1.0\n0,5\n1,5\n", "encoding", "'0,5' is ambiguous"),
        (parse_costs, "cost\n0,5\n1,5\n", "encoding", "point in decimals"),
    ],
)
def test_a_refusal_names_its_cause(parse, text, kind, cause):
    with refused(kind, cause):
        parse(text, "f", 4)


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (parse_bits, "O110\n1010\n0011", "line 1: character 1 of 'O110' is 'O'"),
        (parse_bits, "bit\n\nl\n0\n1", "line 3: character 1 of 'l' is 'l'"),
        (parse_bits, "x110\n1010", "character 1 of 'x110' is 'x'"),
        (parse_bits, "bits: 0110\n1010", "line 1: 'bits: 0110' has both a label and values"),
        (parse_bits, "m=1\n0", "both a label and values"),
        (parse_bits, "bits 0110\n1010", "both a label and values"),
        (parse_hex, "a1b2O3d4\nffee", "line 1: character 5 of 'a1b2O3d4' is 'O'"),
        (parse_hex, "hex: a1b2\nffee", "both a label and values"),
        (parse_bits, "1,0,,1", "line 1: cell 3 is empty"),
        (parse_bits, "[1, 0, , 1]", "cell 3 is empty"),
        (parse_bits, "1;0;1\r\n\r\n;1;1\r\n", "line 3: cell 1 is empty"),
        (parse_bits, "1\t0\t1\n1\t\t1\n", "line 2: cell 2 is empty"),
        (parse_bits, '"1","","0"', "cell 2 is empty"),
        (parse_bits, 'bit\n1.0\n""\n0.0\n', "line 3: cell 1 is empty"),
        (parse_bits, "bit\ninf\n0\n1", "line 2: 'inf' is not 0 or 1"),
        (parse_hex, "b3,,80", "cell 2 is empty"),
    ],
)
def test_with_no_length_a_typo_or_an_empty_cell_is_refused(parse, text, cause):
    with refused("encoding", cause):
        parse(text, "f", None)


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
def test_with_no_length_what_tools_write_is_still_read(write):
    for dtype in int, float, bool:
        assert parse_bits(write(np.array(BITS, dtype)), "f", None).tolist() == BITS


@pytest.mark.parametrize(
    "text", ["1,0,\n\n1,1,,\n", ",1,0\n,,\n,1,1\n", "1,,0\n1,,1", "\t10\n11\t\n", "1, 0, 1, 1,"]
)
def test_separators_that_lose_nothing_stay_harmless(text):
    assert parse_bits(text, "f", None).to01() == "1011"


@pytest.mark.parametrize("title", ["bit", "V1", "x", "col1", "Run 10", "data", "code", "label:"])
def test_a_true_title_is_skipped_and_named(title, capsys):
    assert parse_bits(f"{title}\n10\n11", "f", None).to01() == "1011"
    assert parse_hex(f"{title}\nb3", "f", None).to01() == "10110011"
    assert capsys.readouterr().err == f"f, line 1: skipped the title {title!r}\n" * 2


def test_an_empty_cell_between_two_titles_is_no_missing_value():
    assert parse_bits('Report\n""\nbit\n1\n0\n', "f", None).to01() == "10"


def test_every_kind_of_white_space_separates_values():
    for space in filter(str.isspace, map(chr, range(0x10000))):
        assert parse_bits(f"1.0{space}0.0", "f", None).tolist() == [1, 0]
