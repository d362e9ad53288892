"""A port as the engine: the same bits, every answer checked, and no process left."""

import gc
import math
import os
import pickle
import signal
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
from bitarray import bitarray
from hypothesis import given
from hypothesis import strategies as st

import stgen
from stgen.extensions import GuidedDecoder, Port, embed_samples, extract_samples
from support import (
    EXAMPLE,
    STGEN,
    WIDE_CODES,
    codes,
    fake_port,
    is_running,
    not_on_windows,
    random_word,
    refused,
    with_whole_costs,
)

C0 = bitarray("000000000001")
LAST_FORBIDDEN = [1] * 11 + [math.inf]


def outcome(decoder, code, c0):
    try:
        return decoder.decode(code, c0).error
    except stgen.NotFoundError:
        return None


@given(with_whole_costs(codes() | WIDE_CODES), st.integers(1, 20), st.sampled_from([None, 0, 3]))
def test_the_c_port_gives_the_same_bits(c_port, case, size, depth):
    code, c0, whole = case
    costs = [cost or math.inf for cost in whole]
    ours, theirs = (GuidedDecoder(size, costs, depth, port=port) for port in (None, c_port))
    assert outcome(theirs, code, c0) == outcome(ours, code, c0)


def test_any_conforming_adapter_serves_and_a_decoder_can_be_pickled():
    code, c0 = stgen.StaircaseCode.from_preset("1001-507", b""), random_word(1001)
    decoder = GuidedDecoder(8, lookahead=6, port=[*STGEN, "adapter"])
    expected = GuidedDecoder(8, lookahead=6).decode(code, c0)
    assert decoder.decode(code, c0) == expected
    assert pickle.loads(pickle.dumps(decoder)) == decoder


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        ("print('skip')", "skips guided-embed"),
        ("print('error limit')", "lower the list size"),
        ("print('ok')", "answers 'ok'"),
        ("print('ok 11:0020')", "no word of 12 bits"),
        ("print('ok 12:00zz')", "no word of 12 bits"),
        ("print('ok 12:0020')", "does not carry the message"),
        ("print('ok 12:0010')", "changes a forbidden bit"),
        ("sys.exit('out of luck')", "exited with status 1 without a reply; it said 'out of luck'"),
        ("time.sleep(300)", "no reply within"),
    ],
)
def test_a_bad_answer_is_named_and_its_process_ended(action, cause, tmp_path, monkeypatch):
    if "sleep" in action:  # The greeting keeps its time.
        monkeypatch.setattr("stgen.extensions.guided.port._seconds", lambda *_: 0.2)
    decoder = GuidedDecoder(4, LAST_FORBIDDEN, port=fake_port(tmp_path, action))
    with pytest.raises(stgen.StGenError, match=f"the port .* failed: .*{cause}"):
        decoder.decode(EXAMPLE, C0)
    assert [is_running(path) for path in tmp_path.glob("*.pid")] == [False]


def test_not_found_is_a_lie_where_nothing_is_forbidden(tmp_path):
    port = fake_port(tmp_path, "print('error not-found')")
    with pytest.raises(stgen.StGenError, match="a request that has a result"):
        GuidedDecoder(port=port).decode(EXAMPLE, C0)
    with pytest.raises(stgen.NotFoundError):
        GuidedDecoder(4, LAST_FORBIDDEN, port=port).decode(EXAMPLE, C0)


def test_what_is_no_port_is_refused(tmp_path):
    with refused("parameter", "cannot start the adapter .*missing"):
        GuidedDecoder(port=tmp_path / "missing").decode(EXAMPLE, C0)
    with refused("parameter", "cannot start"):
        GuidedDecoder(port=f"echo > {tmp_path}/made").decode(EXAMPLE, C0)
    assert not [*tmp_path.iterdir()]
    with pytest.raises(stgen.StGenError, match="expected 'ok 1'"):
        GuidedDecoder(port=[sys.executable, "-c", "print('hello')"]).decode(EXAMPLE, C0)
    for port in [], 5, [None], ["a\0"]:
        with refused("parameter", "port is a command"):
            GuidedDecoder(port=port)


def test_one_process_starts_when_needed_and_ends_with_its_decoder(tmp_path):
    decoder = GuidedDecoder(port=fake_port(tmp_path, "print('ok 12:0010')"))
    decoder.prepare(EXAMPLE)
    assert not [*tmp_path.glob("*.pid")]
    assert [decoder.decode(EXAMPLE, C0).error for _ in range(3)] == [C0] * 3
    (started,) = tmp_path.glob("*.pid")
    assert is_running(started)
    del decoder
    gc.collect()
    assert not is_running(started)


