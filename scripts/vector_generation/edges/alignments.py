"""Codes whose parts do or do not start at a whole byte or word, where a port may copy in bulk."""

from collections.abc import Iterator
from itertools import product

from stgen.conformance.cases import Case
from vector_generation.common import asked, seeded, words_for
from vector_generation.edges.decoding import both
from vector_generation.parts import guided


def alignments() -> Iterator[Case]:
    """Cases of the levels, and of the part `guided`."""
    for unit, operation in (8, "digest"), (64, "extract"):
        for aligned in product((0, 1), repeat=4):
            shape, name = _shape(unit, *aligned), f"aligned/{unit}-{''.join(map(str, aligned))}"
            why = f"A 1 marks which of B'_4's height, start, width and offset are 0 mod {unit}."
            fields = seeded(shape) | words_for(shape, shape)
            yield asked(name, "3.4", "word-size", why, operation, fields)
    for k, r in (301, 1747), (1001, 1051), (3301, 3011):
        why = "A large P is hashed as one string, though a band of its rows may end within a byte."
        yield asked(f"bands-{k}", "3.7", "range", why, "digest", seeded(f"{k}:{r}"))
    for start in 47, 63:
        why = f"A window of 18 checks starts at check {start}, so it spans four bytes."
        code, costs = seeded(f"1:{start},9:19"), [1, 2, 3]
        name, embedding = f"window-at-{start}", ["guided-embed"]
        yield from guided.both(name, "window word-size", why, code, 1, 18, costs, None, embedding)
    for checks, ban in (40, 2), (40, 37), (140, 2), (140, 37), (140, 66), (140, 139):
        why = "A ban in a long stage bars its own check, and not those a machine word away."
        field = guided.items("x" if j == ban else 1 + j % 3 for j in range(-4, checks))
        name, code = f"long-stage-{checks}-ban-{ban}", seeded(f"4:{checks}")
        yield from guided.both(name, "ban word-size", why, code, 16, 2, field)
    for checks in 9, 10:
        why = "Entries of many weights meet a later block whose syndromes pass a byte."
        code, limits = seeded(f"7:1,2:{checks}"), (1, 8, checks)
        yield from both(
            f"syndromes-{checks}", "5.4", "word-size", why, code, limits, None, ["decode"]
        )


def _shape(unit: int, height: int, start: int, width: int, offset: int) -> str:
    """A shape in which B'_4 is aligned as asked. Its offset is that in the stream."""
    K_3, N_3, n_4 = (unit if aligned else unit + 3 for aligned in (height, start, width))
    for k_1, k_2, n_3 in product(range(1, unit - 1), range(1, unit - 1), range(1, N_3 - 1)):
        drawn = k_1 * (N_3 - n_3) + (k_1 + k_2) * n_3
        if k_1 + k_2 < K_3 and (drawn % unit == 0 if offset else drawn % 2):
            return f"{k_1}:1,{k_2}:{N_3 - n_3 - 1},{K_3 - k_1 - k_2}:{n_3},2:{n_4}"
    raise AssertionError("no shape is aligned so")
