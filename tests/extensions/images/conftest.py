import json
from pathlib import Path

import numpy as np
import pytest

from pictures import HIDE, opened, stored_values


@pytest.fixture
def hide_in(stgen_command):
    """Hides in a file, and returns the output and the names of what was dropped.

    The output must reveal, and store the cover's `values` within ±1 if they are given.
    """

    def run(cover, values=None, stego="stego.png"):
        done = stgen_command(f"{HIDE} - -o {stego} --json --force", stdin=cover)
        assert done.status == 0, done.err
        assert stgen_command(f"reveal {stego} --key k").out == "hello"
        report, data = json.loads(done.out), Path(stego).read_bytes()
        assert ", ".join(report["dropped"]) in done.err
        if values is not None:
            steps = abs(np.array(stored_values(data)) - np.array(list(values)))
            assert steps.max() == 1 and steps.sum() == report["changes"]
        return data, report["dropped"]

    return run


@pytest.fixture
def round_trip(hide_in):
    """Hides in a saved image, and returns it and the stego image as Pillow reads them."""

    def run(image, cover="cover.png", stego="stego.png", **options):
        image.save(cover, **options)
        before = opened(cover)
        hide_in(Path(cover).read_bytes(), np.asarray(before, int).ravel(), stego)
        return before, opened(stego)

    return run
