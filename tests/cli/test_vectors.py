import hashlib
import json
import os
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
    assert written.pop("vectors.schema.json") == (ROOT / "spec/vectors.schema.json").read_bytes()
    assert written == contents(ROOT / "spec/vectors") and manifest["release"] == stgen.__version__
    assert os.listdir() == ["new"]


def test_a_later_export_updates_the_folder_and_keeps_the_users_files(stgen_command):
    stgen_command("vectors -o v --part sizes2")
    Path("v/notes.json").write_text("{}")
    assert stgen_command("vectors -o v --part theorem1").status == 0
    cases = [case for path in Path("v").iterdir() for case in read_cases(path)]
    assert {c.id for c in cases} == {c.id for c in published_cases() if c.part == "theorem1"}
    assert Path("v/notes.json").exists()


@pytest.mark.parametrize("name", ["manifest.json", "size2.json"])
def test_a_file_that_no_export_wrote_is_not_replaced(stgen_command, name):
    Path(name).write_text("[1]")
    stgen_command("vectors -o .").assert_refused(name, "not from an earlier export")
    stgen_command(f"vectors -o {name}").assert_refused("Not a directory")
    assert contents(".") == {name: b"[1]"}


@pytest.mark.parametrize("folder", ["v", "new"])
def test_a_full_disk_changes_nothing(stgen_command, monkeypatch, folder):
    stgen_command("vectors -o v --part sizes2")
    before, write = contents("v"), Path.write_bytes

    def full(path, data):
        if path.name == "manifest.json":
            raise OSError(28, "No space left on device")
        write(path, data)

    monkeypatch.setattr(Path, "write_bytes", full)
    stgen_command(f"vectors -o {folder}").assert_refused("No space")
    assert contents("v") == before and os.listdir() == ["v"]
