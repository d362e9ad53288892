"""Completes the vector files, and writes their schema, fingerprints and coverage."""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from stgen.cli.files import write_bytes
from stgen.conformance.cases import SYNTAX, Case
from stgen.errors import StGenError
from vector_files.completion import completed_cases, fingerprint
from vector_files.coverage import coverage
from vector_files.layout import file_texts
from vector_files.quantities import QUANTITIES
from vector_files.schema import schema_text

SPEC = Path(__file__).resolve().parents[2] / "spec"
_FINGERPRINTS = "vectors.fingerprints.txt"


def _faults(cases: list[Case], fingerprints: list[str]) -> Iterator[str]:
    for name, uses in Counter(case.id.lower() for case in cases).items():
        if uses > 1:
            yield f"{uses} cases have the id {name}"
    for line in sorted({*(SPEC / _FINGERPRINTS).read_text().splitlines()} - {*fingerprints}):
        yield f"the published case {line.split()[-1]} has changed or is gone"


def main(arguments: Sequence[str] | None = None) -> int:
    """Return 1, and write nothing, if a case is wrong, a published one has changed, a boundary
    has none, or --check finds a file that is not complete."""
    parser = argparse.ArgumentParser("scripts/vectors", description=__doc__)
    parser.add_argument(
        "--check", action="store_true", help="answer every case anew; write nothing"
    )
    check = parser.parse_args(arguments).check
    paths = sorted((SPEC / "vectors").glob("*.json"), key=lambda path: path.stem)
    trusted = set() if check else {*(SPEC / _FINGERPRINTS).read_text().splitlines()}
    try:
        cases = [case for path in paths for case in completed_cases(path, trusted)]
    except StGenError as error:
        print(error, file=sys.stderr)
        return 1
    fingerprints = [fingerprint(case) for case in sorted(cases, key=lambda case: case.id)]
    page, gaps = coverage([case for case in cases if case.part != SYNTAX], QUANTITIES)
    texts = {SPEC / "vectors" / name: text for name, text in file_texts(cases).items()}
    texts[SPEC / _FINGERPRINTS] = "".join(f"{line}\n" for line in fingerprints)
    texts |= {SPEC / "vectors.schema.json": schema_text(), SPEC / "coverage.md": page}
    stale = [p for p, text in texts.items() if not p.exists() or p.read_bytes() != text.encode()]
    emptied = [path for path in paths if path not in texts]
    faults = [*_faults(cases, fingerprints), *gaps]
    if check:
        faults += [f"{path.name} is not what scripts/vectors writes" for path in stale + emptied]
    if faults:
        print(*faults, sep="\n", file=sys.stderr)
        return 1
    for path in stale:
        write_bytes(str(path), texts[path].encode())
    for path in emptied:
        path.unlink()
    print(f"{len(cases)} cases; {len(stale)} files written")
    return 0


if __name__ == "__main__":
    sys.exit(main())
