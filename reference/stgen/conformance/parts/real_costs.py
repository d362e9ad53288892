"""The part `real-costs`: what a sender pays on cost maps as users bring them (clause P.9)."""

from stgen.conformance.operations import Part
from stgen.conformance.parts import bare_sender, bits_sender
from stgen.conformance.senders import BlockJudge, SenderJudge


def _by_block(judge: SenderJudge) -> BlockJudge:
    return BlockJudge(judge.receive, judge.request, judge.stego, judge.layout)


PART = Part(
    "real-costs",
    rank=16,
    judges={
        "embed-samples": _by_block(bare_sender.JUDGE),
        "embed-bits": _by_block(bits_sender.JUDGE),
    },
    is_on_request=True,
)
