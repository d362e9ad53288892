import hashlib
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

import stgen
from stgen.conformance.cases import published_cases, read_cases
from support import ROOT


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_an_export_has_the_files_and_their_hashes(stgen_command):
    manifest = json.loads(stgen_command("vectors -o new/v --json").out)
    written = contents("new/v")
    assert json.loads(written.pop("manifest.json")) == manifest
    assert manifest["sha256"] == {
        n: hashlib.sha256(data).hexdigest() for n, data in written.items()
    }
    for name in "vectors.schema.json", "vectors.flags.md":
        assert written.pop(name) == (ROOT / "spec" / name).read_bytes()
    del written[".gitattributes"]
    assert written == contents(ROOT / "spec/vectors") and manifest["release"] == stgen.__version__
    assert os.listdir() == ["new"]


def test_a_later_export_updates_the_folder_and_keeps_the_users_files(stgen_command):
    stgen_command("vectors -o v --part sizes2")
    Path("v/notes.json").write_text("{}")
    assert stgen_command("vectors -o v --part theorem1").status == 0
    cases = [case for path in Path("v").glob("*.json") for case in read_cases(path)]
    assert {c.id for c in cases} == {c.id for c in published_cases() if c.part == "theorem1"}
    assert Path("v/notes.json").exists()


@pytest.mark.parametrize("name", ["manifest.json", "size2.json"])
def test_a_file_that_no_export_wrote_is_not_replaced(stgen_command, name):
    Path(name).write_text("[1]")
    stgen_command("vectors -o .").assert_refused(name, "not from an earlier export")
    stgen_command(f"vectors -o {name}").assert_refused(f"{name} is not a folder")
    assert contents(".") == {name: b"[1]"}


@pytest.mark.parametrize("folder", ["v", "new"])
def test_a_full_disk_changes_nothing(stgen_command, monkeypatch, folder):
    stgen_command("vectors -o v --part sizes2")
    before, room = contents("v"), iter(range(20))

    def full(_):
        if next(room, None) is None:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    stgen_command(f"vectors -o {folder}").assert_refused("No space")
    assert contents("v") == before and os.listdir() == ["v"]


@pytest.mark.skipif(not shutil.which("git"), reason="needs Git")
def test_the_hashes_hold_in_a_checkout_that_converts_line_ends(stgen_command):
    hashes = json.loads(stgen_command("vectors -o v --part sizes2 --json").out)["sha256"]
    Path("v/mine.txt").write_bytes(b"a\n")
    for line in "init", "add v", "checkout-index --all --prefix=copy/":
        git = ["git", "-c", "core.autocrlf=true", *line.split()]
        subprocess.run(git, check=True, capture_output=True)
    copies = contents("copy/v")
    assert {name: hashlib.sha256(copies[name]).hexdigest() for name in hashes} == hashes
    assert copies["mine.txt"] == b"a\r\n"


@pytest.mark.parametrize("part", ["sizes2", "theorem1"])  # The file is replaced, or removed.
@pytest.mark.parametrize("name", ["size2.json", ".gitattributes", "manifest.json"])
def test_an_edited_file_stops_a_later_export(stgen_command, name, part):
    stgen_command("vectors -o v --part sizes2")
    path = Path("v", name)
    path.write_bytes(path.read_bytes().replace(b"\n", b'\n"mine": 1,\n', 1))
    before = contents("v")
    stgen_command(f"vectors -o v --part {part}").assert_refused(name, "was edited")
    assert contents("v") == before


def test_converted_line_ends_are_no_edit_and_the_users_own_attributes_stay(stgen_command):
    Path("v").mkdir()
    Path("v/.gitattributes").write_bytes(b"* binary\n")
    assert "is yours" in stgen_command("vectors -o v --part sizes2").err
    before = contents("v")
    for name in before.keys() - {".gitattributes"}:
        Path("v", name).write_bytes(before[name].replace(b"\n", b"\r\n"))
    assert stgen_command("vectors -o v --part sizes2").status == 0
    assert contents("v") == before and before[".gitattributes"] == b"* binary\n"


@pytest.mark.parametrize("name", ["-", ""])
def test_an_export_needs_a_folder(stgen_command, name):
    stgen_command("vectors -o", name).assert_refused("name of a folder")
    assert os.listdir() == []
