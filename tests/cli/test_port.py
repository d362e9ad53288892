"""--port, and the command that builds one."""

import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from pictures import noise
from support import STGEN, fake_port, is_running

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="runs shell scripts")
HIDE = f"hide c.png --key k --message {'x' * 400}"


@pytest.fixture
def run(stgen_command):
    noise("RGB").save("c.png")
    return stgen_command


def test_a_port_hides_the_same_with_any_number_of_jobs(run, c_port, quick_keys):
    for jobs in 1, 2:
        assert run(f"{HIDE} -o {jobs}.png --jobs {jobs} --port", c_port).status == 0
    assert Path("1.png").read_bytes() == Path("2.png").read_bytes()
    assert run("reveal 2.png --key k").out == "x" * 400


def test_a_port_embeds_the_same_bits(run, c_port):
    Path("cover").write_text("0" * 1001), Path("message").write_text("10" * 247)
    embed = "embed --preset 1001-507 --seed s --cover cover --message message"
    ours = run(f"{embed} --decoder guided")
    assert ours.status == 0 and run(f"{embed} --port", c_port).out == ours.out
    run(f"{embed} --decoder fast --port x").assert_refused("only --decoder guided takes --port")


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_bad_port_writes_nothing(run, jobs, tmp_path, quick_keys):
    hide = f"{HIDE} -o s.png --jobs {jobs} --port"
    run(hide, "./missing").assert_refused("cannot start the adapter './missing'")
    run(hide, "'").assert_refused("--port is no command")
    skips = shlex.join(fake_port(tmp_path, "print('skip')"))
    run(hide, skips).assert_refused("skips guided-embed", status=1)
    assert {path.suffix for path in tmp_path.iterdir() if path.name != "c.png"} == {".pid"}
    assert not any(map(is_running, tmp_path.glob("*.pid")))


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_signal_ends_the_ports_too(run, jobs, tmp_path):
    port = fake_port(tmp_path, "(open('busy', 'w').close(), time.sleep(300))")
    command = [*STGEN, *f"{HIDE} -o s.png --jobs {jobs} --port".split(), shlex.join(port)]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as child:
        while not Path("busy").exists() and child.poll() is None:
            time.sleep(0.02)
        child.send_signal(signal.SIGTERM)
        assert (child.wait(), child.stderr.read()) == (130, b"stgen: interrupted\n")
    for _ in range(1000):  # A killed process takes a moment to go.
        if running := [*filter(is_running, tmp_path.glob("*.pid"))]:
            time.sleep(0.02)
    assert not running and not Path("s.png").exists()


def compiler(monkeypatch, script):
    Path("my cc").write_text(f"#!/bin/sh\nfor output; do :; done\n{script}\n")
    os.chmod("my cc", 0o755)
    monkeypatch.setenv("CC", "my cc")


def test_flags_that_the_compiler_refuses_are_dropped(stgen_command, c_port, monkeypatch):
    compiler(monkeypatch, f'case "$*" in *native*) exit 1; esac; cp "{c_port}" "$output"')
    built = json.loads(stgen_command("build-port -o adapter --json").out)
    assert built["command"] == "'./my cc' -std=c99 -O3" and built["cases"] > 100
    assert sorted(os.listdir()) == ["adapter", "my cc"] and os.access("adapter", os.X_OK)


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("echo 'a.c: error: no stdio.h' >&2; exit 1", "cannot compile the C port: a.c: error: no"),
        ('printf "#!/bin/sh\\nexit 3" > "$output"; chmod +x "$output"', "the compiled port fails"),
    ],
)
def test_a_failed_build_keeps_the_old_program(stgen_command, script, cause, monkeypatch):
    compiler(monkeypatch, script)
    Path("adapter").write_text("old")
    stgen_command("build-port -o adapter").assert_refused(cause, status=1)
    assert sorted(os.listdir()) == ["adapter", "my cc"] and Path("adapter").read_text() == "old"


@pytest.mark.parametrize(("before", "after"), [(0o750, 0o750), (0o640, 0o750)])
def test_a_rebuilt_program_keeps_its_access(stgen_command, c_port, monkeypatch, before, after):
    compiler(monkeypatch, f'cp "{c_port}" "$output"')
    Path("adapter").touch(before)
    group = 1234 if os.geteuid() == 0 else max([os.getegid(), *os.getgroups()])
    os.chown("adapter", -1, group)
    assert stgen_command("build-port -o adapter").status == 0
    assert Path("adapter").read_bytes() == c_port.read_bytes()
    assert (os.stat("adapter").st_mode & 0o777, os.stat("adapter").st_gid) == (after, group)


def test_a_build_needs_a_compiler_and_a_file(stgen_command, monkeypatch):
    stgen_command("build-port -o -").assert_refused("name of a file")
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("CC", "tcc -w")
    stgen_command("build-port -o adapter").assert_refused("no C compiler 'tcc'")
    monkeypatch.delenv("CC")
    stgen_command("build-port -o adapter").assert_refused("found no C compiler; install")
    assert os.listdir() == []


@pytest.mark.parametrize(
    ("cc", "cflags", "flags"),
    [
        ("", "", "-std=c99 -O3 -march=native"),
        (" -march=x86-64", "", "-march=x86-64 -std=c99 -O3"),
        ("", "-O1 -mcpu=power9 -g", "-std=c99 -O1 -mcpu=power9 -g"),
    ],
)
def test_the_users_flags_win(stgen_command, c_port, monkeypatch, cc, cflags, flags):
    compiler(monkeypatch, f'echo "$@" > said; while [ $1 != -o ]; do shift; done; cp "{c_port}" $2')
    for name, value in {"CC": f"'./my cc'{cc}", "CFLAGS": cflags, "LDFLAGS": "-static"}.items():
        monkeypatch.setenv(name, value)
    done, said = stgen_command("build-port -o adapter"), Path("said").read_text()
    assert done.status == 0 and said.startswith(f"{flags} /") and said.endswith(" -static\n")
    assert ("only on processors like this one" in done.err) == ("native" in flags)


def test_a_signal_ends_the_compiler_and_removes_its_files(stgen_command, monkeypatch, tmp_path):
    compiler(monkeypatch, 'sleep 300 & : > "$TMPDIR/a.s"; : > $!.pid; wait')
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with subprocess.Popen([*STGEN, "build-port", "-o", "adapter"]) as child:
        while not (started := [*tmp_path.glob("*.pid")]) and child.poll() is None:
            time.sleep(0.02)
        child.terminate()
    for _ in range(1000):  # A killed process takes a moment to go.
        time.sleep(0.02 * is_running(*started))
    assert child.returncode == 130 and not is_running(*started)
    assert {*os.listdir()} == {"my cc", started[0].name}
