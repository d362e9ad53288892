"""Short codes on which each parameter is tiny, middling or huge, whatever the others are."""

from collections.abc import Iterator
from itertools import count

from stgen.conformance.cases import Case
from stgen.conformance.protocol import Fields
from stgen.construction import n_and_k
from stgen.limits import MAX_PARAMETER
from stgen.notation import parse_shape
from vector_generation.common import asked, listed, parameters, pick, seeded, words_for
from vector_generation.parts.guided import COSTS

_MOST_BITS = 12
"""No list is then longer than 2^12, whatever L."""


def mixtures() -> Iterator[Case]:
    """Cases of the level `exact` and of the parts `theorem1` and `guided`."""
    why = "Parameters of unlike sizes."
    for operation, clause, draw, wanted in [
        ("decode", "5.4", _list_decoder, 14),
        ("embed", "5.4", _list_decoder, 30),
        ("theorem1", "6.1", _list_decoder, 16),
        ("guided-decode", "G.4", _guided, 14),
        ("guided-embed", "G.4", _guided, 26),
    ]:
        for i in range(1, wanted + 1):
            drawn = (draw(f"{operation}/{i}/{attempt}") for attempt in count())
            made = (asked(f"mixture/{i}", clause, "mixed", why, operation, f) for f in drawn)
            yield next(case for case in made if case.reply.startswith("ok"))


def _code(label: str, widths: list[int]) -> Fields:
    for attempt in count():
        runs = (
            f"{pick(f'{at}/k', [1, 1, 2, 3, 5, 8])}:{pick(f'{at}/n', widths)}"
            + pick(f"{at}/x", ["", "", "x2", "x4"])
            for at in (f"{label}/{attempt}/{j}" for j in range(pick(f"{label}/v", [2, 3, 4])))
        )
        shape = ",".join(runs)
        if _MOST_BITS // 2 <= n_and_k(parse_shape(shape))[1] <= _MOST_BITS:
            break
    return seeded(shape, bytes([pick(label, range(256))])) | words_for(label, shape)


def _list_decoder(label: str) -> Fields:
    return _code(label, [1, 2, 3, 4, 5, 7]) | parameters(
        pick(f"{label}/L", [1, 2, 3, 7, 20, 256, MAX_PARAMETER]),
        pick(f"{label}/w_1", [0, 0, 1, 2, 3, 6, 40]),
        pick(f"{label}/w_b", [1, 2, 2, 3, 3, 4, 40]),
    )


def _guided(label: str) -> Fields:
    fields = _code(label, [1, 1, 2, 3, 5, 9, 17])
    n, _ = n_and_k(parse_shape(str(fields["shape"])))
    among = pick(f"{label}/costs", [*COSTS.values()])
    return fields | {
        "list_size": pick(f"{label}/L", [1, 2, 3, 7, 20, 100, MAX_PARAMETER]),
        "lookahead": pick(f"{label}/D", [0, 1, 2, 4, 7, 9, 12]),
        "costs": among if isinstance(among, str) else listed(label, n, among),
    }
