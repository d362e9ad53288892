"""The wheel, used from outside the checkout."""

import json
import os
import re
import subprocess
import sys
import zipfile

import pytest
from hatchling.builders.wheel import WheelBuilder

from stgen.conformance.cases import PARTS, published_cases
from support import ROOT

USER_CODE = """
import math
from fractions import Fraction

import stgen
from bitarray import bitarray
from stgen import theorem1
from stgen.extensions import FastListDecoder, GuidedDecoder, code_for_size, hide, reveal
from stgen.extensions import embed_samples, extract_samples

code = stgen.StaircaseCode.from_preset("1001-507", seed=b"example")
decoders: list[stgen.Decoder] = [
    stgen.ListDecoder(), FastListDecoder(),
    GuidedDecoder(costs=[1] * 1001), stgen.ExhaustiveDecoder(),
]
stego: bitarray = stgen.embed(code, bitarray(1001), bitarray(494), decoder=decoders[0])
stgen.embed(stgen.LinearCode(code.P), stego, stego, stgen.ExhaustiveDecoder())
stgen.Decoded(stego)
size: float = float(2 * theorem1.estimate(code.shape).list_sizes[0] + 1)
again: bytearray = hide(bytearray(999), bytearray(1), "key").like(bytearray(999))
message: bytes = reveal(hide(bytes(999), b"", "key").samples, "key")
bare = embed_samples(bytes(99), stego, b"", port=["./adapter"])
bits: bitarray = extract_samples(bare.like(bytes(99)), bare.wet_changes, b"")
for seed in bytearray(b"a"), memoryview(b"a"):
    stgen.StaircaseCode.from_preset("1001-507", seed)
    stgen.StaircaseCode.from_shape(code.shape, seed)
    stgen.StaircaseCode.from_blocks([code.P], seed=seed)
    code_for_size(12, 6, seed)
    stgen.code_from_json(seed)
sizes = theorem1.estimate(code.shape).list_sizes
r, third = sizes[0], Fraction(1, 3)
truths: list[bool] = [r > 0.5, 0.5 <= r, r < third, third >= r, r * 0.5 > r, r != 0.5]
exact: list[theorem1.Rational] = [
    -r, abs(r), r**2, r // 2, r % 2, 1 / r, r + third, third * r, r - r, round(r), max(sizes),
    divmod(r, 2)[0], math.trunc(r), sum(sizes) + r,
]
floats = [float(0.5 * r - 1), float(r / 2.5), float(r**0.5), float(round(r, 2)), math.log2(r)]
whole: list[int] = [r.numerator, r.denominator, int(r), math.floor(r), math.ceil(r)]
theorem1.rational_text(r * 0.5)  # type: ignore[arg-type]
r > "1"  # type: ignore[operator]
stgen.embed(code, "0101", stego)  # type: ignore[arg-type]
theorem1.estimate(code.shape).list_sizes[0].upper  # type: ignore[attr-defined]
"""


@pytest.fixture(scope="module")
def outside(tmp_path_factory):
    """Runs Python in an empty folder, with the unpacked wheel ahead of the checkout."""
    site, folder = tmp_path_factory.mktemp("site"), tmp_path_factory.mktemp("user")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(site), versions=["standard"])
    assert wheel.endswith("py3-none-any.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    (folder / "user.py").write_text(USER_CODE)

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(site)}
        command = [sys.executable, *arguments]
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    assert run("-c", "import stgen; print(stgen.__file__)").startswith(str(site))
    return run


def test_the_wheel_holds_every_vector_and_its_adapter_answers_each_part(outside):
    """`scripts/vectors` has the reference answer every case; this asks a few of each part."""
    listed = outside(
        "-m", "stgen", "conform", "--list", "--require=syntax", "--require=real-costs"
    ).splitlines()
    assert [line.split()[0] for line in listed[:-1]] == [case.id for case in published_cases()]
    some = (
        "*/example",
        "*/*-bits",
        "size",
        "*/short",
        "embed-*/equal",
        "*/key-8-1",
        "*/longest-line",
        "invalid/hello-2",
        "real-costs/bits/wide-range",
    )
    filters = [f"--case={glob}" for glob in some]
    adapter = sys.executable, "-m", "stgen", "adapter"
    report = outside("-m", "stgen", "conform", "--timeout", "60", *filters, "--", *adapter)
    assert all(re.search(f"^{part}: +[0-9]+ passed$", report, re.MULTILINE) for part in PARTS)


def test_the_wheel_exports_its_vectors(outside):
    manifest = json.loads(outside("-m", "stgen", "vectors", "-o", "vectors", "--json"))
    assert len(manifest["sha256"]) == 3 + len(os.listdir(ROOT / "spec/vectors"))


@pytest.mark.usefixtures("c_port")
def test_the_wheel_builds_the_c_port(outside):
    assert json.loads(outside("-m", "stgen", "build-port", "-o", "adapter", "--json"))["cases"]


def test_a_strict_type_checker_sees_no_any(outside):
    assert "Success" in outside("-m", "mypy", "--strict", "--disallow-any-expr", "user.py")


def test_heavy_packages_load_only_on_demand(outside):
    loaded = outside("-c", "import sys, stgen, stgen.cli; print(*sys.modules)").split()
    assert not {"sympy", "PIL", "numpy", "matplotlib"} & set(loaded)
