"""Copies of a port, a change of folder, and Ctrl-C while an adapter starts."""

import copy
import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest
from bitarray import bitarray

from stgen.extensions import GuidedDecoder, Port
from support import EXAMPLE, fake_port, is_running

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="looks for processes in /proc")
C0 = bitarray("000000000001")
ANSWER = "print('ok 12:0010')"


def decode_and_close(port):
    with port:
        return GuidedDecoder(port=port).decode(EXAMPLE, C0).error


def running(folder):
    return [is_running(path) for path in folder.glob("*.pid")]


def test_jobs_in_one_worker_may_each_close_their_copy(tmp_path):
    with Port(fake_port(tmp_path, ANSWER)) as port, ProcessPoolExecutor(1) as pool:
        assert list(pool.map(decode_and_close, [port, port])) == [C0, C0]
    assert running(tmp_path) == [False]


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copy_has_its_own_process_which_ends_with_it(copied, tmp_path):
    with Port(fake_port(tmp_path, ANSWER)) as port:
        assert [decode_and_close(copied(port)) for _ in range(2)] == [C0, C0]
        decoder = copied(GuidedDecoder(port=port))
        assert decoder.decode(EXAMPLE, C0).error == C0
        assert sorted(running(tmp_path)) == [False, False, True]
        del decoder
        gc.collect()
        assert not any(running(tmp_path))
        assert GuidedDecoder(port=port).decode(EXAMPLE, C0).error == C0


def test_a_port_runs_what_its_names_meant_when_it_was_made(c_port, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("adapter").symlink_to(c_port)
    Path("script").write_text("exec ./adapter")
    ports = [Port("./adapter"), Port(["sh", "script"])]
    monkeypatch.chdir(tmp_path.parent)
    with ProcessPoolExecutor(1) as pool:
        assert list(pool.map(decode_and_close, ports)) == [C0, C0]
    assert list(map(decode_and_close, ports)) == [C0, C0]


@pytest.mark.parametrize("is_forked", [False, True])
def test_an_interrupt_while_an_adapter_starts_leaves_nothing(is_forked, c_port, monkeypatch):
    started, popen, is_handled = [], subprocess.Popen, threading.Event()

    def handle(*_):
        is_handled.set()
        raise KeyboardInterrupt

    def interrupt():
        while not is_handled.wait(0.05):  # One that comes just before a wait is seen only later.
            signal.pthread_kill(threading.main_thread().ident, signal.SIGUSR1)

    def interrupted_popen(*arguments, **options):
        if not is_forked:
            interrupt()
        started.append(popen(*arguments, **options))
        interrupt()
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", interrupted_popen)
    gc.collect()
    threads, descriptors = set(threading.enumerate()), set(os.listdir("/proc/self/fd"))
    before = signal.signal(signal.SIGUSR1, lambda *_: is_handled.is_set() or handle())
    try:
        port = Port(c_port)  # It stays open, so the interrupted call must clean up by itself.
        with pytest.raises(KeyboardInterrupt):
            GuidedDecoder(port=port).decode(EXAMPLE, C0)
    finally:
        signal.signal(signal.SIGUSR1, before)
    assert [process.returncode for process in started] == [-signal.SIGKILL]
    for thread in set(threading.enumerate()) - threads:
        thread.join(60)
        assert not thread.is_alive()
    assert len(os.listdir("/proc/self/fd")) <= len(descriptors)
    monkeypatch.undo()
    assert decode_and_close(port) == C0
