import math
import random
import re
from array import array
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

import stgen
from stgen import bounds
from stgen.extensions import capacity, hide, reveal
from stgen.extensions.hiding import hide_in_place, version2
from stgen.extensions.hiding.keys import Secret
from support import refused

pytestmark = pytest.mark.usefixtures("quick_keys")
COVER = random.Random(0).randbytes(3000)
BOTH = pytest.mark.parametrize("version", [1, 2])


def steps(cover, hidden):
    return [int(b) - int(a) for a, b in zip(cover, hidden.samples, strict=True) if a != b]


@BOTH
@pytest.mark.parametrize("message", [b"", b"\0", b"\0\xff\r\n\0", "żółć 雪".encode(), COVER[:252]])
def test_round_trip_with_changes_of_one(message, version):
    cover = list(COVER)
    hidden = hide(cover, message, "key", version=version, list_size=8)
    assert reveal(hidden.samples, b"key") == message
    assert cover == list(COVER)
    assert set(steps(cover, hidden)) == {-1, 1}
    assert (hidden.changes, hidden.capacity) == (len(steps(cover, hidden)), 252)
    assert (hidden.version, hidden.cost) == (version, hidden.changes)
    assert hidden.efficiency == 8 * len(message) / hidden.changes


def test_one_byte_past_the_capacity_is_refused_with_both_sizes():
    assert capacity(COVER) == 252
    with refused("length", "253 bytes; the cover holds 252"):
        hide(COVER, bytes(253), "key")
    with refused("length", "479 usable samples"):
        hide(bytes(479), b"", "key")


def test_changes_spread_over_the_whole_cover_at_the_lowest_rate():
    hidden = hide(bytes(100_000), COVER[:40], "key", list_size=8, version=1)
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


@BOTH
def test_costs_steer_the_changes_and_the_receiver_needs_none(version):
    costs = [[math.inf, 50, 1, 1][position % 4] for position in range(len(COVER))]
    hidden = hide(COVER, b"a cheap message", "key", costs=costs, version=version)
    assert {costs[i] for i, value in enumerate(COVER) if hidden.samples[i] != value} == {1}
    assert reveal(hidden.samples, "key") == b"a cheap message"


@BOTH
@pytest.mark.clause("S.1")
@pytest.mark.parametrize("wet", [math.inf, 1e13])
def test_each_direction_has_its_own_cost(version, wet):
    up, down = np.full(3000, wet), np.full(3000, wet)
    up[0::3], down[1::3] = 0.25, 0.5
    cover = np.frombuffer(COVER, np.uint8).clip(1, 254)
    hidden = hide(cover, b"a pair", "key", costs=(up, down), version=version)
    change = np.array(hidden.samples, int) - cover
    assert hidden.cost == up[change == 1].sum() + down[change == -1].sum() < 100
    assert reveal(hidden.samples, "key") == b"a pair"


def test_the_bound_worked_on_paper():
    """Steps of -1, 0 and +1 with chances 1/18, 16/18 and 1/18, and a change that costs 3."""
    bits_per_sample = math.log2(18) - 16 / 18 * 4
    count = round(8 * 200 / bits_per_sample)
    hidden = hide([9] * count, bytes(200), "key", costs=[3] * count, list_size=8)
    assert hidden.least_cost == pytest.approx(3 * count / 9, rel=1e-3)
    assert 1 < hidden.cost_ratio == hidden.cost / hidden.least_cost < 1.6
    binary = hide([0, 1] * 1600, bytes(200), "key", sample_range=(0, 1), list_size=2)
    assert binary.least_cost == pytest.approx(3200 * bounds.inverse_entropy(0.5), rel=1e-3)


@pytest.mark.clause("S.2")
def test_a_small_message_reaches_the_cheap_samples_of_the_whole_cover():
    rng = random.Random(1)
    costs = [1 if rng.random() < 0.02 else 100 for _ in range(150_000)]
    hidden = hide(bytes([9]) * 150_000, b"few", "key", costs=costs)
    assert hidden.cost == hidden.changes < 30
    assert max(i for i, value in enumerate(hidden.samples) if value != 9) > 100_000


