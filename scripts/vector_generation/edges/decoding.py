"""Algorithm 2 at the ends of its ranges. Each case is asked as `decode` and as `embed`."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count, pairwise

from stgen.bits import indicator
from stgen.conformance.cases import Case
from stgen.conformance.lists import Step, TracingDecoder
from stgen.conformance.protocol import Fields, parse_word, token, word_field
from stgen.extensions import shape_for_size
from stgen.limits import MAX_PARAMETER
from stgen.notation import shape_text
from vector_generation.common import (
    case,
    code_of,
    expecting,
    explicit,
    noisy,
    parameters,
    pick,
    seeded,
    sparse,
    with_blocks,
    words_for,
)
from vector_generation.edges.codes import LONGEST

Limits = tuple[int, int, int]
Shows = Callable[[list[Step]], bool]
_HAMMING = "011 101 110 111"
_SWEEP_CASES = 80


def decoding() -> Iterator[Case]:
    """The cases of the levels `interoperable` and `exact`."""
    for family in _sweep, _parameters, _blocks, _patterns, _repeats, _ties, _long_codes:
        yield from family()
    yield from _any_decoder()


def both(
    name: str,
    clauses: str,
    flags: str,
    why: str,
    code: Fields,
    limits: Limits,
    c0: Fields | Shows | None = None,
    operations: Sequence[str] = ("decode", "embed"),
) -> Iterator[Case]:
    """A decoding of `c0`, or of a word whose steps show an event, and the embedding behind it."""
    built = code_of(code)
    words = (noisy(f"{name}/{i}", built.n) for i in count())
    if callable(c0):
        shows, decoder = c0, TracingDecoder(*limits)
        words = (w for w in words if shows(list(decoder.steps(built, parse_word(token(w))))))
    word = c0 if isinstance(c0, dict) else next(words)
    cover = noisy(f"{name}/cover", built.n)
    message = built.syndrome(parse_word(token(cover)) ^ parse_word(token(word)))
    fields = code | parameters(*limits) | {"c0": word, "cover": cover}
    fields["message"] = word_field(message)
    for operation in operations:
        made = case(f"{operation}/{name}", "exact", clauses, flags, why, operation, **fields)
        yield expecting(None, made)


def _sweep() -> Iterator[Case]:
    """Small codes of every make, whose many lists meet what no aimed case foresees."""
    for i in range(1, _SWEEP_CASES + 1):
        label = f"sweep/{i}"
        w_b = pick(f"{label}/w_b", [1, 2, 2, 3, 4])
        sizes = [f"{k}:{n}" for k in range(1, 6) for n in range(1, w_b + 1)]
        kinds = [pick(f"{label}/kind/{j}", sizes) for j in range(2)]
        first = f"{pick(f'{label}/k', range(1, 12))}:{pick(f'{label}/n', range(1, 6))}"
        later = [pick(f"{label}/{j}", kinds) for j in range(pick(f"{label}/v", [1, 2, 4, 8, 24]))]
        shape = ",".join([first, *later])
        code = explicit(shape, random_blocks=True) if i % 4 else seeded(shape, bytes([i]))
        L = pick(f"{label}/L", [1, 2, 3, 5, 8, 20, 50])
        limits = L, pick(f"{label}/w_1", range(5)), w_b
        why = "Random parameters, and random blocks of which many have one size."
        yield from both(label, "5.3 5.4 5.5 5.6 5.7", "mixed", why, code, limits)


def _parameters() -> Iterator[Case]:
    code = explicit("4:3,2:4,2:4,1:3", random_blocks=True)

    def beats_greed(steps: list[Step]) -> bool:
        e = steps[-1].result()
        return TracingDecoder(1, 1, 4).decode(steps[-1].code, e).error != e

    for value in 127, 128, 255, 256, 32768, 65535, 65536, MAX_PARAMETER - 1, MAX_PARAMETER:
        for name, limits in {"L": (value, 1, 4), "w1": (2, value, 4), "wb": (3, 3, value)}.items():
            why = f"{name} = {value}; w_i is not cut to n, nor to a narrow integer."
            label, shows = f"{name}-{value}", beats_greed if name == "L" else None
            yield from both(label, "5.1 5.6 7.1", "range limits", why, code, limits, shows)
    for w_1 in 254, 65534, MAX_PARAMETER - 1:
        why = f"w_i rises from {w_1} past a power of two."
        limits = MAX_PARAMETER, w_1, 4
        yield from both(f"w-rises-from-{w_1}", "5.6", "range limits", why, code, limits)
    for size in 256, 65536:
        bits = size.bit_length() - 1
        for L in size - 1, size, size + 1:
            why = f"The first list has {size} entries, at L = {L}."
            code = seeded(f"{bits}:1,1:2")
            cases = both(f"size-{size}-L-{L}", "5.6", "range threshold", why, code, (L, 17, 1))
            yield next(cases)
    why = "A list of over 2^17 entries is kept whole at L = 1."
    yield from both("long-list", "5.6", "range threshold", why, seeded("9:1,9:1"), (1, 10, 10))
    why = "Patterns from all over a later step's 2^16 and more are in the list."
    yield from both("many-patterns", "5.4", "range", why, seeded("1:1,370:2"), (9, 1, 2))
    for name, ones in {"codeword": [], "last-check": [25], "first-check": [11]}.items():
        why = "A syndrome of weight 0 or 1 gets no short cut; every list is built."
        code = explicit("5:3,3:4,3:4,1:3", random_blocks=True)
        for w_1 in 0, 3:
            c0 = sparse(26, ones)
            yield from both(f"{name}-w{w_1}", "5.4 5.9", "constant", why, code, (4, w_1, 4), c0)
    why = "The shortest code."
    for ones in [], [0], [1], [0, 1]:
        name = f"shortest-{indicator(2, ones).to01()}"
        yield from both(
            name, "5.3 5.7", "single-block", why, seeded("1:1"), (1, 0, 1), sparse(2, ones)
        )


def _blocks() -> Iterator[Case]:
    for length in 8, 9, 16, 17, 31, 32, 33, 63, 64, 65, 128, 129, 257:
        why = f"A later block of {length} bits, with random rows."
        shape, w = f"3:2,{length - 2}:2,2:2", 2 if length < 200 else 1
        code = explicit(shape, random_blocks=True)
        yield from both(f"later-{length}-bits", "5.4", "word-size", why, code, (1, w, 2))
        why = f"A first block of {length} bits."
        code = seeded(f"{length - 3}:3,2:2")
        yield from both(f"first-{length}-bits", "5.3", "word-size", why, code, (1, w, 2))
    for checks in 3, 4, 5, 7, 8, 9, 12, 16, 17:
        radius = (checks + 1) // 2
        why = f"A later all-ones block of {checks} checks, whose radius is exactly w_b."
        code = seeded(f"3:2,1:{checks},2:1")
        yield from both(f"later-{checks}-checks", "5.4 5.8", "range", why, code, (8, 2, radius))
        why = f"A first block of {checks} checks, whose radius may pass w_b."
        code = seeded(f"2:{checks},2:1")
        yield from both(f"first-{checks}-checks", "5.3 5.8", "range", why, code, (8, 1, 1))
    for offset in 30, 59, 63, 124, 253:
        why = f"Nine checks of one block start at column {offset} and cross a machine word."
        code = seeded(f"2:1,1:1x{offset - 1},3:9,1:1")
        yield from both(f"checks-at-{offset}", "5.4", "word-size", why, code, (8, 2, 5))
    for w_b in 4, 5, 6, 8, 9, 12:
        why = f"Patterns of weight {w_b} are in the list, and heavier ones are not."
        code = explicit("1:1,9:4", random_blocks=True)
        yield from both(f"weight-{w_b}-patterns", "5.4", "limits", why, code, (1, 14, w_b))
    for name, blocks, w_b, why in [
        ("hamming", ["11 01", _HAMMING, _HAMMING], 1, "Three checks may have radius 1."),
        ("zero-blocks", ["00 00", "00 00", "0 0"], 2, "A B_i of zeros is valid."),
        ("zero-first", ["000 000", "1 1"], 1, "The radius of C_1 may pass w_b."),
        ("equal-rows", ["10 10 10", "01 01", "10 10"], 2, "Equal rows give different entries."),
        ("one-size", ["11 10", "11 11", "11 10", "10 11", "01 11", "11 11"], 2, "Blocks differ."),
        ("like-the-first", ["11 10 01"] * 3, 1, "Equal blocks have unequal pattern limits."),
        ("one-bit-apart", ["1", "1 " * 70, "1 " * 69 + "0"], 1, "Blocks differ in one late bit."),
    ]:
        for w_1 in 0, 3:
            code = with_blocks(*blocks)
            yield from both(f"{name}-w{w_1}", "5.4 5.8", "mixed", why, code, (16, w_1, w_b))


def _patterns() -> Iterator[Case]:
    repetition = "1" * 20
    for name, code, limits, why in [
        ("first-20", seeded("1:19"), (1, 20, 1), "Step 1 has all 2^20 words of 20 bits."),
        ("first-radius", with_blocks(repetition), (1, 0, 1), "The radius of C_1 gives 2^20."),
        ("later-21", seeded("2:1,1:20"), (1, 1, 10), "Step 2 has exactly 2^20, and 20 checks."),
        ("later-twice", seeded("2:1,1:19x2"), (1, 1, 10), "The limit holds for each step alone."),
    ]:
        yield from both(f"patterns-{name}", "7.1", "limit slow", why, code, limits)
    for name, shape, n, limits, why in [
        ("later-1447", "2:1,1446:1", 1450, (1, 0, 2), "The longest later block at w_b = 2."),
        ("later-184", "2:1,183:1", 187, (1, 0, 3), "The longest later block at w_b = 3."),
        ("first-not-wb", "1500:1,1:1", 1503, (1, 1, 9), "w_b does not count for step 1."),
        ("later-not-w1", "2:1,200:1", 204, (1, 9, 1), "Neither w_1 nor w_i counts for step 2."),
        ("first-not-n1", "400:3", 403, (1, 0, 1), "The radius of C_1 counts, and not n_1."),
    ]:
        c0, flags = sparse(n, [n - 1]), "limit slow" if "-1" in name else "limit"
        yield from both(f"patterns-{name}", "7.1", flags, why, seeded(shape), limits, c0)


def _rises(steps: list[Step], L: int) -> list[int]:
    """How often each later step is repeated."""
    return [b.weight_limit - a.weight_limit - (a.size < L) for a, b in pairwise(steps)]


def _repeats() -> Iterator[Case]:
    for times in 1, 2, 3, 5, 9:

        def later(steps: list[Step], times: int = times) -> bool:
            return _rises(steps, 1)[0] == times

        def first(steps: list[Step], times: int = times) -> bool:
            return steps[0].weight_limit == times

        for name, tail in ("last", ""), ("middle", ",3:1x2"):
            why = f"The {name} step is repeated {times} times."
            code, limits = seeded(f"1:1,1:{2 * times}{tail}"), (1, 0, times)
            yield from both(f"repeat-{name}-{times}", "5.5", "repeat", why, code, limits, later)
        why = f"Step 1 is repeated {times} times, and its patterns grow with w_1."
        code = with_blocks("1" * 2 * times, "1 1")
        yield from both(f"repeat-first-{times}", "5.5", "repeat", why, code, (2, 0, 1), first)
    for name, below in ("short", True), ("full", False):

        def then(steps: list[Step], below: bool = below) -> bool:
            pairs = zip(_rises(steps, 3), steps[1:-1], strict=False)
            return any(rise and (step.size < 3) == below for rise, step in pairs)

        why = f"A repeated step gives a {name} list, which sets the next limit as usual."
        code = seeded("4:2,3:4x5")
        yield from both(f"repeat-then-{name}", "5.5 5.6", "repeat", why, code, (3, 1, 2), then)


def _ties() -> Iterator[Case]:
    for bit in 0, 7, 8, 31, 32, 63, 64, 127, 128, 255, 256, 1024:
        why = f"The two lightest errors are bits {bit} and {bit + 1}."
        k = bit + 3
        code: Fields = {
            "shape": f"{k}:2",
            "source": {"matrix": sparse(2 * k, range(2 * bit, 2 * bit + 4))},
        }
        c0 = sparse(k + 2, [k, k + 1])
        yield from both(f"tie-at-{bit}", "5.7", "tie word-size", why, code, (1, 1, 1), c0)

    def tied(steps: list[Step]) -> bool:
        lightest = steps[-1].entries[min(steps[-1].entries)]
        return steps[0].weight_limit == 0 and len(lightest) >= 4

    for prefix in 3, 30, 61, 70, 125, 140, 260, 520, 1030, 4100:
        why = f"Several lightest errors agree in their first {prefix} bits."
        code = seeded(f"{prefix}:1,6:2,3:2x5")
        yield from both(f"tie-after-{prefix}", "5.7", "tie word-size", why, code, (30, 0, 2), tied)


def _long_codes() -> Iterator[Case]:
    for name, shape, limits, why in [
        ("tallest", "16383:1", (1, 1, 1), "The greatest k_1."),
        ("tallest-later", "1:1,16381:1", (1, 0, 1), "The greatest later k_i."),
        ("heavy", "2:1,1:4x300", (4, 2, 2), "Errors weigh more than 255."),
        ("wide", "2:1,1:9x460", (1, 2, 5), "More than 4096 checks."),
    ]:
        c0 = sparse(16384, [16383]) if name.startswith("tallest") else None
        yield from both(name, "5.4 7.1", "range", why, seeded(shape), limits, c0)
    why = "The greatest n and v."
    yield from both("most-blocks", "5.4 7.1", "range limit slow", why, LONGEST, (2, 2, 2))


def _any_decoder() -> Iterator[Case]:
    for n, r in (2, 1), (5, 4), (300, 200), (2100, 105), (16384, 820):
        shape = shape_text(shape_for_size(n, r))
        fields = seeded(shape) | words_for(shape, shape) | parameters(4)
        why = f"Any decoder, on the code of clause 3.9 for {n} and {r} bits."
        yield case(
            f"interoperable/size-{n}", "interoperable", "4.2", "range", why, "embed", **fields
        )
    shape = "6:2,3:2x6"
    fields = explicit(shape, random_blocks=True) | words_for(shape, shape) | parameters()
    why = "Any decoder, on blocks that are not all ones."
    yield case(
        "interoperable/other-blocks", "interoperable", "4.2", "mixed", why, "embed", **fields
    )
