"""The part `images`: an image's sequence of samples (clause C.7)."""

import re
from collections.abc import Iterator

from stgen.conformance import hints
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw, Form, Operation, Part, Tokens
from stgen.conformance.protocol import Fields, parse_numbers
from stgen.errors import ArgumentError
from stgen.extensions.images.samples import ImageLayout, ImageSamples

_MOST_PIXELS = 6000
_LAYOUT: dict[str, Form] = dict.fromkeys(
    ["width", "height", "channels", "alpha", "depth"], "number"
)


def _samples(asked: Tokens) -> Fields:
    width = asked.number("width")
    height = asked.number("height")
    channels = asked.number("channels")
    alpha = asked.number("alpha")
    depth = asked.number("depth")
    key = None
    if asked["colour_key"] != "none":
        key = tuple(parse_numbers(asked["colour_key"]))
        if len(key) != channels:
            raise ArgumentError("a colour key has one value per channel", "length")
    if alpha > 1:
        raise ArgumentError("alpha is 0 or 1")
    layout = ImageLayout(width, height, channels, bool(alpha), depth, key)
    samples = ImageSamples(layout, parse_numbers(asked["values"]))
    if len(samples) == 0:
        return {"sequence": "none"}
    return {"sequence": ",".join(str(samples[i]) for i in range(len(samples)))}


def _order_hints(_: Tokens, right: Tokens, got: Tokens) -> Iterator[str]:
    expected = re.findall("[0-9]+", right["sequence"])
    samples = re.findall("[0-9]+", got["sequence"])
    if len(samples) != len(expected):
        yield f"the number of samples is {len(samples)}, and should be {len(expected)}"
    elif (
        samples != expected
        and sorted(samples) == sorted(expected)
        and len(set(samples)) >= hints.TELLING_LIST_SIZE
    ):
        yield "the samples are right, but in another order: rows, pixels, channels (clause C.7)"


def _random(dice: Dice) -> Fields:
    width = dice.scaled(1, 3000)
    height = dice.scaled(1, _MOST_PIXELS // width)
    channels = dice.choice([1, 3])
    depth = dice.choice([8, 16])
    greatest = 2**depth - 1
    values = [0, 0, 1, 2, greatest - 1, greatest]
    values += [dice.scaled(0, greatest) for _ in range(6)]
    transparency = dice.choice(["none", "alpha", "key", "key"])
    past_a_byte = 256 + dice.choice(values)
    key = dice.choices([*values, past_a_byte], k=channels)
    alpha = 1 if transparency == "alpha" else 0
    return {
        "width": width,
        "height": height,
        "channels": channels,
        "alpha": alpha,
        "depth": depth,
        "colour_key": ",".join(map(str, key)) if transparency == "key" else "none",
        "values": dice.items(width * height * (channels + alpha), values),
    }


_SAMPLES = Operation(
    "image-samples",
    inputs={**_LAYOUT, "colour_key": "string", "values": "items"},
    outputs={"sequence": "items"},
    answer=_samples,
    hints=[_order_hints],
)
PART = Part("images", rank=9, operations=[_SAMPLES], draws=[Draw("image-samples", "C.7", _random)])
