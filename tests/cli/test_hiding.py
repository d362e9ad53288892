import contextlib
import os
import random
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from pictures import HIDE, noise
from support import STGEN, not_on_windows

pytestmark = pytest.mark.usefixtures("quick_keys")


@pytest.fixture
def run(stgen_command):
    noise("RGB").save("c.png")
    return stgen_command


@pytest.mark.parametrize("output", ["s.jpg", "s.JPEG", "s.webp", "s.gif"])
def test_lossy_outputs_are_refused(run, output):
    run(f"{HIDE} c.png -o {output}").assert_refused("would destroy the message")


def test_a_colour_image_is_not_written_as_pgm(run):
    run(f"{HIDE} c.png -o s.pgm").assert_refused("use .ppm or .png")


def test_the_capacity_fits_exactly(run):
    assert run("capacity c.png").out == "528 bytes\n"
    for size in 0, 528:
        message = random.Random(0).randbytes(size)
        assert (
            run("hide c.png --key k --message-file - -o s.png --force", stdin=message).status == 0
        )
        assert run("reveal s.png --key k -o back --force").status == 0
        assert Path("back").read_bytes() == message
    Path("long").write_bytes(bytes(529))
    for source in "--message-file long", "--message-file -", "--message " + "x" * 529:
        run(f"hide c.png --key k {source} -o t.png", stdin=bytes(529)).assert_refused("529", "528")


def test_keys_from_a_file_or_a_prompt(run, monkeypatch):
    assert run("hide c.png -o s.png --message 雪 --key", "cle\u0301 1").status == 0
    Path("key").write_text("clé 1 \r\n\r\n", encoding="utf-16", newline="")
    assert run("reveal s.png --key-file key").out == "雪"
    run("reveal s.png").assert_refused("give --key")
    monkeypatch.setattr("stgen.cli.hiding._has_terminal", lambda: True)
    typed = iter(["clé 1 ", "one", "other"])
    monkeypatch.setattr("getpass.getpass", lambda _: next(typed))
    assert run("reveal s.png").out == "雪"
    run("hide c.png -o t.png --message x").assert_refused("differ")


def test_no_message(run):
    run("reveal c.png --key k -o note").assert_refused("no message found", status=1)
    assert not Path("note").exists()


def test_nothing_is_overwritten_without_force(run):
    before = Path("c.png").read_bytes()
    run(f"{HIDE} c.png -o c.png").assert_refused("--force")
    assert run(f"{HIDE} c.png -o s.png").status == 0
    run("reveal s.png --key k -o c.png").assert_refused("--force")
    assert Path("c.png").read_bytes() == before


def test_force_may_replace_the_cover_but_no_other_input(run):
    Path("key.png").write_text("k")
    assert run(f"{HIDE} c.png -o c.png --force").status == 0
    for line in [
        "reveal c.png --key k -o c.png",
        "reveal c.png --key-file key.png -o key.png",
        "hide c.png --key k --message-file key.png -o key.png",
    ]:
        run(f"{line} --force").assert_refused("also an input")
    assert run("reveal c.png --key-file key.png").out == "hello"


def children_of(pid):
    return Path(f"/proc/{pid}/task/{pid}/children")


@not_on_windows("sends POSIX signals")
@pytest.mark.skipif(not children_of(os.getpid()).exists(), reason="looks for processes in /proc")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_stops_the_workers(tmp_path, number):
    """Each block would take many minutes, so the command can end only by killing them."""
    noise("RGB", size=(200, 200)).save(tmp_path / "c.png")
    line = f"hide c.png --key k --message {'x' * 500} -o s.png --jobs 2 --list-size 200000"
    hide = subprocess.Popen(
        [*STGEN, *line.split()],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),  # A background job ignores it.
    )
    try:
        while len(children_of(hide.pid).read_text().split()) < 2:
            assert hide.poll() is None
            time.sleep(0.05)
        time.sleep(1)
        hide.send_signal(number)
        assert hide.communicate(timeout=60)[1] == b"stgen: interrupted\n"
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(hide.pid, signal.SIGKILL)
    assert (hide.returncode, os.listdir(tmp_path)) == (130, ["c.png"])


def test_any_number_of_processes_writes_the_same_image(run):
    one, two = (run(f"{HIDE} c.png -o - --jobs {jobs}").data for jobs in (1, 2))
    assert one == two and run("reveal - --key k", stdin=two).out == "hello"


def test_a_missing_pillow_gives_a_hint(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "PIL", None)
    run("capacity c.png").assert_refused("pip install Pillow")
