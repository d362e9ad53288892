"""The bound, against a bisection on every cost."""

import numpy as np
import pytest

from stgen.extensions import embed_bits


@pytest.mark.parametrize("rate", [0.02, 0.3, 0.9])
@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: rng.random(300),
        lambda rng: rng.choice([1, 1.1, 50], 300),
        lambda rng: rng.lognormal(0, 2, 300),
    ],
)
def test_the_reported_bound_is_within_half_a_percent(draw, rate):
    costs, low, high = draw(np.random.default_rng(0)), 1e-6, 1e6
    for _ in range(60):
        slope = (low * high) ** 0.5
        p = 1 / (1 + np.exp(np.minimum(slope * costs, 600)))
        carried = -(p * np.log2(p) + (1 - p) * np.log2(1 - p)).sum()
        low, high = (slope, high) if carried > 300 * rate else (low, slope)
    stego = embed_bits([0] * 300, [0] * round(300 * rate), b"", costs=costs)
    assert stego.least_cost == pytest.approx(p @ costs, rel=0.005)
