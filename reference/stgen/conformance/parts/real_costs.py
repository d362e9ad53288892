"""The part `real-costs`: what a sender pays on cost maps as users bring them (clause P.9)."""

from stgen.conformance.operations import Part
from stgen.conformance.parts import bare_sender, bits_sender
from stgen.conformance.senders import BlockJudge

PART = Part(
    "real-costs",
    16,
    judges={
        "embed-samples": BlockJudge(**vars(bare_sender.JUDGE)),
        "embed-bits": BlockJudge(**vars(bits_sender.JUDGE)),
    },
    is_on_request=True,
)
