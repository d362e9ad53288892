"""The documents against the tests and the code."""

import ast
import importlib
import re

from bitarray import bitarray

import stgen
from stgen import theorem1
from stgen.conformance.cases import published_cases
from stgen.conformance.protocol import list_checksum
from stgen.conformance.runner import MEAN_CHANGES
from support import EXAMPLE, ROOT


def page(name):
    return (ROOT / "spec" / name).read_text(encoding="utf-8")


def normative_clauses():
    names = "specification.md", "guided.md", "container.md", "sender.md", "protocol.md"
    text = "".join(map(page, names))
    return set(re.findall(r"^### (\w\.\d+) ", text, re.MULTILINE))


def marked_clauses():
    found = set()
    for path in (ROOT / "tests").rglob("test_*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "pytest.mark.clause":
                found |= {argument.value for argument in node.args}
    return found


def test_every_normative_clause_has_a_test_and_every_mark_a_clause():
    assert len(normative_clauses()) > 40
    assert marked_clauses() == normative_clauses()


def test_vectors_name_real_clauses():
    cited = {clause for case in [*published_cases(), MEAN_CHANGES] for clause in case.clauses}
    assert cited <= normative_clauses()


def test_the_pages_name_real_functions_and_tests():
    text = page("paper-map.md") + page("errata.md") + page("proofs.md")
    tests = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "tests").rglob("*.py"))
    names = re.findall(r"`(test_\w+)`", text)
    assert len(names) > 25
    assert [name for name in names if f"def {name}(" not in tests] == []
    functions = re.findall(r"`(\w+)\.([A-Za-z][\w.]*)`", page("paper-map.md"))
    assert len(functions) > 20
    for module, path in functions:
        item = importlib.import_module(f"stgen.{module}")
        for name in path.split("."):
            item = getattr(item, name)


def test_the_worked_example_is_what_the_code_does():
    text = page("specification.md").partition("## 8 Worked example")[2].replace(" ", "")
    y, m, decoder = bitarray("101100111000"), bitarray("110100"), stgen.ListDecoder(4)
    c0 = bitarray(6) + (EXAMPLE.syndrome(y) ^ m)
    stego = stgen.embed(EXAMPLE, y, m, decoder)
    estimate = theorem1.estimate(EXAMPLE.shape, 4)
    expected = [
        "P=" + "\n".join(row.to01() for row in EXAMPLE.P),
        f"c_0={c0.to01()}",
        f"e={(y ^ stego).to01()}",
        f"y'={stego.to01()}{stego.tobytes().hex()}",
        "V_3=" + ",".join(map(str, estimate.final_counts)),
        f"of{estimate.list_sizes[-1]},andr_alg={estimate.r_alg}",
    ]
    for i, step in enumerate(decoder.steps(EXAMPLE, c0), 1):
        errors = sorted(entry.e for entry in step.entries)
        cells = ",".join(f"`{e.to01()}`" for e in errors)
        expected.append(f"|{i}|{step.weight_limit}|{cells}|{list_checksum(errors)}|")
    assert [line for line in expected if line not in text] == []
