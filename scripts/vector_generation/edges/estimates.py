"""Theorem 1 where machine numbers give out, and the size rule at each of its roundings."""

from collections.abc import Iterator
from itertools import islice, product

from stgen.conformance.cases import Case
from stgen.limits import MAX_LENGTH, MAX_PARAMETER
from vector_generation.common import (
    case,
    expecting,
    number,
    parameters,
    pick,
    text,
)

_SWEEP_CASES = 40
_EVERY_SIZE_UP_TO = 22
_PUBLISHED_SIZES = {(2, 1), (5, 4), (20, 1), (9, 7)}


def theorem1() -> Iterator[Case]:
    """Section 6."""
    most = MAX_PARAMETER
    rows = [
        ("shortest", "1:1", (1, 0, 1), "The least shape and parameters."),
        ("w1-0", "4:2,1:2x3", (4, 0, 2), "w_1 = 0 leaves V_1(0) alone."),
        ("tallest", "16383:1", (1, 9, 1), "The greatest k_1."),
        ("widest", "1:16383", (1, 3, 1), "The denominator has 4932 digits."),
        ("tallest-later", "1:1,16381:1", (8, 8, 9), "The greatest later k_i."),
        ("widest-later", "1:1,1:16381", (8, 2, 2), "The greatest later n_i."),
        ("many-blocks", "1:2x1100", (1, 0, 1), "More than 1024 blocks."),
        ("most-blocks", "16000:1,1:1x191", (1, 1, 1), "The greatest n, in many blocks."),
        ("heavy", "300:1100", (1, 400, 1), "r_alg is above 255."),
        ("many-counts", "1100:1,2:1", (1, 1100, 2), "V_i has more than 1024 terms."),
        ("no-radius", "4:2,1:5", (4, 2, 1), "Clause 5.8 does not apply."),
        ("no-repeat", "1:9,1:9,1:9", (1, 0, 1), "An expected size below 1 raises w_i only by 1."),
        ("first-patterns", "40:1", (4, 41, 1), "The limit on patterns does not apply."),
        ("later-patterns", "2:1,1447:1", (4, 2, 2), "The limit on patterns does not apply."),
        ("just-below-L", "3:70,1:1", (8, 72, 2), "The first size is L - 2^-70."),
        ("just-at-L", "3:70,1:1", (8, 73, 2), "The first size is L, as 2^73 / 2^70."),
        ("just-below-most", "20:40,1:1", (most, 59, 2), "The first size is 2^20 - 2^-40."),
        ("just-at-most", "20:40,1:1", (most, 60, 2), "The first size is the greatest L."),
        ("whole", "3:200", (1, 203, 1), "Lowest terms cancel 200 factors of 2."),
        ("even", "70:3", (1, 73, 1), "The numerator has more factors of 2 than the denominator."),
        ("count-nearly-one", "16369:14", (1, 2, 1), "V_v(1) is 1 - 2^-14."),
        ("count-at-one", "16370:14", (1, 2, 1), "V_v(1) is exactly 1."),
        ("sum-above-one", "1:4", (1, 5, 1), "The counts sum to 2, and none reaches 1."),
        ("past-the-last", "1:3", (9, 1, 1), "Only V_v(w_v + 1) would reach 1."),
    ]
    for length in 18, 19, 34, 35, 36, 57, 58, 62, 63, 67, 68, 69, 100, 131, 132, 200, 1100:
        why, w = f"The binomials of {length} outgrow a machine number.", length // 2
        rows.append((f"first-binomials-{length}", f"{length - 1}:1", (1, w, 1), why))
        rows.append((f"later-binomials-{length}", f"1:1,{length - 1}:1", (1, w, w), why))
    for n_i in 15, 16, 31, 32, 33, 53, 63, 64, 65, 128, 1024, 1075:
        why = f"2^{n_i} syndromes in the first block and in a later one."
        rows.append((f"checks-{n_i}", f"2:{n_i},3:{n_i}", (4, 3, 2), why))
    for value in 255, 256, 65535, 65536, most - 1, most:
        why = f"A parameter of {value}; w_i is not cut to n, nor to a narrow integer."
        rows.append((f"L-{value}", "12:1,6:1x5", (value, 4, 3), why))
        rows.append((f"w1-{value}", "3:2,2:2x3", (most, value, 2), why))
        rows.append((f"wb-{value}", "3:2,5:2x3", (4, 6, value), why))
    for i in range(1, _SWEEP_CASES + 1):
        blocks = [f"{k}:{n}" for k in (1, 2, 3, 9, 40) for n in (1, 2, 3, 7)]
        runs = (f"{pick(f'{i}/{j}', blocks)}x{pick(f'{i}/{j}/x', [1, 2, 9])}" for j in range(3))
        L, w_1, w_b = pick(f"{i}/L", [1, 3, 16, 999]), pick(f"{i}/w", range(6)), i % 5 + 1
        rows.append((f"sweep/{i}", ",".join(runs), (L, w_1, w_b), "A random shape and parameters."))
    for i, (w_1, w_b) in enumerate(product((9, 37, 70, 150), (1, 2, 3, 9))):
        shape = f"2:2,{2 + i % 3}:{1 + i % 2}x{pick(f'run/{i}', [8, 16, 23, 33])}" + ",1:3" * (
            i % 2
        )
        why = "A run of equal blocks, under a limit that lies among or beyond its terms."
        rows.append((f"run-{w_1}-{w_b}", shape, (pick(f"run/{i}/L", [1, 4, most]), w_1, w_b), why))
    for name, shape, limits, why in rows:
        fields = {"shape": shape, **parameters(*limits)}
        made = case(
            f"theorem1/{name}", "theorem1", "6.1 6.2 6.3", "range", why, "theorem1", **fields
        )
        yield expecting(None, made)


