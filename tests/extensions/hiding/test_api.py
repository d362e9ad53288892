import math
import random
from array import array
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

import stgen
from stgen.extensions import capacity, hide, reveal
from support import refused

pytestmark = pytest.mark.usefixtures("quick_keys")
COVER = random.Random(0).randbytes(3000)


def steps(cover, hidden):
    return [int(b) - int(a) for a, b in zip(cover, hidden.samples, strict=True) if a != b]


@pytest.mark.parametrize("message", [b"", b"\0", b"\0\xff\r\n\0", "żółć 雪".encode(), COVER[:252]])
def test_round_trip_with_changes_of_one(message):
    cover = list(COVER)
    hidden = hide(cover, message, "key")
    assert reveal(hidden.samples, b"key") == message
    assert cover == list(COVER)
    assert set(steps(cover, hidden)) == {-1, 1}
    assert (hidden.changes, hidden.capacity) == (len(steps(cover, hidden)), 252)
    assert hidden.efficiency == 8 * len(message) / hidden.changes


def test_one_byte_past_the_capacity_is_refused_with_both_sizes():
    assert capacity(COVER) == 252
    with refused("length", "253 bytes; the cover holds 252"):
        hide(COVER, bytes(253), "key")
    with refused("length", "479 usable samples"):
        hide(bytes(479), b"", "key")


def test_changes_spread_over_the_whole_cover_at_the_lowest_rate():
    hidden = hide(bytes(100_000), COVER[:40], "key", list_size=8)
    assert hidden.rate == 0.05 and hidden.changes < 75
    assert all(any(hidden.samples[at : at + 20_000]) for at in range(0, 100_000, 20_000))


@pytest.mark.parametrize(
    ("cover", "sample_range"),
    [
        (bytes([0, 255] * 400), (0, 255)),
        ([16, 235] * 400, (16, 235)),
        ([0, 1] * 400, (0, 1)),
        (array("h", [-32768, 32767] * 400), (-32768, 32767)),
        (np.array([0, 255] * 400, np.uint8), (-5, 999)),
        (np.array([0, 9, 65535, 9] * 400, ">u2")[::2], (0, 65535)),
    ],
)
def test_samples_stay_in_range(cover, sample_range):
    hidden = hide(cover, b"edge", "key", sample_range=sample_range)
    assert min(cover) <= min(hidden.samples) and max(hidden.samples) <= max(cover)
    assert set(steps(cover, hidden)) == {-1, 1}
    assert reveal(np.array(hidden.samples), "key") == b"edge"


def test_costs_steer_the_changes_and_the_receiver_needs_none():
    costs = [[math.inf, 50, 1, 1][position % 4] for position in range(len(COVER))]
    hidden = hide(COVER, b"a cheap message", "key", costs=costs)
    assert {costs[i] for i, value in enumerate(COVER) if hidden.samples[i] != value} == {1}
    assert reveal(hidden.samples, "key") == b"a cheap message"
    with pytest.raises(stgen.NotFoundError, match="forbidden"):
        hide(COVER, b"a", "key", costs=[math.inf] * len(COVER))


def test_workers_change_nothing_and_progress_is_reported(monkeypatch):
    monkeypatch.setattr("stgen.extensions.hiding.api._BLOCKS_IN_FLIGHT", 2)
    cover, calls = COVER * 3, []
    alone = hide(cover, COVER[:50], "key", list_size=4)
    with ProcessPoolExecutor(2) as pool:
        shared = hide(
            cover,
            COVER[:50],
            "key",
            list_size=4,
            executor=pool,
            progress=lambda *c: calls.append(c),
        )
    assert shared == alone
    assert calls == [(done, 5) for done in range(1, 6)]


@pytest.mark.parametrize(
    ("arguments", "kind", "cause"),
    [
        ({"samples": [300] * 600}, "parameter", "set sample_range"),
        ({"samples": [0.5] * 600}, "parameter", "integers"),
        ({"samples": np.zeros(600)}, "parameter", "integers"),
        ({"samples": np.zeros((30, 30), int)}, "parameter", "flatten"),
        ({"samples": iter(COVER)}, "parameter", "sequence"),
        ({"sample_range": (5, 5)}, "parameter", "two values"),
        ({"sample_range": 255}, "parameter", "two integers"),
        ({"message": "text"}, "parameter", "encode"),
        ({"key": None}, "parameter", "key"),
        ({"list_size": 0}, "parameter", "list size"),
        ({"executor": 2}, "parameter", "Executor"),
        ({"progress": True}, "parameter", "function"),
        ({"costs": [1]}, "length", "expected 3000"),
        ({"costs": [1] * 2999 + [-1]}, "parameter", "cost 2999"),
    ],
)
def test_bad_arguments(arguments, kind, cause):
    with refused(kind, cause):
        hide(**{"samples": COVER, "message": b"a", "key": "key"} | arguments)
