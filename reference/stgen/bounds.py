"""Rate, efficiency and their bounds (paper §2, equation (1); clause 2.4)."""

from fractions import Fraction
from math import inf, log2

from stgen import checks
from stgen.errors import ArgumentError
from stgen.limits import MAX_LENGTH


def rate(n: int, k: int) -> Fraction:
    """The embedding rate alpha = (n - k) / n."""
    return Fraction(_message_length(n, k), n)


def efficiency(n: int, k: int, changes: float | Fraction) -> float:
    """Message bits per change: e for `changes` = R, and e_a for R_a."""
    if not changes >= 0:
        raise ArgumentError(f"the number of changes must be at least 0, not {changes}")
    bits = _message_length(n, k)
    return float(bits / changes) if changes else inf


def entropy(p: float) -> float:
    """The binary entropy function H."""
    _check_unit_interval("p", p)
    return 0.0 if p in (0, 1) else -p * log2(p) - (1 - p) * log2(1 - p)


def inverse_entropy(alpha: float | Fraction) -> float:
    """The p in [0, 1/2] with H(p) = alpha, by bisection."""
    _check_unit_interval("the rate", alpha)
    if alpha in (0, 1):
        return float(alpha) / 2
    low, high = 0.0, 0.5
    while True:
        middle = (low + high) / 2
        if middle in (low, high):  # They are neighbouring floats.
            return high
        if entropy(middle) < alpha:
            low = middle
        else:
            high = middle


def efficiency_bound(alpha: float | Fraction) -> float:
    """Equation (1): no code of rate alpha has an efficiency above alpha / H⁻¹(alpha)."""
    p = inverse_entropy(alpha)
    return float(alpha) / p if p else inf


def least_mean_changes(n: int, k: int) -> Fraction:
    """The sphere-covering bound on R_a: the mean weight of the 2^(n-k) lightest words."""
    cosets = 2 ** _message_length(n, k)
    left = cosets
    total = 0
    weight = 0
    words = 1  # C(n, weight)
    while left:
        taken = min(words, left)
        total += weight * taken
        left -= taken
        words = words * (n - weight) // (weight + 1)
        weight += 1
    return Fraction(total, cosets)


def _message_length(n: int, k: int) -> int:
    n = checks.integer("n", n, 1, MAX_LENGTH)
    if checks.integer("k", k, 0, MAX_LENGTH) > n:
        raise ArgumentError(f"k = {k} exceeds n = {n}")
    return n - k


def _check_unit_interval(name: str, value: float | Fraction) -> None:
    if not 0 <= value <= 1:
        raise ArgumentError(f"{name} must lie between 0 and 1, not {value}")
