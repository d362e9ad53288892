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


def _published_fingerprints() -> set[str]:
    return set((SPEC / _FINGERPRINTS).read_text().splitlines())


def _faults(cases: list[Case], fingerprints: list[str]) -> Iterator[str]:
    uses_by_id = Counter(case.id.lower() for case in cases)
    for name, uses in uses_by_id.items():
        if uses > 1:
            yield f"{uses} cases have the id {name}"
    lost = _published_fingerprints() - set(fingerprints)
    for line in sorted(lost):
        case_id = line.split()[-1]
        yield f"the published case {case_id} has changed or is gone"


def _texts(cases: list[Case], fingerprints: list[str], coverage_page: str) -> dict[Path, str]:
    """What each file should hold."""
    texts = {SPEC / "vectors" / name: text for name, text in file_texts(cases).items()}
    texts[SPEC / _FINGERPRINTS] = "".join(f"{line}\n" for line in fingerprints)
    texts[SPEC / "vectors.schema.json"] = schema_text()
    texts[SPEC / "coverage.md"] = coverage_page
    return texts


def _holds(path: Path, text: str) -> bool:
    return path.exists() and path.read_bytes() == text.encode()


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser("scripts/vectors", description=__doc__)
    parser.add_argument(
        "--check", action="store_true", help="answer every case anew; write nothing"
    )
    return parser.parse_args(arguments)


def main(arguments: Sequence[str] | None = None) -> int:
    """Return 1, and write nothing, if a case is wrong, a published one has changed, a boundary
    has none, or --check finds a file that is not complete."""
    check = _parse(arguments).check
    paths = sorted((SPEC / "vectors").glob("*.json"), key=lambda path: path.stem)
    trusted = set() if check else _published_fingerprints()
    cases: list[Case] = []
    try:
        for path in paths:
            cases.extend(completed_cases(path, trusted))
    except StGenError as error:
        print(error, file=sys.stderr)
        return 1
    fingerprints = [fingerprint(case) for case in sorted(cases, key=lambda case: case.id)]
    page, gaps = coverage([case for case in cases if case.part != SYNTAX], QUANTITIES)
    texts = _texts(cases, fingerprints, page)
    stale = [path for path, text in texts.items() if not _holds(path, text)]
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
