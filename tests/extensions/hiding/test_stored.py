"""What a release wrote stays readable. Version 1 has stored images beside the image tests."""

from pathlib import Path

from bitarray import bitarray

from stgen.extensions import extract_bits, extract_samples, reveal


def test_samples_stored_in_container_version_2():
    samples = (Path(__file__).parent / "stored" / "version-2.bin").read_bytes()
    assert reveal(samples, "a phrase") == b"Written in container version 2."


def test_samples_stored_by_bare_embedding_version_1():
    samples = (Path(__file__).parent / "stored" / "bare-1.bin").read_bytes()
    bits = extract_samples(samples, 297, b"a seed")
    assert bits.tobytes() == b"Written by bare embedding, version 1.\x80"


def test_bits_stored_by_binary_embedding_version_1():
    stego = bitarray(buffer=(Path(__file__).parent / "stored" / "binary-1.bin").read_bytes())
    assert (
        extract_bits(stego, 313, b"a seed").tobytes()
        == b"Written by binary embedding, version 1.\x80"
    )
