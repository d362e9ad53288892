import json
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

from pictures import HIDE, noise, opened
from stgen.cli.files.cost_maps import read_cost_maps
from stgen.extensions import reveal
from stgen.extensions.images.samples import ImageLayout, ImageSamples

pytestmark = pytest.mark.usefixtures("quick_keys")
LEFT = np.where(np.arange(48) < 24, 0.5, np.inf) * np.ones((40, 1))
"""Only the left half of an image may change."""
COLOUR = np.repeat(LEFT[..., None], 3, axis=2)


@pytest.mark.parametrize(
    ("mode", "costs", "steps"),
    [
        ("L", LEFT, {-1, 1}),
        ("L", np.asfortranarray(LEFT.astype(">f4")), {-1, 1}),
        ("L", np.stack([LEFT, LEFT + np.inf]), {1}),
        ("RGB", LEFT, {-1, 1}),
        ("RGB", COLOUR.ravel(), {-1, 1}),
        ("RGBA", np.stack([COLOUR + np.inf, COLOUR]), {-1}),
    ],
)
def test_a_map_steers_the_changes(stgen_command, mode, costs, steps):
    noise(mode, [0, 7, 8, 9, 10]).save("c.png")
    np.save("costs.npy", costs)
    done = stgen_command(f"{HIDE} c.png -o s.png --costs costs.npy --json --list-size 32")
    change = np.asarray(opened("s.png"), int) - np.asarray(opened("c.png"))
    assert set(change.flat) - {0} == steps and not change[:, 24:].any()
    report = json.loads(done.out)
    assert (report["version"], report["cost"]) == (2, abs(change).sum() / 2)
    assert report["cost_ratio"] == report["cost"] / report["least_cost"]
    assert "times the bound" in done.err
    assert stgen_command("reveal s.png --key k").out == "hello"


@pytest.mark.parametrize(
    ("costs", "cause"),
    [
        (LEFT.T, "a map of the shape (48, 40)"),
        (np.stack([LEFT.T] * 2), "in the shape (40, 48)"),
        (np.array(1.0), "a map of the shape ()"),
        (LEFT.astype(object), "pickled"),
        (LEFT.astype(str), "real numbers"),
        (-LEFT, "cost 0 is"),
    ],
)
def test_bad_maps(stgen_command, costs, cause):
    noise("L").save("c.png")
    np.save("costs.npy", costs)
    stgen_command(f"{HIDE} c.png -o s.png --costs costs.npy").assert_refused(cause)
    assert not Path("s.png").exists()


def test_a_file_that_is_no_whole_npy(stgen_command):
    noise("L").save("c.png")
    np.save("costs.npy", LEFT)
    whole = Path("costs.npy").read_bytes()
    for data, cause in (b"1 2 3", "numpy.save"), (whole[:-9], "damaged"), (whole[:20], "damaged"):
        stgen_command(f"{HIDE} c.png -o s.png --costs -", stdin=data).assert_refused(cause)


def test_the_old_container_on_request(stgen_command):
    noise("L").save("c.png")
    assert "container version 1" in stgen_command(f"{HIDE} c.png -o s.png --container 1").err
    low_bits = np.asarray(opened("s.png")) & 1
    assert reveal(low_bits, "k") == b"hello"


@pytest.mark.parametrize("version", [(1, 0), (2, 0), (3, 0)])
def test_a_map_is_held_in_memory_once(tmp_path, version):
    samples = ImageSamples(ImageLayout(2000, 1000, 1), bytes(2_000_000))
    with open(tmp_path / "costs.npy", "wb") as file:
        np.lib.format.write_array(file, np.full((1000, 2000), 0.5), version)
    tracemalloc.start()
    try:
        costs = read_cost_maps(file.name, samples)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert costs.sum() == 1e6 and peak < 1.5 * costs.nbytes


@pytest.mark.parametrize("dry_rows", [0, 1, 30])
def test_wet_changes_get_a_warning(stgen_command, dry_rows):
    noise("L").save("c.png")
    costs = np.full((40, 48), 1e10)
    costs[:dry_rows] = 1
    np.save("costs.npy", costs)
    given = "" if dry_rows else "--wet-cost 1e9"  # By default, a map of one cost has no wet one.
    done = stgen_command(f"{HIDE} c.png -o s.png --costs costs.npy --json {given}")
    wet = int((np.asarray(opened("s.png")) != np.asarray(opened("c.png")))[dry_rows:].sum())
    assert json.loads(done.out)["wet_changes"] == wet and bool(wet) == (dry_rows < 30)
    assert (f"warning: {wet} of the changes have a wet cost" in done.err) == bool(wet)


@pytest.mark.parametrize("length", [1, 100])
def test_a_cost_of_over_twice_the_bound_gets_a_warning(stgen_command, length):
    noise("L").save("c.png")
    done = stgen_command(f"hide c.png -o s.png --key k --json --message {'x' * length}")
    is_high = json.loads(done.out)["cost_ratio"] > 2
    assert ("over twice the bound" in done.err) == is_high == (length == 1)
