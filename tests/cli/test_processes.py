"""Signals at the worst moments, each raised by the code under test's own next step."""

import os
import select
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from stgen.cli.processes import supervised, worker_pool
from stgen.extensions.adapters import AdapterProcess

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")

PRELUDE = """
import multiprocessing, os, signal, subprocess, sys, time
from stgen.cli import main
from stgen.cli.processes import worker_pool
from stgen.extensions.adapters import AdapterProcess
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGTERM, signal.SIG_DFL)
def interrupt(*_): signal.raise_signal(int(sys.argv[1]))
"""
CONFORM = """
start = subprocess.Popen.__init__
def started(self, *arguments, **options):
    start(self, *arguments, **options, pass_fds=[int(sys.argv[2])])
    {after_start}
subprocess.Popen.__init__ = started
{patch}
sys.exit(main("conform --case size/9-7 --timeout 0.1 -- sleep 300".split()))
"""
POOL = """
{patch}
try:
    with worker_pool(2) as pool:
        futures = [pool.submit(time.sleep, 300) for _ in range(50)]
        try:
            interrupt()
        finally:
            for future in futures: future.cancel()
except KeyboardInterrupt:
    print("stgen: interrupted", file=sys.stderr)
    sys.exit(130)
"""
MOMENTS = {
    "as the adapter starts": CONFORM.format(after_start="interrupt()", patch=""),
    "as its clean-up starts": CONFORM.format(
        after_start="", patch="AdapterProcess.__exit__ = interrupt"
    ),
    "in a fork hook": POOL.format(patch="os.register_at_fork(after_in_parent=interrupt)"),
    "before work is cancelled": POOL.format(patch=""),
}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("moment", MOMENTS)
def test_an_interrupt_leaves_no_process(moment, number):
    """Every process inherits a pipe, which therefore ends only when they all have."""
    reader, writer = os.pipe()
    command = [sys.executable, "-c", PRELUDE + MOMENTS[moment], str(int(number)), str(writer)]
    with subprocess.Popen(command, pass_fds=[writer], stderr=subprocess.PIPE) as child:
        os.close(writer)
        ended = select.select([reader], [], [], 60)[0]
        os.close(reader)
        if not ended:
            child.kill()
        assert ended and child.stderr.read() == b"stgen: interrupted\n"
    assert child.returncode == 130


def test_a_pool_on_windows_has_at_most_61_workers(monkeypatch):
    windows = SimpleNamespace(platform="win32", version_info=sys.version_info)
    monkeypatch.setattr("stgen.cli.processes.sys", windows)
    with worker_pool(200) as pool:
        assert pool._max_workers == 61


def test_windows_is_asked_to_end_the_adapters_tree(monkeypatch):
    commands = []
    monkeypatch.setattr("stgen.extensions.adapters.sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(subprocess, "run", lambda command, **_: commands.append(command))
    with AdapterProcess(
        [
            sys.executable,
            "-c",
            "import os; print(os.getpid(), flush=True); os.read(0, 1); os.read(0, 1)",
        ],
        60,
    ) as it:
        pid = it.ask("")
    assert commands == [["taskkill", "/f", "/t", "/pid", pid]]


WRITING = """
signal.signal(int(sys.argv[1]), signal.SIG_DFL)
sync = os.fsync
os.fsync = lambda file: interrupt() if os.fstat(file).st_size > 20 else sync(file)
sys.exit(main("code --size 12:6 --seed example -o out".split()))
"""
STARTING = """
import runpy, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
class Interrupter:
    def find_spec(name, *_):
        if name == {module!r}: signal.raise_signal(signal.SIGINT)
sys.meta_path.insert(0, Interrupter)
sys.argv[1:] = ["presets"]
runpy.run_module("stgen", run_name="__main__")
"""


def assert_interrupted(script, *arguments, folder=None):
    command = [sys.executable, "-c", script, *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (130, b"", b"stgen: interrupted\n")


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGQUIT", "SIGUSR1", "SIGALRM", "SIGXCPU"])
def test_a_signal_during_the_write_leaves_the_folder_as_it_was(name, tmp_path):
    (tmp_path / "out").write_text("old")
    assert_interrupted(PRELUDE + WRITING, str(getattr(signal, name).value), folder=tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out", "old")]


@pytest.mark.parametrize("module", ["multiprocessing", "bitarray", "tqdm"])
def test_ctrl_c_while_the_command_loads(module):
    assert_interrupted(STARTING.format(module=module))


def test_harmless_signals_and_the_callers_own_are_left_alone():
    seen = []
    before = signal.signal(signal.SIGUSR2, lambda *_: seen.append("own"))
    try:
        with supervised() as supervisor:
            for number in signal.SIGUSR2, signal.SIGWINCH, signal.SIGCHLD, signal.SIGPIPE:
                signal.raise_signal(number)
    finally:
        signal.signal(signal.SIGUSR2, before)
    assert seen == ["own"] and not supervisor.interrupted


def test_the_command_runs_in_a_thread(stgen_command):
    with ThreadPoolExecutor() as pool:
        assert pool.submit(stgen_command, "presets").result().status == 0


def test_a_program_that_a_worker_starts_can_be_interrupted():
    with worker_pool(1) as pool:
        assert pool.submit(subprocess.call, ["sh", "-c", "kill -USR1 $$"]).result() < 0
