"""demo, presets, code, estimate and help."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import stgen
from stgen import tables
from support import EXAMPLE

COMMANDS = [
    "demo",
    "presets",
    "code",
    "embed",
    "extract",
    "estimate",
    "conform",
    "adapter",
    "hide",
    "reveal",
    "capacity",
]


def test_help_and_version(stgen_command):
    assert stgen_command("--version").out == f"stgen {stgen.__version__}\n"
    for name in COMMANDS:
        assert name in stgen_command("--help").out
        assert "example:\n  stgen " in stgen_command(f"{name} --help").out


@pytest.mark.parametrize(("sentence", "blocks"), [("Hi", 1), ("żółć 雪 " * 7, 2)])
def test_demo(stgen_command, sentence, blocks):
    result = json.loads(stgen_command("demo --json", sentence).out)
    assert (result["extracted"], result["blocks"]) == (sentence, blocks)
    assert (
        result["least_mean_changes"] < result["changes"] < result["bit_replacement_changes"] * 0.6
    )
    text = stgen_command("demo", sentence).out
    assert f"Extracted {sentence!r}" in text and f"{result['changes']} changes" in text
    stgen_command("demo", "").assert_refused("1 to 10000 bytes")


def test_presets(stgen_command):
    rows = json.loads(stgen_command("presets --json").out)
    assert [row["name"] for row in rows] == list(tables.TABLE_2)
    assert [row["least_mean_changes"] for row in rows[:3]] == [171.58, 259.34, 109.56]
    assert len(stgen_command("presets").out.splitlines()) == 13


@pytest.mark.parametrize("form", ["", "--explicit"])
def test_a_code_is_exported_and_read_back(stgen_command, form):
    assert stgen_command(f"code --shape 4:2,1:2x2 --seed example {form} -o c.json").status == 0
    text = Path("c.json").read_text()
    assert stgen.code_from_json(text) == EXAMPLE and ("rows" in text) == bool(form)
    Path("c.json").write_text(text, encoding="utf-16", newline="\r\n")
    assert EXAMPLE.digest in stgen_command("code --code c.json").out
    rows = stgen_command("code --code c.json --matrix h").out.split()
    assert rows == [row.to01() for row in EXAMPLE.parity_check_matrix()]


def test_equal_looking_seeds_give_the_same_code(stgen_command):
    shown = [stgen_command("code --size 40:10 --seed", s).out for s in ("é", "e\u0301", "e")]
    assert shown[0] == shown[1] != shown[2]


def test_estimate(stgen_command):
    result = json.loads(
        stgen_command("estimate --preset 1001-507 --list-size 256 --trials 100 --json").out
    )
    assert result["r_alg"] == 111
    assert result["prediction"]["mean_changes"] == pytest.approx(117.5, abs=0.6)
    assert Fraction(result["list_sizes"][0]) == Fraction(1 + 15 + 105, 2)
    text = stgen_command("estimate --shape 4:2,1:2x2 --seed any --list-size 4 --lists").out
    assert "Theorem 1 (r_alg)  2 changes" in text and text.endswith("107/32\n")


def test_estimate_prints_huge_rationals_of_a_shape_that_cannot_be_decoded(stgen_command):
    done = stgen_command("estimate --shape 1:15000 --lists")
    assert done.status == 0 and "no V_v(j) reaches 1" in done.out
    assert "predicted mean     none: " in done.out and "step 1 would enumerate" in done.out
    assert len(done.out.rpartition("/")[2]) > 4500
