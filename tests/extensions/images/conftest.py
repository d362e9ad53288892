import json

import numpy as np
import pytest

from pictures import HIDE, opened


@pytest.fixture
def round_trip(stgen_command):
    """Hides in a saved image, and returns it and the stego image as Pillow reads them."""

    def run(image, cover="cover.png", stego="stego.png", **options):
        image.save(cover, **options)
        done = stgen_command(f"{HIDE} {cover} -o {stego} --json")
        assert done.status == 0, done.err
        assert stgen_command(f"reveal {stego} --key k").out == "hello"
        before, after = opened(cover), opened(stego)
        steps = np.asarray(after, int) - np.asarray(before, int)
        assert abs(steps).max() == 1 and abs(steps).sum() == json.loads(done.out)["changes"]
        return before, after

    return run
