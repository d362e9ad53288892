"""What a release wrote stays readable. Version 1 has stored images beside the image tests."""

from pathlib import Path

from stgen.extensions import reveal


def test_samples_stored_in_container_version_2():
    samples = (Path(__file__).parent / "stored" / "version-2.bin").read_bytes()
    assert reveal(samples, "a phrase") == b"Written in container version 2."
