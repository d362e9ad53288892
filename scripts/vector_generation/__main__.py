"""Writes the vectors, their schema and their coverage, or with --check compares them."""

import argparse
import hashlib
import json
import sys
from dataclasses import asdict, replace
from pathlib import Path

from stgen.cli.files import write_bytes
from stgen.conformance.cases import FORMAT, VERSION, Case
from stgen.conformance.protocol import Fields
from vector_generation import codes, containers, decoding, estimates, invalid, quantities
from vector_generation.coverage import coverage
from vector_generation.edges import (
    alignments,
    coincidences,
    comebacks,
    forgeries,
    mixtures,
    needles,
    neighbours,
    radii,
    refusals,
    scales,
    short_cuts,
    spellings,
)
from vector_generation.edges import codes as code_edges
from vector_generation.edges import containers as container_edges
from vector_generation.edges import decoding as decoding_edges
from vector_generation.edges import estimates as estimate_edges
from vector_generation.parts import (
    container2,
    guided,
    images,
    sender,
    sender_fallbacks,
    sender_sweep,
    sender_traps,
)
from vector_generation.schema import schema_text

SPEC = Path(__file__).resolve().parents[2] / "spec"
LEDGER = Path(__file__).with_name("published.txt")
FILES = {
    "1-codes.json": codes.derivation,
    "2-extraction.json": codes.extraction,
    "3-decoding.json": decoding.decoding,
    "4-embedding.json": decoding.embedding,
    "5-invalid.json": invalid.invalid,
    "6-theorem1.json": estimates.estimates,
    "7-sizes.json": codes.sizes,
    "8-container.json": containers.containers,
    "9-code-edges.json": code_edges.codes,
    "10-decoding-edges.json": decoding_edges.decoding,
    "11-refusals.json": refusals.refusals,
    "12-theorem1-edges.json": estimate_edges.theorem1,
    "13-size-edges.json": estimate_edges.sizes,
    "14-container-edges.json": container_edges.containers,
    "15-guided.json": guided.guided,
    "16-container2.json": container2.container2,
    "17-images.json": images.images,
    "18-sender.json": sender.sender,
    "19-coincidences.json": coincidences.coincidences,
    "20-spellings.json": spellings.spellings,
    "21-neighbours.json": neighbours.neighbours,
    "22-needles.json": needles.needles,
    "23-scales.json": scales.scales,
    "24-forgeries.json": forgeries.forgeries,
    "25-sender-traps.json": sender_traps.sender_traps,
    "26-radii.json": radii.radii,
    "27-short-cuts.json": short_cuts.short_cuts,
    "28-alignments.json": alignments.alignments,
    "29-comebacks.json": comebacks.comebacks,
    "30-mixtures.json": mixtures.mixtures,
    "31-sender-fallbacks.json": sender_fallbacks.sender_fallbacks,
    "32-sender-sweep.json": sender_sweep.sender_sweep,
}
_FILES_OF_VERSION_1 = 8
"""The first files stay readable by the first release."""
QUANTITIES = [
    *quantities.QUANTITIES,
    *guided.QUANTITIES,
    *container2.QUANTITIES,
    *images.QUANTITIES,
    *sender.QUANTITIES,
]


def file_text(cases: list[Case], version: int = VERSION) -> str:
    """Version 1 has a line for each field. Version 2, with its thousands of cases, one per case."""
    if version == 1:
        body = ",\n".join(_on_lines(_record(case)) for case in cases)
    else:
        records = (_record(_shortest(case)) for case in cases)
        body = ",\n".join(json.dumps(record, separators=(",", ":")) for record in records)
    return f'{{\n  "format": "{FORMAT}",\n  "version": {version},\n  "cases": [\n{body}\n  ]\n}}\n'


def _record(case: Case) -> dict[str, object]:
    return {name: value for name, value in asdict(case).items() if value != {}}


def _shortest(case: Case) -> Case:
    """A refused request as one line, if that takes less room than its fields."""
    if "error" not in (case.expected or {}):
        return case
    line: Fields = {"line": {"text": case.request}}
    return replace(case, input=line) if len(str(line)) < len(str(case.input)) else case


def _on_lines(record: dict[str, object]) -> str:
    lines = (f'      "{name}": {json.dumps(value)}' for name, value in record.items())
    return "    {\n" + ",\n".join(lines) + "\n    }"


def ledger_line(case: Case) -> str:
    """A fingerprint of what a case asks and expects."""
    content = f"{case.part}\n{case.request}\n{case.reply}".encode()
    return f"{hashlib.sha256(content).hexdigest()[:16]}  {case.id}"


def main() -> int:
    """Return 1 if a published case would change, a boundary has none, or --check finds drift."""
    parser = argparse.ArgumentParser("scripts/vectors", description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing")
    options = parser.parse_args()
    built = {name: list(build()) for name, build in FILES.items()}
    every = [case for cases in built.values() for case in cases]
    ledger = sorted(map(ledger_line, every))
    if lost := set(LEDGER.read_text().splitlines()) - set(ledger):
        names = ", ".join(sorted(line.split()[-1] for line in lost))
        print(f"published cases would change or vanish: {names}", file=sys.stderr)
        return 1
    page, gaps = coverage(every, QUANTITIES)
    if gaps:
        print(*gaps, sep="\n", file=sys.stderr)
        return 1
    texts = {
        SPEC / "vectors" / name: file_text(cases, 1 if i < _FILES_OF_VERSION_1 else VERSION)
        for i, (name, cases) in enumerate(built.items())
    }
    texts[LEDGER] = "".join(f"{line}\n" for line in sorted(ledger, key=lambda line: line[18:]))
    texts |= {SPEC / "vectors.schema.json": schema_text(), SPEC / "coverage.md": page}
    paths = {*(SPEC / "vectors").iterdir(), *texts}
    present = {path: path.read_bytes() for path in paths if path.exists()}
    stale = [path for path, text in texts.items() if present.get(path) != text.encode()]
    if options.check:
        for path in stale + sorted(present.keys() - texts.keys()):
            print(f"{path.name} is not what scripts/vectors writes", file=sys.stderr)
        return int(bool(stale) or present.keys() != texts.keys())
    for path in stale:
        write_bytes(str(path), texts[path].encode())
    print(f"{len(ledger)} cases; {len(stale)} files written")
    return 0


if __name__ == "__main__":
    sys.exit(main())
