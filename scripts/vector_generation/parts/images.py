"""Clause C.7: the order of an image's samples, and those that are left out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from stgen.conformance.cases import Case
from stgen.conformance.protocol import Fields, Json, parse_numbers
from vector_generation.common import case, expecting, listed, number, text
from vector_generation.coverage import Quantity, number_in, replied
from vector_generation.quantities import LINE

_OPERATION = "image-samples"
_KINDS = {1: "grey", 3: "colour"}


def images() -> Iterator[Case]:
    """The cases of the part `images`, but for the refusals that every operation shares."""
    for family in _order, _alpha, _keys, _single_samples, _large, _refusals:
        yield from family()


def _line(values: Sequence[int]) -> str:
    return ",".join(map(str, values))


def _fields(
    size: tuple[int, int],
    channels: int,
    depth: int,
    values: Json,
    *,
    alpha: int = 0,
    key: Sequence[int] = (),
) -> Fields:
    fields: Fields = {"width": size[0], "height": size[1], "channels": channels, "alpha": alpha}
    return fields | {"depth": depth, "colour_key": _line(key) or "none", "values": values}


def _asked(name: str, flags: str, why: str, fields: Fields) -> Case:
    made = case(f"{_OPERATION}/{name}", "images", "C.7", flags, why, _OPERATION, **fields)
    return expecting(None, made)


def _notable(depth: int) -> list[int]:
    """The values at the ends of the range and of its bytes."""
    top = 2**depth - 1
    ends = {0, 1, 2, 3, 7, 127, 128, 253, 254, 255, top - 2, top - 1, top}
    return sorted(ends | ({256, 257, 263, 32767, 32768, 65280} if depth == 16 else set()))


def _order() -> Iterator[Case]:
    for channels, depth, alpha in product(_KINDS, (8, 16), (0, 1)):
        for size in (1, 1), (5, 1), (1, 5), (5, 4), (3, 6):
            count, step = size[0] * size[1] * (channels + alpha), 3 if depth == 8 else 811
            values = _line([step * i for i in range(1, count + 1)])
            name = f"order-{_KINDS[channels]}{'-alpha' * alpha}-{depth}-{size[0]}x{size[1]}"
            fields = _fields(size, channels, depth, values, alpha=alpha)
            yield _asked(name, "order", "Every value is different, and no pixel is clear.", fields)
    for channels, depth in product(_KINDS, (8, 16)):
        notable = _notable(depth)
        values = _line([value for value in notable for _ in range(channels)])
        fields = _fields((len(notable), 1), channels, depth, values)
        why = "Without a key, no value is barred."
        yield _asked(f"no-key-{_KINDS[channels]}-{depth}", "colour-key", why, fields)
    fields = _fields((10, 1), 1, 8, "010,09,8,0,00,1,2,3,4,5", key=[8]) | {"width": text("010")}
    why = "Numbers may have leading zeros, and are decimal."
    yield _asked("leading-zeros", "form", why, fields | {"colour_key": "010"})


def _alpha() -> Iterator[Case]:
    for channels, depth in product(_KINDS, (8, 16)):
        notable, kind = _notable(depth), f"{_KINDS[channels]}-{depth}"
        for name, alphas, why in [
            ("levels", notable, "Only an alpha of 0 leaves a pixel out."),
            ("ends", [0, 0, 9, 0, 9, 9, 9, 0, 0], "The first and the last pixels are clear."),
            ("clear", [0, 0, 0], "Every pixel is clear, so there is no sample."),
        ]:
            pixels = [[*range(10 * i, 10 * i + channels), a] for i, a in enumerate(alphas)]
            values = _line([value for pixel in pixels for value in pixel])
            fields = _fields((1, len(alphas)), channels, depth, values, alpha=1)
            yield _asked(f"alpha-{name}-{kind}", "alpha", why, fields)
        mixed = listed(kind, 7 * 6 * (channels + 1), [0, 0, 0, 0, *notable])
        fields = _fields((7, 6), channels, depth, mixed, alpha=1)
        yield _asked(f"alpha-mixed-{kind}", "alpha", "A sample of 0 stays, if it is seen.", fields)


def _keys() -> Iterator[Case]:
    for depth in 8, 16:
        notable, top = _notable(depth), 2**depth - 1
        past = [top + 1, top + 2, top + 8, 2 * top, 2 * top + 1, 2**32 + 7]
        past += [2**31 + 1, 2**32 + 1, 2**32 + top - 1, 2**53 + 1, 10**18 - 1]
        past += [65534, 65535, 65536 + 7] if depth == 8 else []
        for value in *notable, *past:
            why = f"The key is {value}" + ", which bars nothing" * (value > top) + "."
            fields = _fields((len(notable), 1), 1, depth, _line(notable), key=[value])
            yield _asked(f"key-{depth}-{value}", "colour-key", why, fields)
        greys = [value for value in notable for _ in range(3)]
        for i, key in enumerate([
            (1, 7, top - 1), (7, top - 1, 1), (top - 1, 1, 7), (0, 0, 0), (top, top, top),
            (1, 1, 1), (0, top, 2), (top + 8, 1, 7), (7, top + 2, top - 1), (254, 3, top + 1),
        ], 1):  # fmt: skip
            own = [value & top for value in key]
            values = _line([*own, *greys, *own[:2], 9, *own[::-1]])
            fields = _fields((1, len(notable) + 3), 3, depth, values, key=key)
            why = "Each channel has its own barred values, whatever the rest of the pixel is."
            yield _asked(f"key-colour-{depth}-{i}", "colour-key", why, fields)
    why, fields = "Every sample is barred.", _fields((2, 2), 1, 8, "0,1,1,0", key=[1])
    yield _asked("key-bars-all", "colour-key", why, fields)


def _single_samples() -> Iterator[Case]:
    for name, channels, alpha, key, values in [
        ("zero", 1, 0, [], "0"),
        ("zeros", 3, 0, [], "0,0,0"),
        ("zero-left", 3, 0, [5, 5, 5], "5,0,5"),
        ("zero-seen", 1, 1, [], "0,1"),
        ("clear", 1, 1, [], "7,0"),
        ("barred", 1, 0, [7], "7"),
        ("clear-padded", 1, 1, [], "7,00"),
        ("barred-padded", 3, 0, [1, 7, 254], "00,07,0255"),
    ]:
        fields = _fields((1, 1), channels, 8, values, alpha=alpha, key=key)
        yield _asked(f"pixel-{name}", "constant", "An image of one pixel.", fields)


def _large() -> Iterator[Case]:
    mostly_zeros = [0] * 60 + [1, 2, 3, 4]
    for name, size, channels, alpha, key, among in [
        ("wide", (2**16 + 1, 1), 1, 0, [0], mostly_zeros),
        ("tall", (1, 2**16 + 1), 1, 1, [], mostly_zeros),
        ("square", (257, 257), 1, 0, [1], mostly_zeros),
        ("rows", (300, 15), 3, 1, [], mostly_zeros[30:]),
        ("channels", (37, 41), 3, 0, [0, 1, 0], mostly_zeros[50:]),
        ("colour", (150, 151), 3, 0, [0, 0, 0], [0] * 250 + [1, 2, 3]),
        ("pixels", (258, 257), 3, 1, [], [0] * 250 + [1, 2, 3]),
        ("long-reply", (257, 256), 1, 0, [], [*range(10)]),
    ]:
        values = listed(name, size[0] * size[1] * (channels + alpha), among)
        fields = _fields(size, channels, 8, values, alpha=alpha, key=key)
        made = _asked(name, "range", f"An image of {size[0]} by {size[1]} pixels.", fields)
        yield made if alpha or key else replace(made, expected={"sequence": values})


def _refusals() -> Iterator[Case]:
    def ones(count: int) -> Fields:
        return {"values": _line([1] * count)}

    faults: dict[str, list[tuple[str, Mapping[str, Json]]]] = {
        "parameter": [
            *((f"{n} channels", ones(2 * n) | {"channels": n}) for n in (2, 4, 259)),
            *(
                (f"a depth of {depth}", {"depth": depth})
                for depth in (0, 1, 4, 7, 9, 12, 15, 17, 32, 264)
            ),
            ("an alpha of 2", ones(8) | {"alpha": 2}),
            ("a key with alpha", ones(8) | {"alpha": 1, "colour_key": "1,2,3"}),
            *((f"a value of {v}", {"values": f"1,1,1,1,1,{v}"}) for v in (256, 65536, 2**32)),
            ("a first value of 256", {"values": "256,1,1,1,1,1"}),
            ("a 16-bit value of 65536", {"depth": 16, "values": "1,1,1,1,1,65536"}),
            ("an alpha value of 256", {"alpha": 1, "values": "1,1,1,1,1,1,1,256"}),
            ("a value of 256 in a clear pixel", {"alpha": 1, "values": "1,1,1,1,1,1,256,0"}),
            ("a value of 256 like the key's", {"colour_key": "2,2,256", "values": "1,1,1,1,1,256"}),
        ],
        "length": [
            *((f"{count} values", ones(count)) for count in (2, 3, 5, 7, 8, 9, 262)),
            ("no values for alpha", {"alpha": 1}),
            *((f"a key of {n} values", {"colour_key": _line([2] * n)}) for n in (1, 2, 4)),
            ("a colour key for grey", ones(2) | {"channels": 1, "colour_key": "2,2,2"}),
            *((f"a width of {2**b + 2}", {"width": number(2**b + 2)}) for b in (16, 32)),
            ("a height of 2^32 + 1", {"height": 2**32 + 1}),
            ("2^64 + 2 pixels", {"width": 2 * 119537721, "height": 77158673929}),
        ],
        "encoding": [
            *(
                (f"a value {v!r}", {"values": f"1,1,1,1,1,{v}"})
                for v in ("", "-1", "+1", "x", "1.0")
            ),
            ("a comma after the values", {"values": "1,1,1,1,1,1,"}),
            *((f"a key {key}", {"colour_key": key}) for key in ("None", "1,2,", "-1,2,3", "1,2,x")),
            *((f"a signed {name}", {name: text("+1")}) for name in ("height", "alpha")),
        ],
    }
    valid = _fields((2, 1), 3, 8, "1,1,1,1,1,1")
    for kind, rows in faults.items():
        for i, (what, fields) in enumerate(rows, 1):
            name, why = f"invalid/{_OPERATION}/{kind}-{i}", f"An image with {what}."
            made = case(
                name, "images", "P.3 7.2", "invalid", why, _OPERATION, **{**valid, **fields}
            )
            yield expecting(kind, made)


def _key_values(made: Case) -> list[int]:
    return parse_numbers(made.argument("colour_key"))


def _samples(made: Case) -> list[int]:
    samples = replied(made, "sequence")
    return [0 if samples == "none" else samples.count(",") + 1]


# fmt: off
QUANTITIES = [
    Quantity("width", _OPERATION, number_in("width"), 1, None, reach=(2**16 + 1, LINE)),
    Quantity("height", _OPERATION, number_in("height"), 1, None, reach=(2**16 + 1, LINE)),
    Quantity("depth", _OPERATION, number_in("depth"), 8, 16, refused=[7, 9, 15, 17]),
    Quantity("a value", _OPERATION, lambda c: parse_numbers(c.argument("values")), 0, 65535,
             [255, 256], [256, 65536]),
    Quantity("a value of the key", _OPERATION, _key_values, 0, None,
             [1, 2, 253, 254, 255, 256, 257, 65533, 65534, 65535, 65536],
             reach=(2**32 + 1, "no format stores more")),
    Quantity("samples", _OPERATION, _samples, 0, None, reach=(2**16 + 1, LINE)),
]
# fmt: on
