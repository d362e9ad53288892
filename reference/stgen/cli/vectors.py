"""`stgen vectors`: the golden vectors, for a port to keep in its own tree."""

import hashlib
import json
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import stgen
from stgen.cli import files
from stgen.cli.arguments import command, option
from stgen.cli.options import Options, print_json
from stgen.cli.processes import supervised
from stgen.conformance.cases import PARTS, file_text, vector_folder
from stgen.errors import ArgumentError
from stgen.notation import printable

_MANIFEST, _FORMAT = "manifest.json", "stgen-vector-manifest"


@dataclass(frozen=True)
class VectorOptions(Options):
    """The arguments of `stgen vectors`."""

    folder: str = option("DIR", "a new folder, or one to update", "-o", "--output")
    part: Sequence[str] = option(None, "only this part; may be repeated", choices=PARTS)


@command("write the vector files, their schema and a manifest", "stgen vectors -o vectors")
def vectors(options: VectorOptions) -> None:
    """Replace the files of an earlier export, and leave all others alone."""
    folder, parts = Path(options.folder), sorted({*options.part} or PARTS)
    schema = vector_folder().with_name("vectors.schema.json")
    contents = {schema.name: schema.read_bytes()}
    for path in sorted(vector_folder().glob("*.json")):
        document = json.loads(path.read_bytes())
        if cases := [case for case in document["cases"] if case["part"] in parts]:
            contents[path.name] = file_text(document["version"], cases).encode()
    hashes = {name: hashlib.sha256(data).hexdigest() for name, data in contents.items()}
    manifest = {"format": _FORMAT, "version": 1, "release": stgen.__version__}
    manifest |= {"parts": parts, "sha256": hashes}
    contents[_MANIFEST] = json.dumps(manifest, indent=2).encode() + b"\n"

    present = {path.name: path for path in folder.iterdir()} if folder.exists() else {}
    earlier = {name for name in _exported(folder) if name in present and present[name].is_file()}
    if foreign := (present.keys() - earlier) & contents.keys():
        raise ArgumentError(f"{folder / min(foreign)} is not from an earlier export; move it away")
    near = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    with tempfile.TemporaryDirectory(prefix=".stgen-", dir=near) as drafts:
        for name, data in contents.items():
            Path(drafts, name).write_bytes(data)
        with supervised() as supervisor, supervisor.starting():  # No interrupt stops halfway.
            folder.mkdir(parents=True, exist_ok=True)
            for name in earlier - contents.keys():
                present[name].unlink()
            for name in contents:
                Path(drafts, name).replace(folder / name)
    if options.json:
        print_json(manifest)
    files.report(printable(f"wrote {len(contents)} files to {folder}"))


def _exported(folder: Path) -> list[str]:
    """The names of the files that an earlier export wrote there."""
    try:
        manifest = json.loads(files.read_text(str(folder / _MANIFEST)))
        return [_MANIFEST, *map(str, manifest["sha256"])] if manifest["format"] == _FORMAT else []
    except (OSError, ValueError, LookupError, TypeError):
        return []
