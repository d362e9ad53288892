"""The grammar of clause P.2, wherever a number or hex digits can stand.

Every such place meets the commonest misspellings. Each form of field meets all of them, spread
over its places.
"""

import string
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle

from stgen.conformance.cases import Case
from stgen.conformance.protocol import OPERATIONS, Fields, token
from vector_generation.common import (
    EXAMPLE,
    PART_OF,
    asked,
    expecting,
    explicit,
    noise,
    seeded,
    text,
)
from vector_generation.edges.refusals import VALID

_COMMON = ["+{}", "{}z", "{:019}"]
_RARE = [
    *(f"{{}}{suffix}" for suffix in ("/", "L", "n", "f", "d", ".", "-", "_", ";", "#", "e+0")),
    *(f"{prefix}{{}}" for prefix in ("/", "#", "$", ".", "--", "-+", "+-", "0X", "0o", "0b")),
    *("'{}'", '"{}"', "{}/1", "{:020}", "{:0258}", "1{:018}", "9" * 19, "9" * 20),
    *("", "-", "+", "NaN", "Infinity", "true", "null", "a", "-0", "+0"),
]
_LONG_NEGATIVE = "-{:019}"
_WRAPS = 8, 16, 32
_NOT_HEX = [c for c in string.ascii_letters + string.punctuation if c not in string.hexdigits]
_COLOUR: Fields = {"width": 2, "channels": 3, "alpha": 0, "values": "1,2,3,4,5,6"}
_FIELDS: Fields = {
    **VALID,
    **_COLOUR,
    "colour_key": "4,2,9",
    "costs": "2,1,3,1,4,1,2,3,1,1,2,2",
    "payload": {"length": 0, "hex": ""},
}
_LISTS = {"costs": "costs", "values": "numbers", "colour_key": "key", "samples": "integers"}
_SHAPE_PLACES = {"k": ("{}:2,1:2x2", 4), "n": ("4:2,1:{}x2", 2), "count": ("4:2,1:2x{}", 2)}


@dataclass(frozen=True)
class _Place:
    """Where a number stands: at the `{}` of `template`, in one field of an operation."""

    form: str
    operation: str
    field: str
    template: str
    value: int
    name: str

    def case(self, name: str, flags: str, why: str, written: str) -> Case:
        line = self.template.replace("{}", written)
        plain = self.field in ("shape", *_LISTS)
        fields = _FIELDS | {self.field: line if plain else text(line)}
        clause = "3.1" if self.field == "shape" else "P.2"
        return asked(f"spelling/{self.name}-{name}", clause, flags, why, self.operation, fields)


def spellings() -> Iterator[Case]:
    """Cases of every part."""
    places = [place for operation in OPERATIONS for place in _places(operation)]
    yield from _misspelt_numbers(places)
    yield from _valid_numbers(places)
    yield from _misspelt_hex()
    yield from _separators()


