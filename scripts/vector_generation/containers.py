"""Cases for the container. They are embedded with Algorithm 2, whose output is fixed for good."""

from collections.abc import Iterator
from dataclasses import replace

from bitarray import bitarray

import stgen
from stgen.conformance.cases import Case
from stgen.conformance.containers import stretched
from stgen.conformance.protocol import Fields, word_field
from stgen.extensions import FastListDecoder
from stgen.extensions.hiding import version1
from stgen.notation import from_bytes
from vector_generation.common import KEY, case, noise


def containers() -> Iterator[Case]:
    """Messages to reveal, and covers with none."""
    for name, key, samples, message, why in [
        ("short", KEY, 2000, b"Hi", "One short block at the lowest rate."),
        ("empty", KEY, 480, b"", "The header alone, in the smallest cover."),
        ("sparse", KEY, 20_000, b"Hi", "Few of many samples are used."),
        (
            "blocks",
            KEY,
            9000,
            noise("blocks", 2400).tobytes(),
            "Several blocks; the last is longer.",
        ),
        ("full", KEY, 5480, noise("full", 4000).tobytes(), "A message of exactly the capacity."),
        ("non-ascii-key", "clé 鍵".encode(), 900, b"\0\xff\0", "A UTF-8 key and a binary message."),
    ]:
        low_bits, working = _embedded(key, samples, message)
        yield replace(_case(name, why, key, low_bits), working=working)
    low_bits, _ = _embedded(KEY, 2000, b"Hi")
    yield _case("wrong-key", "A key that differs in one letter.", b"A phrase", low_bits)
    yield _case("plain", "A cover with no message.", KEY, bitarray(noise("plain", 2000)))
    yield _case("too-small", "Too few samples for a header.", KEY, low_bits[:479])
    low_bits.invert(stretched(KEY).positions(2000, 500)[-1])
    yield _case("damaged", "The header is whole, but the check value fails.", KEY, low_bits)
    for name, fields, why in [
        ("forged-length", "010064ffffffff", "The header claims 4 GB."),
        ("other-version", "02006400000002", "Version 2, with a check value that matches."),
        ("other-rate", "01006500000002", "A rate that the length does not call for."),
    ]:
        yield _case(name, why, KEY, _embedded(KEY, 2000, b"Hi", bytes.fromhex(fields))[0])


def _embedded(
    key: bytes, samples: int, message: bytes, forged: bytes | None = None
) -> tuple[bitarray, Fields]:
    secret, layout = stretched(key), version1.spans(samples, len(message))
    payload = version1.payload(secret, samples, message)
    if forged:
        payload = from_bytes(forged + secret.check_value(forged + message) + message)
    positions = secret.positions(samples, layout[-1].places.stop)
    low_bits = bitarray(noise("cover", samples))
    for span in layout:
        at, code = list(positions[span.places]), version1.code_of(span.size, secret.code_seed())
        low_bits[at] = stgen.embed(code, low_bits[at], payload[span.bits], FastListDecoder(16))
    return low_bits, {
        "secret": secret.value.hex(),
        "code_seed": secret.code_seed().hex(),
        "first_positions": [*positions[:8]],
        "header": payload[version1.HEADER.bits].tobytes().hex(),
        "blocks": [[*span.size] for span in layout],
    }


def _case(name: str, why: str, key: bytes, low_bits: bitarray) -> Case:
    fields = {"key": word_field(from_bytes(key)), "low_bits": word_field(low_bits)}
    return case(
        f"reveal/{name}", "container", "C.1 C.2 C.3 C.4 C.5 C.6", "", why, "reveal", **fields
    )
