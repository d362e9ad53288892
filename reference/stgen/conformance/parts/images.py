"""The part `images`: an image's sequence of samples (clause C.7)."""

import re
from collections.abc import Iterator

from stgen.conformance import hints
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw, Form, Operation, Part, Tokens
from stgen.conformance.protocol import Fields, parse_numbers
from stgen.errors import ArgumentError
from stgen.extensions.images.samples import ImageLayout, ImageSamples

_LAYOUT: dict[str, Form] = dict.fromkeys(
    ["width", "height", "channels", "alpha", "depth"], "number"
)


def _samples(asked: Tokens) -> Fields:
    width, height, channels, alpha, depth = map(asked.number, _LAYOUT)
    key = None if asked["colour_key"] == "none" else tuple(parse_numbers(asked["colour_key"]))
    if key is not None and len(key) != channels:
        raise ArgumentError("a colour key has one value per channel", "length")
    if alpha > 1:
        raise ArgumentError("alpha is 0 or 1")
    layout = ImageLayout(width, height, channels, bool(alpha), depth, key)
    samples = ImageSamples(layout, parse_numbers(asked["values"]))
    return {"sequence": ",".join(str(samples[i]) for i in range(len(samples))) or "none"}


def _order_hints(_: Tokens, right: Tokens, got: Tokens) -> Iterator[str]:
    expected, samples = (re.findall("[0-9]+", reply["sequence"]) for reply in (right, got))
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
    height, channels, depth = (
        dice.scaled(1, 6000 // width),
        dice.choice([1, 3]),
        dice.choice([8, 16]),
    )
    greatest = 2**depth - 1
    values = [0, 0, 1, 2, greatest - 1, greatest, *(dice.scaled(0, greatest) for _ in range(6))]
    transparency = dice.choice(["none", "alpha", "key", "key"])
    key = dice.choices([*values, 256 + dice.choice(values)], k=channels)
    alpha = int(transparency == "alpha")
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
    {**_LAYOUT, "colour_key": "string", "values": "items"},
    {"sequence": "items"},
    _samples,
    [_order_hints],
)
PART = Part("images", 9, [_SAMPLES], [Draw("image-samples", "C.7", _random)])