@not_on_windows("runs a shell script")
@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_each_worker_keeps_one_process_that_ends_with_it(pool, c_port, tmp_path):
    cover, bits = bytes(range(256)) * 40, random_word(10_000)
    port = ["sh", "-c", ': > "$1/$$.pid"; exec "$0"', c_port, tmp_path]
    with pool(2) as executor:
        shared = embed_samples(cover, bits, b"", port=port, executor=executor)
    started = [*tmp_path.glob("*.pid")]
    assert 1 <= len(started) <= 2 and not any(map(is_running, started))
    assert shared == embed_samples(cover, bits, b"", port=os.fspath(c_port))
    assert extract_samples(shared.samples, len(bits), b"") == bits


@not_on_windows("runs a shell script")
def test_calls_and_decoders_share_a_port_that_only_its_owner_closes(c_port, tmp_path):
    with Port(["sh", "-c", ': > "$1/$$.pid"; exec "$0"', c_port, tmp_path]) as port:
        for cost in 1, 2, 3:
            assert GuidedDecoder(4, [cost] * 12, port=port).decode(EXAMPLE, C0).error == C0
            embed_samples(bytes(100), random_word(20), b"", port=port)
        gc.collect()
        (started,) = tmp_path.glob("*.pid")
        assert is_running(started)
    assert not is_running(started)
    with refused("parameter", "the port is closed"):
        embed_samples(bytes(100), random_word(20), b"", port=port)
    with ProcessPoolExecutor(1) as pool, refused("parameter", "the port is closed"):
        embed_samples(bytes(100), random_word(20), b"", port=port, executor=pool)


def test_a_path_object_names_a_file_and_not_a_program_on_the_path(c_port, monkeypatch):
    monkeypatch.chdir(c_port.parent)
    for port in Path("./adapter"), [Path("adapter")]:
        assert GuidedDecoder(port=port).decode(EXAMPLE, C0).error == C0


def test_an_idle_adapter_that_has_died_is_started_again_once(tmp_path):
    dies = "sys.exit(3) if os.path.exists(sys.argv[1] + '/die') else print('ok 12:0010')"
    decoder = GuidedDecoder(port=fake_port(tmp_path, dies))
    decoder.decode(EXAMPLE, C0)
    kill = getattr(signal, "SIGKILL", signal.SIGTERM)  # On Windows, SIGTERM kills outright.
    os.kill(int(next(tmp_path.glob("*.pid")).stem), kill)
    assert decoder.decode(EXAMPLE, C0).error == C0
    (tmp_path / "die").touch()
    with pytest.raises(stgen.StGenError, match="exited with status 3"):
        decoder.decode(EXAMPLE, C0)
    assert len([*tmp_path.glob("*.pid")]) == 3


@not_on_windows("makes symbolic links, one of them to /bin/cat")
@pytest.mark.parametrize("is_shared", [False, True])
def test_a_pool_takes_up_a_rebuilt_adapter(is_shared, c_port, tmp_path):
    program = tmp_path / "adapter"
    program.symlink_to(c_port)
    with ProcessPoolExecutor(1) as pool, Port(program) as port:
        options = {"port": port if is_shared else program, "executor": pool}
        embed_samples(bytes(100), random_word(20), b"", **options)
        program.unlink(), program.symlink_to("/bin/cat")
        with pytest.raises(stgen.StGenError, match="expected 'ok 1'"):
            embed_samples(bytes(100), random_word(20), b"", **options)


def test_closing_a_port_frees_the_threads_that_wait_for_it(tmp_path, monkeypatch):
    """The adapter's child holds the pipes open, so that only `close` can end the wait."""
    monkeypatch.setattr("stgen.extensions.guided.port._seconds", lambda *_: 300)
    reader = [sys.executable, "-c", "import sys; sys.stdin.read()"]
    child = f"__import__('subprocess').Popen({reader}, start_new_session=True)"
    action = f"({child}, open(sys.argv[1] + '/busy', 'w').close(), time.sleep(300))"
    with ThreadPoolExecutor(1) as pool, Port(fake_port(tmp_path, action)) as port:
        waiting = pool.submit(GuidedDecoder(port=port).decode, EXAMPLE, C0)
        while not (tmp_path / "busy").exists() and not waiting.done():
            time.sleep(0.02)
    ending = "exited with status" if sys.platform == "win32" else "killed by signal 9"
    assert ending in str(waiting.exception())
