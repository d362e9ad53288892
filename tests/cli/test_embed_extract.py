import dataclasses
import json
import os
import subprocess
from pathlib import Path

import pytest
from bitarray import bitarray

import stgen
from stgen.cli import dispatch
from stgen.extensions import embed_bits
from support import STGEN, not_on_windows, random_word

CODE = "--shape 4:2,1:2x2 --seed example"
EMBED = f"embed {CODE} --cover cover --message message"


@pytest.fixture
def run(stgen_command):
    """The command, beside the files of the specification's worked example."""
    Path("cover").write_text("101100111000\n")
    Path("message").write_text("110100\n")
    return stgen_command


def test_a_preset_round_trip_equals_the_library(run):
    y, m = random_word(1001), random_word(494)
    Path("cover").write_text(y.to01())
    Path("message").write_text(m.to01())
    done = run("embed --preset 1001-507 --seed example --cover cover --message message -o stego")
    stego = stgen.embed(stgen.StaircaseCode.from_preset("1001-507", b"example"), y, m)
    assert (done.status, done.out, Path("stego").read_text()) == (0, "", stego.to01() + "\n")
    changes = (y ^ stego).count()
    assert f"{changes} changes" in done.err and f"{494 / changes:.3f}" in done.err
    assert "bound: 109.6" in done.err
    assert run("extract --preset 1001-507 --seed example --stego stego").out == m.to01() + "\n"


@pytest.mark.parametrize("decoder", ["fast", "literal", "guided"])
def test_decoders(run, decoder):
    assert run(f"{EMBED} --decoder {decoder}").out == "101110111000\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize(
    "text",
    ["1011\r\n\r\n1011\r1000", '"1","0",1,1; 1,0,1,1,\t1,0,0,0,\n', " 1011\xa01011 1000\x1a"],
)
def test_bit_files_as_people_save_them(run, text, encoding):
    assert run(f"extract {CODE} --stego -", stdin=text.encode(encoding)).out == "110100\n"


def test_hex_and_json(run):
    Path("cover").write_text("0xB3, 0x80\r\n")
    done = run(f"embed {CODE} --cover cover --message - --hex --json -o stego", stdin=b"D0")
    assert json.loads(done.out).items() >= {"stego": "bb80", "changes": 1, "efficiency": 6}.items()
    done = run("extract --shape 4:2,1:2x2 --seed-hex 6578616d706c65 --stego stego --hex --json")
    assert json.loads(done.out) == {"message": "d0", "length": 6}


def test_no_changes_is_still_strict_json(run):
    Path("message").write_text("111000")
    assert json.loads(run(f"{EMBED} --json").out)["efficiency"] is None


@pytest.mark.parametrize(
    "text", ["1 1 1 1 inf 1 1 1 1 1 1 1", '"1";1.0;1e0;1\r\n\r\nINF,1,1,1\n1\t1 1 1\n']
)
def test_costs(run, text):
    Path("costs").write_text(text, encoding="utf-16")
    assert bitarray(run(f"{EMBED} --costs costs").out) == bitarray("101100 110100")


def test_bad_costs(run):
    for text, causes, status in [
        ("1\n2\nnan", ["line 3", "'nan'"], 2),
        ("1 -2", ["'-2'"], 2),
        ("1e999", ["'1e999'"], 2),
        ("0,5;1,5", ["point"], 2),
        ("0,5\n" * 6, ["point"], 2),
        ("1 1", ["expected 12", "got 2"], 2),
        ("inf " * 12, ["forbidden"], 1),
    ]:
        Path("costs").write_text(text)
        run(f"{EMBED} --costs costs -o stego").assert_refused(*causes, status=status)
    assert not Path("stego").exists()


@pytest.mark.parametrize(
    ("line", "stdin", "cause"),
    [
        (f"extract {CODE} --stego -", b"1011", "expected 12 bits, got 4"),
        (f"extract {CODE} --stego -", b"", "expected 12 bits, got 0"),
        (f"extract {CODE} --stego -", b"1011\nbb80", "line 2: 'bb80' is not 0 or 1; for hex"),
        (f"extract {CODE} --stego -", b"1011_10111000", "'1011_10111000' is not 0 or 1"),
        (f"extract {CODE} --stego -", b"\x89PNG", "not UTF-8 or UTF-16 text"),
        (f"extract {CODE} --stego - --hex", b"bb81", "unused bits"),
        (f"extract {CODE} --stego - --hex", b"bb", "expected 4 hex digits for 12 bits, got 2"),
        (f"extract {CODE} --stego missing", b"", "missing: No such file"),
        (f"extract {CODE} --stego .", b"", "directory"),
        pytest.param(
            f"extract {CODE} --stego /dev/zero",
            b"",
            "the limit is",
            marks=not_on_windows("reads an endless device"),
        ),
        (f"embed {CODE} --cover - --message -", b"", "only one input"),
        (f"{EMBED} -o cover", b"", "also an input"),
        (f"{EMBED} -o no/stego", b"", "no such folder"),
        (f"{EMBED} -o .", b"", "is a folder"),
        (f"{EMBED} --list-size 0", b"", "at least 1"),
        (f"{EMBED} --list-size 9999999999", b"", "limit of 1048576"),
        (f"{EMBED} --list-size many", b"", "invalid int"),
        (f"{EMBED} --memory-limit 1K", b"", "memory limit of 1 KiB"),
        (f"{EMBED} --memory-limit 1K --decoder literal", b"", "memory limit of 1 KiB"),
        (f"{EMBED} --memory-limit 1K --decoder guided", b"", "memory limit of 1 KiB"),
        (f"{EMBED} --memory-limit much", b"", "'much' is no size"),
        (f"{EMBED} --decoder fast --costs cover", b"", "only --decoder guided"),
        (f"{EMBED} --decoder guided --round-limit 1", b"", "has no --start-limit"),
        ("extract --preset 1001 --seed a --stego cover", b"", "1000-343, 1501-509"),
        ("extract --preset 1001-507 --stego cover", b"", "give --seed"),
        ("extract --code cover --seed a --stego cover", b"", "leave out the seed"),
        ("extract --code message --stego cover", b"", "bad code file"),
        ("extract --shape 1:1x99999999999 --seed a --stego cover", b"", "16384"),
        ("extract --size 12 --seed a --stego cover", b"", "N:M"),
        ("extract --size 12:11 --seed a --stego cover", b"", "1 to 9 message bits"),
        ("", b"", "COMMAND"),
    ],
)
def test_bad_input(run, line, stdin, cause):
    run(line, stdin=stdin).assert_refused(cause)
    assert Path("cover").read_text() == "101100111000\n"


