"""Results that come from far behind in their list, which a port may have given up as hopeless."""

from collections.abc import Iterator
from functools import partial

from bitarray import bitarray

from stgen import StaircaseCode
from stgen.bits import wt
from stgen.conformance.cases import Case
from stgen.conformance.lists import TracingDecoder
from stgen.conformance.protocol import Fields, parse_costs, parse_word, token
from stgen.extensions.guided import plain, rules
from vector_generation.common import code_of, listed, noisy, seeded, sparse
from vector_generation.edges.decoding import Limits, both
from vector_generation.parts import guided

_TRIES = 120


def comebacks() -> Iterator[Case]:
    """Cases of the level `exact` and of the part `guided`."""
    for family in _weights, _costs, _far_ranks:
        yield from family()


def _words(label: str, code: StaircaseCode) -> list[Fields]:
    return [noisy(f"{label}/{i}", code.n) for i in range(_TRIES)]


def _weights() -> Iterator[Case]:
    for shape, w_b in [
        ("3:1,1:1x5", 1),
        ("6:2,1:3x2", 2),
        ("5:1,2:2,1:3,1:2", 2),
        ("7:1,1:5x2", 3),
        ("8:1,1:7,1:8", 4),
        ("9:1,1:4x5", 2),
    ]:
        fields, limits = seeded(shape), (256, 4, w_b)
        code = code_of(fields)
        for step in sorted({1, len(code.shape) - 1}):
            lag = partial(_weight_lag, code, limits, step)
            c0 = max(_words(shape, code), key=lag)
            why = f"After step {step}, the result is {lag(c0)} heavier than the lightest entry."
            name = f"behind-{code.n}-{step}"
            yield from both(name, "5.4 5.7", "threshold", why, fields, limits, c0, ["embed"])


def _weight_lag(code: StaircaseCode, limits: Limits, i: int, c0: Fields) -> int:
    steps = list(TracingDecoder(*limits).steps(code, parse_word(token(c0))))
    e, step = steps[-1].result(), steps[i - 1]
    return wt(e[: step.K] + e[code.k : code.k + step.N]) - min(step.entries)


def _costs() -> Iterator[Case]:
    for name, shape, D in ("wide", "4:1,1:9,1:12", 0), ("narrow", "5:1,1:4x4", 2):
        for kind in "equal", "small", "dear":
            fields, label = seeded(shape), f"behind-{name}-{kind}"
            code = code_of(fields)
            among = guided.COSTS[kind]
            costs = among if isinstance(among, str) else token(listed(label, code.n, among))
            lag = partial(_cost_lag, code, costs, D)
            c0 = max(_words(label, code), key=lag)
            why = f"At some stage, the result costs {lag(c0)} more than the cheapest candidate."
            yield from guided.both(label, "rank", why, fields, 24, D, costs, c0, ["guided-embed"])


def _cost_lag(code: StaircaseCode, field: str, D: int, c0: Fields) -> int:
    costs = parse_costs(field, code.n)
    trace = plain.trace(code, parse_word(token(c0)), costs, 24, D)
    e, lags = trace[-1].entries[0], []

    def cost(u: bitarray, p: bitarray) -> int:
        return sum(costs[t] or 0 for t in [*u.search(1), *(code.k + j for j in p.search(1))])

    for stage, outcome in zip(rules.stages(code.shape), trace, strict=True):
        K, N, best = stage.bits.stop, stage.checks.stop, outcome.entries[0]
        lags.append(cost(e[:K], e[code.k : code.k + N]) - cost(best[:K], best[K:]))
    return max(lags)


def _far_ranks() -> Iterator[Case]:
    """One candidate costs next to nothing, and each other one fails about half of the checks."""
    for checks in 8, 30, 100, 1400:
        why = f"The list is cut among ranks that lie about {50 * checks} above the least."
        code, c0 = seeded(f"4:{checks},3:2"), sparse(checks + 9, [5])
        name, costs = f"far-ranks-{checks}", guided.COSTS["dear"]
        yield from guided.both(name, "rank range", why, code, 21, 1, costs, c0, ["guided-decode"])
