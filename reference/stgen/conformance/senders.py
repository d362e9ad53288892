"""Judges a sender's stego samples, which no reply can fix in advance (clause P.8)."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from stgen.bits import Vector
from stgen.conformance.cases import Case
from stgen.conformance.containers import stretched
from stgen.conformance.diagnosis import Difference
from stgen.conformance.hiding_requests import Request, parse_request
from stgen.conformance.protocol import Fields, parse_integers
from stgen.errors import ArgumentError, NotFoundError
from stgen.extensions.guided import ideal
from stgen.extensions.hiding import version1, version2
from stgen.extensions.hiding.cover import residues_at
from stgen.extensions.hiding.keys import Secret

COST_MARGIN_PERCENT = 60
"""How far a sender's total cost may pass the bound."""
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Found:
    """What clause C.12 reads."""

    version: int
    message: bytes


def bounds(line: str) -> Fields:
    """What a `hide` case expects: the rate-distortion bound of each version's layout, rounded."""
    request = parse_request(*line.split()[1:])
    N, length = len(request.samples), len(request.message)
    offers = [request.offers(position) for position in stretched(request.key).positions(N, N)]
    cheaper = [costs[:1] for costs in offers]  # In version 1, +1 and -1 flip the same bit.
    spans, H = version1.spans(N, length), version2.header_places(N)
    first = sum(_least_cost(cheaper[span.places], span.size[1]) for span in spans)
    runs = (offers[:H], version2.HEADER_BITS), (offers[H:], version2.body_bits(length))
    second = sum(_least_cost(run, version2.LAYERS * R) for run, R in runs)
    return {"bounds": [round(first), round(second)]}


def _least_cost(offers: Sequence[tuple[int, ...]], bits: int) -> float:
    dearest = max((cost for costs in offers for cost in costs), default=0) or 1
    groups = [([c / dearest for c in costs], count) for costs, count in Counter(offers).items()]
    return dearest * ideal.expected_cost(groups, ideal.slope(groups, bits, _TOLERANCE))


def found_in(secret: Secret, samples: Sequence[int]) -> Found | None:
    """The message and its container's version, if there is one."""

    def residues(positions: Sequence[int]) -> bytes:
        return residues_at(samples, positions)

    try:
        message = version1.read(secret, len(samples), lambda at: version2.low_bits(residues(at)))
        return Found(version1.VERSION, message)
    except NotFoundError:
        pass
    try:
        return Found(version2.VERSION, version2.read(secret, len(samples), residues))
    except NotFoundError:
        return None


def _padding(secret: Secret, samples: Sequence[int], length: int) -> Vector:
    """The bits after the message in a container of version 2 (clause C.9)."""
    N = len(samples)
    bits_of = partial(version2.read_blocks, secret, N, partial(residues_at, samples))
    spread = bits_of([version2.header_block(N)]).tobytes()[1]
    body = bits_of(version2.body_blocks(N, length, spread))
    return body[version2.LAYERS * version2.body_bits(length) :]


def faults(case: Case, reply: str) -> Iterator[Difference]:
    """What is wrong with the reply to a case that expects `bounds`. Read only the first."""
    is_scarce = "scarce" in case.flags
    if is_scarce and reply == "error not-found":
        return
    request = parse_request(*case.request.split()[1:])
    try:
        stego = parse_integers((case.fields_of(reply) or {})["stego_samples"])
    except (KeyError, ArgumentError):
        yield Difference("reply", "ok and the stego samples", reply)
        return
    if len(stego) != len(request.samples):
        yield Difference("number of samples", str(len(request.samples)), str(len(stego)))
        return
    total = 0.0
    for position, (old, new) in enumerate(zip(request.samples, stego, strict=True)):
        cost = request.cost(position, new - old)
        if cost == math.inf:
            allowed = [old + step for step in (-1, 0, 1) if request.cost(position, step) < math.inf]
            hint = _broken_rule(request, old, new)
            yield Difference(
                f"sample {position}", " or ".join(map(str, allowed)), str(new), hint=hint
            )
        total += cost
    found = found_in(stretched(request.key), stego)
    if found is None:
        yield Difference("revealed message", request.message.hex() or "an empty one", "not-found")
    elif found.message != request.message:
        difference = Difference("revealed message", request.message.hex(), found.message.hex())
        if found == found_in(stretched(request.key), request.samples):
            hint = "this is the message that the cover held before; destroy it (clause C.11)"
            difference = replace(difference, hint=hint)
        yield difference
    else:
        if found.version == version2.VERSION:
            padding = _padding(stretched(request.key), stego, len(found.message))
            if padding.any():
                yield Difference("padding", "0" * len(padding), padding.to01())
        bound = int(case.reply.split()[-1].split(",")[found.version - 1])
        most = bound * (100 + COST_MARGIN_PERCENT) // 100
        if total > most and not is_scarce:
            hint = (
                f"the container is valid, and the bound for its version {found.version} is {bound}"
            )
            yield Difference("total cost", f"at most {most}", f"{total:.0f}", hint=hint)


def _broken_rule(request: Request, old: int, new: int) -> str:
    if {old, new} == {request.least, request.greatest} and abs(new - old) > 1:
        return "the sample went from one end of the range to the other (clause C.4)"
    if abs(new - old) > 1:
        return f"the sample changed by {abs(new - old)}, and not by 1 (clauses C.4 and C.11)"
    if not request.least <= new <= request.greatest:
        return "the sample left the range (clause C.4)"
    return f"a change of {new - old:+} is forbidden there"