def _places(operation: str) -> Iterator[_Place]:
    for field in OPERATIONS[operation].inputs:
        value, written = _FIELDS[field], token(_FIELDS[field])
        if isinstance(value, int):
            form = "integer" if field in ("least", "greatest") else "number"
            yield _Place(form, operation, field, "{}", value, field)
        elif field == "shape":
            for name, (template, size) in _SHAPE_PLACES.items():
                yield _Place("shape", operation, field, template, size, f"shape-{name}")
        elif field == "source":
            length, digits = token(explicit(EXAMPLE)["source"]).split(":")[1:]
            yield _Place("matrix", operation, field, f"matrix:{{}}:{digits}", int(length), field)
        elif field in _LISTS:
            items = written.split(",")
            for name, at in ("first", 0), ("inner", len(items) // 2), ("last", len(items) - 1):
                template = ",".join([*items[:at], "{}", *items[at + 1 :]])
                label = f"{field}-{name}"
                yield _Place(_LISTS[field], operation, field, template, int(items[at]), label)
        elif isinstance(value, dict):
            length, digits = written.split(":")
            yield _Place("word", operation, field, f"{{}}:{digits}", int(length), field)


def _misspelt_numbers(places: list[_Place]) -> Iterator[Case]:
    by_form = defaultdict(list)
    for place in places:
        by_form[place.form].append(place)
    pairs = [
        (place, pattern)
        for i, place in enumerate(places)
        for pattern in (_COMMON if place.form == "number" else [_COMMON[i % len(_COMMON)]])
    ]
    for form, some in by_form.items():
        # The samples take a kilobyte, and an empty field is never sent.
        rare = _RARE[::4] if form == "integers" else _RARE
        pairs += [(p, s) for p, s in zip(cycle(some), rare) if s or p.template != "{}"]
    pairs += [(place, _LONG_NEGATIVE) for place in by_form["integer"]]
    for place, pattern in pairs:
        written = pattern.format(place.value)
        if written == "-0" and place.form.startswith("integer"):
            continue
        name, why = (
            str([*_COMMON, *_RARE, _LONG_NEGATIVE].index(pattern)),
            f"{written[:24]!r} is no number.",
        )
        kind = "shape" if place.field == "shape" else "encoding"
        yield expecting(kind, place.case(name, "invalid", why, written))


def _valid_numbers(places: list[_Place]) -> Iterator[Case]:
    """A sender's answers are judged and not fixed, so its right spellings stand with its cases."""
    for place in places:
        if place.operation != "hide":
            why = "A number may have 18 digits."
            yield place.case("padded", "form", why, f"{place.value:018}")
        # These sizes would be at fault twice, as themselves and in the count of what follows.
        is_size = place.form in ("word", "matrix") or place.field in ("width", "height", "channels")
        if place.operation != "hide" and not is_size and not place.name.endswith("inner"):
            yield place.case("zeros", "form", "00 means what 0 means.", "00")
        if place.form in ("word", "matrix"):
            why = "The length is right only in 32 bits."
            made = place.case("wraps", "invalid", why, str(place.value + 2**32))
            yield expecting("encoding", made)
        if place.name in ("depth", "values-inner"):
            for bits in _WRAPS:
                why = f"The number is right only in {bits} bits."
                made = place.case(f"wraps-{bits}", "invalid", why, str(place.value + 2**bits))
                yield expecting("parameter", made)


def _misspelt_hex() -> Iterator[Case]:
    digits = noise("hex", 8 * 36).tobytes().hex()
    code = seeded("287:1")
    places: list[tuple[str, str, str, Fields]] = [
        ("digest", "source", "seed:{}", {}),
        ("extract", "stego", "288:{}", code),
        ("matrix", "source", "matrix:288:{}", {"shape": "24:12"}),
        ("reveal", "key", "288:{}", {}),
    ]

    def wrong(name: str, place: tuple[str, str, str, Fields], at: int, written: str) -> Case:
        operation, field, template, others = place
        line = template.format(digits[:at] + written + digits[at + len(written) :])
        why, fields = f"{written!r} is no hex.", _FIELDS | others | {field: text(line)}
        return expecting("encoding", asked(name, "1.2", "invalid", why, operation, fields))

    for i, (character, place) in enumerate(zip(_NOT_HEX, cycle(places[:3]))):
        yield wrong(f"spelling/hex-{ord(character)}", place, i % len(digits), character)
    slips = [(at, "g") for at in (0, 1, 15, 16, 65, 70, 71)]
    slips += [(0, "0x"), (2, "0x"), (2, "+1"), (2, "-1"), (2, "-0"), (16, "+1")]
    slips += [(70, "::"), (70, "=="), (3, "_")]
    for place in places:
        for i, (at, written) in enumerate(slips, 1):
            yield wrong(f"spelling/hex-place-{i}", place, at, written)
    for n in (*range(1, 8), 57, 63, 65):
        for bit in range(0, -n % 8, 1 if n < 8 else 6):
            why = f"Unused bit {bit} of a word of {n} bits is set."
            word = f"{n}:{1 << bit:0{(n + 7) // 8 * 2}x}"
            fields = _FIELDS | seeded(f"1:{n}") | {"source": text(f"matrix:{word}")}
            made = asked(f"spelling/unused-{n}-{bit}", "1.2", "invalid", why, "matrix", fields)
            yield expecting("encoding", made)


def _separators() -> Iterator[Case]:
    """Each separator is doubled, dropped, added at an end, or replaced by its neighbours."""
    operations = cycle(o for o in PART_OF if "source" in OPERATIONS[o].inputs)
    matrix = token(explicit(EXAMPLE)["source"])
    shapes = [
        *(EXAMPLE.replace(":", c, 1) for c in ("::", ";", "-", "/", ",", "x", "9")),
        *(EXAMPLE.replace(",", c) for c in (":", "+", ".", "|", "x", "x,", ":,", ",:", ",x2,")),
        *(EXAMPLE.replace("x", c) for c in ("xx", ":", "y", "w", "^", ":x", "x:")),
        *(f"{EXAMPLE}{end}" for end in (":", "x", ",,", ":1", ",1", ",:")),
        *(":", ",", "x", "x2", "4", f":{EXAMPLE}", f"x{EXAMPLE}", f"[{EXAMPLE}]"),
    ]
    sources = [
        *("seed::", "seed::00", "seed:00:", ":", ":00", "seed=00", "see:00", "seed00", "Seed:00"),
        *("xseed:00", "s:00", "matrix", "matrix::", "matrix:36", f"{matrix}:", f"{matrix}:00"),
        *(matrix.replace("matrix", kind) for kind in ("m", "MATRIX", "matrices", "matrix:", "")),
        matrix.removeprefix("matrix:"),
        matrix.replace("36:", "36::"),
        matrix.replace(":", "=", 1),
    ]
    for i, shape in enumerate(shapes, 1):
        why, fields = f"{shape} is no shape.", _FIELDS | {"shape": shape}
        made = asked(f"spelling/shape-{i}", "3.1", "invalid", why, next(operations), fields)
        yield expecting("shape", made)
    for i, source in enumerate(sources, 1):
        why, fields = f"{source} is no source.", _FIELDS | {"source": text(source)}
        made = asked(f"spelling/source-{i}", "P.2", "invalid", why, next(operations), fields)
        yield expecting("encoding", made)
    for operation in OPERATIONS:
        for place in _places(operation):
            if place.form == "word":
                word = place.template.format(place.value)
                for i, line in enumerate([f"{word}:", word.replace(":", "::")], 1):
                    name, why = f"spelling/{place.name}-colons-{i}", "A word has one colon."
                    fields = _FIELDS | {place.field: text(line)}
                    yield expecting(
                        "encoding", asked(name, "P.2", "invalid", why, operation, fields)
                    )