def test_most_samples_may_be_forbidden():
    costs = [math.inf if position % 10 else 1 for position in range(12_000)]
    hidden = hide(COVER * 4, COVER[:40], "key", costs=costs)
    assert hidden.cost == hidden.changes and reveal(hidden.samples, "key") == COVER[:40]


def test_a_failure_says_what_is_lacking_and_changes_nothing():
    samples, costs = bytearray(COVER), [math.inf if i % 20 else 1 for i in range(3000)]
    with pytest.raises(stgen.NotFoundError, match="150 of the 3000 samples are usable") as caught:
        hide_in_place(samples, lambda _, value: 0 <= value <= 255, bytes(40), "key", costs=costs)
    needed = int(re.search(r"about (\d+) are needed", str(caught.value))[1])
    assert samples == COVER and "shorten" not in str(caught.value)
    enough = random.Random(0).sample(range(3000), needed * 6 // 5)
    costs = [1 if position in enough else math.inf for position in range(3000)]
    assert hide(COVER, bytes(40), "key", costs=costs).version == 2 and needed < 500


@pytest.mark.clause("S.10")
def test_version_1_serves_where_version_2_cannot():
    assert hide([0, 1] * 400, b"bits", "key", sample_range=(0, 1)).version == 1
    secret, costs = Secret.from_key("k"), np.ones((2, 3000))
    layout = version2.layout(secret, 3000, version2.run_blocks(0, 3000, 1))
    for position, g in zip(layout.positions, layout.keys, strict=False):
        costs[g, position] = math.inf  # At an even sample, this step alone flips the second layer.
    full = {"samples": [8] * 3000, "message": COVER[:252], "key": "k", "costs": costs}
    with pytest.raises(stgen.NotFoundError):
        hide(**full, version=2)
    hidden = hide(**full)
    assert hidden.version == 1 and reveal(hidden.samples, "k") == COVER[:252]


@pytest.mark.parametrize("versions", [(1, 2), (2, 1), (1, 2, 1), (2, 2)])
def test_hiding_again_under_one_key_gives_the_newest_message(versions):
    samples = COVER * 20
    for number, version in enumerate(versions):
        samples = hide(samples, bytes([number % 2]), "key", version=version, list_size=8).samples
        assert reveal(samples, "key") == bytes([number % 2])


def test_workers_change_nothing_and_progress_is_reported(monkeypatch):
    monkeypatch.setattr("stgen.extensions.hiding.sender._JOBS_IN_FLIGHT", 2)
    cover, calls = COVER * 20, []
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
    assert calls == [(done, 4) for done in range(1, 5)]


@pytest.mark.parametrize(
    ("arguments", "kind", "cause"),
    [
        ({"samples": [300] * 600}, "parameter", "set sample_range"),
        ({"samples": [0.5] * 600}, "parameter", "integers"),
        ({"samples": np.full(600, 0.5)}, "parameter", "integers"),
        ({"samples": np.full(600, np.nan)}, "parameter", "integers"),
        ({"samples": np.zeros(600, complex)}, "parameter", "real numbers"),
        ({"samples": ["1"] * 600}, "parameter", "integers"),
        ({"samples": [[1] * 300, [1] * 301]}, "length", "rows"),
        ({"samples": np.ones((50, 60)), "costs": np.ones((60, 50))}, "length", "shape"),
        ({"costs": np.full(3000, np.nan)}, "parameter", "cost 0 is"),
        ({"costs": ([1] * 3000, [1] * 2999)}, "length", "expected 3000"),
        ({"costs": 1}, "parameter", "sequence"),
        ({"version": 3}, "parameter", "1 or 2"),
        ({"memory_limit": 1000}, "limit", "memory limit"),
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
