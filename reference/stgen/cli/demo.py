"""`stgen demo`: a sentence goes in and comes out again."""

import hashlib
import math
from dataclasses import dataclass

import stgen
from stgen import bounds
from stgen.bits import Vector, concatenated, d, indicator, rows_of
from stgen.cli.arguments import command, option
from stgen.cli.options import Options, print_json, print_rows
from stgen.errors import ArgumentError
from stgen.limits import MAX_DEMO_BYTES
from stgen.notation import from_bytes

_SENTENCE = "Meet me at the top of the staircase, at a quarter past nine."
_PICTURE_WIDTH = 77
"""Cover bits per line: 13 full lines for the default preset."""


@dataclass(frozen=True)
class DemoOptions(Options):
    """The arguments of `stgen demo`."""

    sentence: list[str] = option(None, "the text to embed", "sentence", nargs="*")
    preset: str = option("N-K", "default 1001-507", default="1001-507")


@command("embed a sentence in a made-up cover and extract it again", 'stgen demo "Any sentence."')
def demo(options: DemoOptions) -> None:
    sentence = " ".join(options.sentence) if options.sentence else _SENTENCE
    data = sentence.encode(errors="surrogateescape")
    if not 0 < len(data) <= MAX_DEMO_BYTES:
        raise ArgumentError(f"the demo takes 1 to {MAX_DEMO_BYTES} bytes of text, not {len(data)}")
    code = stgen.StaircaseCode.from_preset(options.preset, seed=b"demo")
    n, r = code.n, code.n - code.k
    bits = from_bytes(data)
    blocks = math.ceil(len(bits) / r)
    padding = indicator(blocks * r - len(bits))
    messages = rows_of(bits + padding, r)
    covers = rows_of(_made_up_bits(blocks * n), n)

    stegos = [stgen.embed(code, y, m) for y, m in zip(covers, messages, strict=True)]
    received = concatenated(stgen.extract(code, stego) for stego in stegos)
    extracted = received[: len(bits)].tobytes().decode(errors="surrogateescape")

    changes = sum(map(d, covers, stegos))
    replaced = sum(d(y[:r], m) for y, m in zip(covers, messages, strict=True))
    least = float(blocks * bounds.least_mean_changes(n, code.k))
    if options.json:
        print_json(
            {
                "sentence": sentence,
                "extracted": extracted,
                "blocks": blocks,
                "changes": changes,
                "bit_replacement_changes": replaced,
                "least_mean_changes": least,
            }
        )
        return
    print(f"Embedding {sentence!r}")
    print(f"as {blocks} x {r} message bits in {blocks} x {n} cover bits.\n")
    print("The first block, with # where a cover bit changed:")
    for row in rows_of(covers[0] ^ stegos[0], _PICTURE_WIDTH):
        print("  " + row.to01().replace("0", ".").replace("1", "#"))
    print()
    counts = {"St-Gen code": changes, "plain bit replacement": replaced, "bound, on average": least}
    rows = {}
    for name, count in counts.items():
        efficiency = bounds.efficiency(n, code.k, count / blocks)
        rows[name] = f"{count:5.0f} changes, {efficiency:.2f} bits per change"
    print_rows(rows)
    print(f"\nExtracted {extracted!r}")


def _made_up_bits(count: int) -> Vector:
    noise = hashlib.shake_256(b"a made-up cover").digest(math.ceil(count / 8))
    return from_bytes(noise)[:count]