def test_a_failed_write_keeps_the_old_file_and_leaves_no_draft(run, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    Path("stego").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    run(f"{EMBED} -o stego").assert_refused("stego: No space left")
    assert (
        sorted(os.listdir()) == ["cover", "message", "stego"] and Path("stego").read_text() == "old"
    )


@not_on_windows("uses a symbolic link and POSIX permissions")
def test_an_output_keeps_its_link_and_its_permissions(run):
    Path("real").touch(0o600)
    Path("link").symlink_to("real")
    assert run(f"{EMBED} -o link").status == 0
    assert Path("link").is_symlink() and Path("real").read_text() == "101110111000\n"
    assert Path("real").stat().st_mode & 0o777 == 0o600


def test_a_closed_pipe_gives_no_traceback():
    command = [*STGEN, "code", "--preset", "1001-507", "--seed", "a", "--matrix", "G"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.parametrize(("n", "m"), [(256, 230), (8, 8), (17_000, 5)])
def test_with_no_code_named_any_lengths_will_do(run, n, m):
    y, message = random_word(n), random_word(m, 1)
    Path("cover").write_text(y.to01()), Path("message").write_text(message.to01())
    done = run("embed --seed s --cover cover --message message -o stego --json --list-size 4")
    stego = embed_bits(y, message, b"s", list_size=4)
    assert Path("stego").read_text().strip() == stego.like(y).to01()
    assert json.loads(done.out)["changes"] == stego.changes
    assert run(f"extract --seed s --length {m} --stego stego").out == message.to01() + "\n"


def test_with_no_code_named_hex_costs_and_refusals(run):
    bare = "embed --seed s --cover cover --message message"
    run(f"{bare} --decoder fast").assert_refused("only --decoder guided works without")
    run(f"{bare} --length 7").assert_refused("expected 7 bits, got 6")
    run(f"{EMBED} --length 7").assert_refused("this code carries 6 bits")
    run("extract --seed s --stego cover").assert_refused("give --length")
    run("extract --seed s --stego cover --length 13").assert_refused("carry at most 12, not 13")
    Path("cover").write_text("b38"), Path("message").write_text("d0")
    run(f"{bare} --hex").assert_refused("whole bytes are needed", "--length")
    Path("cover").write_text("b380"), Path("costs").write_text("1 " + "9 " * 15)
    done = run(f"{bare} --hex --length 6 --costs costs --wet-cost 9 -o stego")
    assert "have a wet cost" in done.err
    assert run("extract --seed s --stego stego --hex --length 6").out == "d0\n"


def test_version_2_of_the_size_rule_takes_the_guided_decoder(run):
    Path("message").write_text("1" * 11)
    size = "--size 12:11 --seed s"
    run(f"embed {size} --cover cover --message message").assert_refused("--size-rule 2")
    run(f"embed {size} --size-rule 2 --cover cover --message message -o stego")
    assert run(f"extract {size} --size-rule 2 --stego stego").out == "1" * 11 + "\n"


@pytest.mark.parametrize("code", ["", "--size 40:16"])
def test_wet_changes_are_reported_whether_or_not_a_code_is_named(run, code):
    costs = [1e10] * 30 + [1] * 10
    Path("cover").write_text("0" * 40), Path("message").write_text("1011001110001111")
    Path("costs").write_text(" ".join(map(str, costs)))
    done = run(f"embed {code} --seed s --cover cover --message message --costs costs --json")
    figures = json.loads(done.out)
    paid = [costs[i] for i in bitarray(figures["stego"]).search(1)]
    assert (figures["cost"], figures["wet_changes"]) == (sum(paid), paid.count(1e10))
    assert f"warning: {paid.count(1e10)} of the changes have a wet cost" in done.err


def test_the_help_says_that_size_rule_2_picks_the_decoder(run):
    assert "makes guided the default decoder" in " ".join(run("embed --help").out.split())
    assert run(f"{EMBED} --size-rule 2").out == run(f"{EMBED} --decoder guided").out
    run(f"{EMBED} --size-rule 2 --round-limit 1").assert_refused("the guided decoder has no")


def test_every_argument_that_names_a_file_says_whether_it_is_read_or_written():
    modules = dispatch.codes, dispatch.embedding, dispatch.hiding, dispatch.conform
    values = [
        value for module in (*modules, dispatch.build_port) for value in vars(module).values()
    ]
    commands = [value for value in values if isinstance(value, dispatch.Subcommand)]
    declared = [f.metadata["declaration"] for c in commands for f in dataclasses.fields(c.options)]
    roles = [each.file for each in declared if each.keywords["metavar"] in ("FILE", "IMAGE")]
    assert len(roles) > 15 and set(roles) == {"input", "output"}
