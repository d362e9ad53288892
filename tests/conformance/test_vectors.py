"""The vector files, as a porter opens them."""

import hashlib
import json
import re
from pathlib import Path

import jsonschema
import pytest

from stgen import tables
from stgen.conformance import adapter
from stgen.conformance.cases import published_cases, read_cases
from stgen.conformance.parts import OPERATIONS
from stgen.conformance.protocol import token
from stgen.errors import StGenError
from support import ROOT

pytestmark = pytest.mark.clause("P.6")
FOLDER = ROOT / "spec/vectors"
STORED = Path(__file__).with_name("stored")
SCHEMA = jsonschema.Draft202012Validator(
    json.loads((ROOT / "spec/vectors.schema.json").read_bytes())
)


def is_plain(value):
    if isinstance(value, dict):
        return set(value) in ({"length", "hex"}, {"seed"}, {"matrix"}) and all(
            map(is_plain, value.values())
        )
    return not isinstance(value, int) or abs(value) < 2**53


@pytest.mark.parametrize("name", OPERATIONS)
def test_an_operations_file_has_its_plain_cases_alone(name):
    cases = json.loads((FOLDER / f"{name}.json").read_bytes())["cases"]
    assert {"error" in case["expected"] for case in cases} == {True, False}
    for case in cases:
        assert case["operation"] == name and "sequence" not in case["flags"]
        assert list(case["input"]) == list(OPERATIONS[name].inputs)
        assert all(map(is_plain, [*case["input"].values(), *case["expected"].values()]))


def test_the_folder_has_the_files_that_the_protocol_names():
    names = {path.stem.removesuffix("-large") for path in FOLDER.iterdir()}
    assert names == {*OPERATIONS, "sequences", "syntax", "real-costs"}
    assert sum(path.stat().st_size for path in FOLDER.iterdir()) < 7_000_000


def test_the_protocol_names_each_operations_fields():
    page = (ROOT / "spec/protocol.md").read_text(encoding="utf-8").partition("### P.4")[0]
    rows = re.findall(r"^\| `([a-z0-9 _-]+)` \| `([a-z0-9 _]+)` \|", page, re.MULTILINE)
    assert dict(rows) == {
        " ".join([name, *operation.inputs]): " ".join(operation.outputs)
        for name, operation in OPERATIONS.items()
    }


def test_every_preset_is_covered():
    ids = {case.id for case in published_cases()}
    for kind in "preset", "digest", "extract", "decode", "embed", "theorem1":
        assert {f"{kind}/{name}" for name in tables.TABLE_2} <= ids


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_file_of_each_version_still_opens(version):
    path = STORED / f"vectors-{version}.json"
    document, today = json.loads(path.read_bytes()), {c.id: c for c in published_cases()}
    assert document["version"] == version and SCHEMA.is_valid(document)
    assert not SCHEMA.is_valid(document | {"cases": [document["cases"][0] | {"input": {}}]})
    cases = read_cases(path)
    assert len(cases) == len(document["cases"]) > 3
    for case in cases:
        assert (case.request, case.reply) == (today[case.id].request, today[case.id].reply)
        assert adapter.answer(case.request) == case.reply


def test_a_newer_version_is_refused(tmp_path):
    (tmp_path / "new.json").write_text('{"format": "stgen-vectors", "version": 3, "cases": []}')
    with pytest.raises(StGenError, match="upgrade"):
        read_cases(tmp_path / "new.json")


def test_recipes_expand_as_the_protocol_says():
    noise = hashlib.shake_256(b"label").hexdigest(2)
    assert token({"seed": {"length": 16, "noise": "label"}}) == f"seed:{noise}"
    assert token({"length": 10, "flips": [0, 9]}) == "10:8040"
    items = [["x", "5", "7"][byte % 3] for byte in hashlib.shake_256(b"label").digest(9)]
    assert token({"count": 9, "noise": "label", "among": ["x", 5, 7]}) == ",".join(items)
    flipped = int(noise, 16) & 0xFFF0 ^ 0x4000
    assert token({"length": 12, "noise": "label", "flips": [1]}) == f"12:{flipped:04x}"
