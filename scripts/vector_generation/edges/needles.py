"""Embeddings whose result hangs on one entry of a long list, or on one pattern.

An embedding shows no lists, so only such a result tells whether they were right. The *needle* is
an error that is put into c_0; the checks after it are so many that no other entry comes near it.
"""

from collections.abc import Iterator

from stgen.bits import indicator
from stgen.conformance.cases import Case
from stgen.conformance.lists import TracingDecoder
from stgen.conformance.protocol import Fields, parse_word
from stgen.limits import MAX_COST
from vector_generation.common import code_of, expecting, seeded, sparse, with_ones
from vector_generation.edges.decoding import Limits, both
from vector_generation.parts import guided
from vector_generation.parts.guided import items

_TAIL = "1:8x9"
"""Its blocks have radius 4, and each leaves about 1 in 256 of a list."""
_LONGEST_TRACED = 5000
"""A longer list is asked about in an embedding alone, which is quicker."""


def needles() -> Iterator[Case]:
    """Cases of the level `exact` and of the part `guided`."""
    for family in _thresholds, _patterns, _places_in_the_list, _straddling_ranks:
        yield from family()


def _changes(embedding: Case) -> list[int]:
    """The bits that an embedding changes."""
    stego = parse_word(embedding.reply.split()[1])
    return [*(stego ^ embedding.word("cover")).search(1)]


def _needle(
    name: str, why: str, code: Fields, limits: Limits, ones: list[int], *, found: bool = True
) -> Iterator[Case]:
    c0, flags = sparse(code_of(code).n, ones), "range threshold"
    operations = ["decode"] * (limits[0] <= _LONGEST_TRACED) + ["embed"]
    *others, embedding = both(f"needle-{name}", "5.4 5.6", flags, why, code, limits, c0, operations)
    if (_changes(embedding) == ones) != found:
        raise AssertionError(f"{embedding.id} does not hang on its needle")
    yield from (*others, embedding)


def _thresholds() -> Iterator[Case]:
    """The needle weighs 3 after step 2, so it stays only if |L_1| < L raises the limit."""
    for k in 36, 132, 520:
        code = seeded(f"{k}:1,1:4,{_TAIL}")
        built = code_of(code)
        for place, ones in {"early": [0, 1, k], "late": [k - 2, k - 1, k]}.items():
            size = next(TracingDecoder(1, 2, 4).steps(built, indicator(built.n, ones))).size
            why = f"The first list has {size} entries, and the result shows if that is below L."
            yield from _needle(f"{place}-{size}-below", why, code, (size + 1, 2, 4), ones)
        yield from _needle(f"{size}-at", why, code, (size, 2, 4), ones, found=False)


def _patterns() -> Iterator[Case]:
    for k, weight in (9, 4), (9, 5), (12, 9), (36, 4):
        first, later = seeded(f"{k}:1,{_TAIL}"), seeded(f"1:1,{k}:1,{_TAIL}")
        for place, start in {"early": 0, "late": k - weight}.items():
            why = f"The result starts with a pattern of weight {weight}, {place} in its block."
            ones, name = [*range(start, start + weight)], f"{k}-{weight}-{place}"
            yield from _needle(f"first-{name}", why, first, (1, weight, 4), ones)
            ones = [one + 1 for one in ones]
            if k < 36:
                yield from _needle(f"later-{name}", why, later, (1, weight, weight), ones)
    why, ones = "The lightest error needs a pattern of weight w_b + 1.", [1, 2, 3, 4, 5]
    yield from _needle("past-wb", why, seeded(f"1:1,9:1,{_TAIL}"), (1, 6, 4), ones, found=False)
    why, ones = "The lightest error weighs w_1 + 1 in the first block.", [1, 2, 3]
    yield from _needle("past-w1", why, seeded(f"9:1,{_TAIL}"), (99, 2, 4), ones, found=False)


def _places_in_the_list() -> Iterator[Case]:
    """Only the dear bit 0 meets the last check. All the candidates without it come first, by rank
    and by order, and the look-ahead sees that check only in the last stage."""
    for stages in 2, 3, 4:
        k, r, others = 4 * stages + 2, stages + 5, 16**stages
        code, c0 = with_ones(f"1:4,4:1x{stages},1:1", [(0, r - 1)]), sparse(k + r, [k + r - 1])
        costs = items([MAX_COST], *[1] * (k + r - 2), "x")
        operations = ["guided-decode"] * (others <= _LONGEST_TRACED) + ["guided-embed"]
        for L in others, others + 1:
            why = f"The only solution comes after {others} other candidates, and L = {L}."
            name, flags = f"needle-{others}-L-{L}", "range threshold ban"
            for made in guided.both(name, flags, why, code, L, 1, costs, c0, operations):
                yield expecting(None if others < L else "not-found", made)


def _straddling_ranks() -> Iterator[Case]:
    """Bit 0 decides which checks of the first stage are paid for. The second cuts the list."""
    for bits in 8, 10, 11, 12, 16:
        size = 2**bits
        for name, ranks in {"around": (size - 1, size + 1), "apart": (size + 1, 130)}.items():
            for i, (unchanged, changed) in enumerate([ranks, ranks[::-1]], 1):
                paid, others = _dear(unchanged), _dear(changed - 1)
                r = len(paid) + len(others)
                code = with_ones(f"1:{r},3:1", [*((0, j) for j in range(r)), (1, r)])
                costs = items([1, 1, 1, 1], *paid, *others, 9)
                c0 = sparse(r + 5, [*range(4, 4 + len(paid)), r + 4])
                why = f"The list is cut between ranks of about {unchanged} and {changed}."
                label = f"cut-{name}-{size}-{i}"
                operations = ["guided-decode"] + ["guided-embed"] * (bits in (8, 16) and i == 1)
                yield from guided.both(label, "rank range", why, code, 2, 0, costs, c0, operations)


def _dear(total: int) -> list[int]:
    """The fewest costs with this sum."""
    return [MAX_COST] * (total // MAX_COST) + [total % MAX_COST] * (total % MAX_COST > 0)
