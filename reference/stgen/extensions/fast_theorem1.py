"""Theorem 1 on the integers 2^(N_i)·V_i(j), which spares a gcd per term on long shapes."""

from collections.abc import Iterable, Iterator, Sequence

from stgen import checks, theorem1
from stgen.rational import ratio


def estimate(
    shape: Iterable[Sequence[int]], list_size: int = 256, start_limit: int = 2, round_limit: int = 2
) -> theorem1.Estimate:
    """Give exactly what `stgen.theorem1.estimate` gives."""
    sizes = []
    limits = []
    for w_i, counts, scale in scaled_steps(shape, list_size, start_limit, round_limit):
        sizes.append(ratio(sum(counts), scale))
        limits.append(w_i)
    V_v = tuple(ratio(count, scale) for count in counts)
    return theorem1.Estimate(theorem1.r_alg(V_v), tuple(sizes), tuple(limits), V_v)


def scaled_steps(
    shape: Iterable[Sequence[int]], list_size: int, start_limit: int, round_limit: int
) -> Iterator[tuple[int, list[int], int]]:
    """Yield w_i, 2^(N_i)·V_i and 2^(N_i) for i = 1..v, without loading sympy."""
    checks.list_parameters(list_size, start_limit, round_limit)
    counts = [1]
    scale = 1
    w_i = int(start_limit)
    for i, (k_i, n_i) in enumerate(checks.shape(shape), 1):
        w_b = w_i if i == 1 else int(round_limit)
        greatest_ell = min(w_i, w_b, k_i + n_i)
        previous = counts
        counts = previous + [0] * greatest_ell  # The terms for ell = 0.
        del counts[w_i + 1 :]
        patterns = 1
        for ell in range(1, greatest_ell + 1):
            patterns = patterns * (k_i + n_i - ell + 1) // ell  # C(k_i + n_i, ell)
            end = min(ell + len(previous), len(counts))
            pairs = zip(counts[ell:end], previous, strict=False)
            counts[ell:end] = [count + patterns * lighter for count, lighter in pairs]
        scale <<= n_i  # Times 2^n_i, in linear time.
        yield w_i, counts, scale
        if sum(counts) < int(list_size) * scale:
            w_i += 1
