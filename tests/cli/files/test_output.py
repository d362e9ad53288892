"""Streams, devices and replaced files."""

import errno
import json
import os
import shlex
import stat
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from stgen.cli import files
from support import STGEN

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's files and devices")

EMBED = "embed --shape 4:2,1:2x2 --seed example --cover cover --message message"
STEGO = "101110111000\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("cover").write_text("101100111000")
    Path("message").write_text("110100")


def shell(line):
    command = f"{shlex.join(STGEN)} {line}"
    done = subprocess.run(command, shell=True, capture_output=True, text=True)
    return done.returncode, done.stdout, done.stderr


@linux_only
@pytest.mark.parametrize("redirection", ["/dev/stdout >>", "/dev/stderr 2>>"])
def test_a_redirected_stream_keeps_what_it_held(redirection):
    Path("log").write_text("before\n")
    assert shell(f"{EMBED} -o {redirection} log")[0] == 0
    assert Path("log").read_text().startswith("before\n" + STEGO)


@linux_only
@pytest.mark.parametrize("name", ["/dev/fd/{}", "/proc/self/fd/{}", "link"])
def test_a_descriptor_is_written_where_it_stands_even_if_its_file_is_deleted(name):
    with open("log", "w+b", buffering=0) as log:
        os.symlink(f"/dev/fd/{log.fileno()}", "link")
        os.remove("log")
        log.write(b"a")
        files.write_bytes(name.format(log.fileno()), b"b", overwrite=False)
        log.write(b"c")
        assert os.pread(log.fileno(), 9, 0) == b"abc"
    assert sorted(os.listdir()) == ["cover", "link", "message"]


@linux_only
def test_the_stream_of_another_process_is_added_to():
    Path("log").write_text("a")
    with open("log", "a") as log, subprocess.Popen("cat", stdin=subprocess.PIPE, stdout=log) as cat:
        files.write_bytes(f"/proc/{cat.pid}/fd/1", b"b")
    assert Path("log").read_text() == "ab"


@linux_only
def test_a_named_pipe_stays_a_pipe():
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        files.write_bytes("pipe", b"data", overwrite=False)
        assert reader.read() == b"data" and Path("pipe").is_fifo()


@linux_only
def test_json_stands_alone_on_standard_output_by_any_name(stgen_command):
    assert json.loads(stgen_command(f"{EMBED} --json -o /dev/stdout").out)["changes"] == 1


@linux_only
def test_a_loop_of_links_is_refused(stgen_command):
    os.symlink("loop", "loop")
    stgen_command(f"{EMBED} -o loop").assert_refused("loop: Too many levels")


@linux_only
@pytest.mark.parametrize("may_give_away", [True, False])
def test_a_replaced_file_keeps_its_access_but_not_its_date(may_give_away, monkeypatch):
    def forbidden(*_):
        raise PermissionError

    Path("out").touch()
    if not may_give_away:
        monkeypatch.setattr(os, "chown", forbidden)
    elif os.geteuid() == 0:
        os.chown("out", 1234, 5678)
    os.chmod("out", 0o2754)
    os.utime("out", (0, 0))
    old = os.stat("out")
    files.write_bytes("out", b"new")
    new = os.stat("out")
    assert (new.st_mode, new.st_uid, new.st_gid) == (old.st_mode, old.st_uid, old.st_gid)
    assert new.st_mtime > 0 and Path("out").read_bytes() == b"new"


def test_a_new_file_has_the_usual_permissions():
    files.write_bytes("out", b"")
    assert stat.S_IMODE(os.stat("out").st_mode) == stat.S_IMODE(os.stat("cover").st_mode)


@linux_only
@pytest.mark.parametrize(
    ("line", "outcome"),
    [
        (f"{EMBED} >&-", (2, "", "stgen: standard output is closed\n")),
        ("presets >&-", (2, "", "stgen: standard output is closed\n")),
        ("presets >/dev/full", (2, "", "stgen: No space left on device\n")),
        ("code --code - <&-", (2, "", "stgen: standard input is closed\n")),
        (f"{EMBED} 2>&-", (0, STEGO, "")),
        (f"{EMBED} 2>/dev/full", (0, STEGO, "")),
        (f"{EMBED} -o /dev/stderr 2>&-", (2, "", "")),
        (f"{EMBED} -o out <&- >&- 2>&- && cat out", (0, STEGO, "")),
    ],
)
def test_closed_and_full_streams(line, outcome):
    assert shell(line) == outcome


@linux_only
@pytest.mark.parametrize(
    "output", ["/proc/out", "/dev/full", "/dev/fd/999", "read-only", "astray", "x" * 300, "no/out"]
)
@pytest.mark.parametrize(
    "line",
    [
        "code --code absent",
        "embed --code absent --cover absent --message absent",
        "extract --code absent --stego absent",
        "hide absent --message m --key k",
        "reveal absent --key k",
    ],
)
def test_an_output_that_cannot_be_written_is_refused_before_any_input(stgen_command, line, output):
    with open("cover") as file:
        os.symlink(f"/dev/fd/{file.fileno()}", "read-only")
        os.symlink("no/out", "astray")
        stgen_command(f"{line} -o {output}").assert_refused(f"stgen: {output.removesuffix('/out')}")
    assert sorted(os.listdir()) == ["astray", "cover", "message", "read-only"]


@linux_only
@pytest.mark.parametrize(
    "line", ["estimate --code absent", "hide absent --message m --key k -o s.png --json"]
)
def test_so_is_standard_output(line):
    assert shell(f"{line} >/dev/full") == (2, "", "stgen: No space left on device\n")


@linux_only
def test_the_check_changes_nothing_and_waits_for_no_reader():
    os.mkfifo("pipe")
    for name in "cover", "new", "pipe":
        files.check_output(name)
    assert sorted(os.listdir()) == ["cover", "message", "pipe"]
    assert Path("cover").read_text() == "101100111000"


@linux_only
@pytest.mark.parametrize("name", ["kept", "symbolic", "hard"])
@pytest.mark.parametrize(
    "line",
    [
        "conform --known-failures kept --junit {} -- true",
        "conform --junit {} -- ./kept",
        "conform --junit {} -- kept",
        "conform --junit {} -- sh kept",
        EMBED + " --port ./kept -o {}",
        EMBED + " --costs kept -o {}",
        "hide c.png --message m --key k --port kept --force -o {}",
        "hide c.png --message-file kept --key k --force -o {}",
        "reveal kept --key k --force -o {}",
        "code --code kept -o {}",
        "build-port -o {}",
    ],
)
def test_no_output_replaces_an_input_under_any_name(stgen_command, monkeypatch, line, name):
    Path("kept").write_text("#!/bin/sh\n"), os.chmod("kept", 0o755)
    os.symlink("kept", "symbolic"), os.link("kept", "hard")
    monkeypatch.setenv("PATH", os.getcwd()), monkeypatch.setenv("CC", "kept")
    stgen_command(line.format(name)).assert_refused("also an input")
    assert Path(name).read_text() == "#!/bin/sh\n"


@pytest.mark.parametrize("platform", ["linux", "win32"])
def test_an_invalid_argument_is_a_closed_pipe_only_on_windows_and_without_a_file(
    platform, monkeypatch
):
    monkeypatch.setattr("stgen.cli.files.streams.sys", SimpleNamespace(platform=platform))
    assert files.is_closed_pipe(OSError(errno.EPIPE, "Broken pipe"))
    assert files.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument")) == (platform == "win32")
    assert not files.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "a?b"))
    assert not files.is_closed_pipe(OSError(errno.ENOSPC, "No space left on device"))