def sizes() -> Iterator[Case]:
    """Clause 3.9."""
    valid: dict[tuple[int, int], str] = {}
    for n in range(2, _EVERY_SIZE_UP_TO + 1):
        for r in _message_lengths(n):
            valid[n, r] = f"Every size up to {_EVERY_SIZE_UP_TO} bits has a case."
    for i in range(_SWEEP_CASES * 2):
        n = pick(f"size/{i}", range(_EVERY_SIZE_UP_TO + 1, 70 if i % 2 else 400))
        valid[n, pick(f"size/{i}/r", _message_lengths(n))] = "A random size."
    for n in 56, 57, 59, 60, 63, 64:
        valid[n, 16] = "(4·n) div r is near 14, and rounds down."
    for n in 40, 60, 140, 255, 256, 1005, 4095, 16380, 16383, MAX_LENGTH:
        lengths = _message_lengths(n)
        valid[n, lengths[0]] = "The lowest rate at this length."
        valid[n, lengths[-1]] = "The highest rate at this length."
    for n, r in (1100, 457), (4099, 2500), (16384, 8200), (16381, 8100), (16384, 10900):
        valid[n, r] = "The products in part() are large, and must be exact."
    valid[MAX_LENGTH, 9800] = "Few runs fold, so the shape takes over 26,000 characters."
    valid[16383, 8185] = "One run has over 2^12 blocks."
    for n, r in islice(_inexact_sizes(), 0, 120, 20):
        valid[n, r] = "part() goes wrong if total / count is taken first, as a double."
    for n, r in (735, 196), (196, 49):
        assert 4 / r * n < 4 * n // r
        valid[n, r] = "(4·n) div r is whole, and (4 / r)·n falls short of it in doubles."
    for (n, r), why in valid.items():
        if (n, r) not in _PUBLISHED_SIZES:
            fields = {"cover_length": n, "message_length": r}
            yield expecting(None, case(f"size/{n}-{r}", "sizes", "3.9", "", why, "size", **fields))
    why = "Numbers may have 18 digits, and are not octal."
    padded = {"cover_length": text(f"{100:018}"), "message_length": text(f"{40:018}")}
    yield case("size/form/padded-numbers", "sizes", "3.9 P.2", "form", why, "size", **padded)
    yield from _refused_sizes()


def _message_lengths(n: int) -> range:
    return range(-(-n // 20), 4 * n // 5 + 1)


def _inexact_sizes() -> Iterator[tuple[int, int]]:
    """Sizes, at rates where k_1 = 14 and n_1 = 1, whose parts do not sum up right in doubles."""
    for n in range(60, 400):
        for r in range(n // 3, 2 * n // 3):
            count, total = sorted([n - r - 14, r - 1])
            if any(int(j * (total / count)) != j * total // count for j in range(count + 1)):
                yield n, r


def _refused_sizes() -> Iterator[Case]:
    rates = [(0, 0), (0, 1), (1, 0), (1, 1), (2, 0), (2, 2), (2, 3), (100, 0), (100, 101)]
    rates += [(20 * r + 1, r) for r in (1, 2, 3, 819)]
    rates += [(n, 4 * n // 5 + 1) for n in (5, 6, 7, 8, 9, 11, 16381, MAX_LENGTH)]
    wrapping = 2**16 + 50, 2**31 + 50, 2**32 + 50, 2**32 // 5 + 50, 2**62 // 5 + 50, 10**18 - 1
    rates += [(100, r) for r in wrapping]
    lengths = [(MAX_LENGTH + 1, 820), (MAX_LENGTH + 1, 13108), (10**18 - 1, 5 * 10**17)]
    lengths += [(2 ** (bits + 1) + 100, 2**bits + 50) for bits in (16, 30, 32, 53)]
    for kind, why, pairs in [
        ("parameter", "The rate is outside 1/20 to 4/5.", rates),
        ("limit", "The rate is valid, but n is past its limit.", lengths),
    ]:
        for n, r in pairs:
            fields = {"cover_length": number(n), "message_length": number(r)}
            made = case(
                f"invalid/size/{n}-{r}", "sizes", "3.9 7.2", "invalid", why, "size", **fields
            )
            yield expecting(kind, made)
