"""`stgen vectors`: the golden vectors, for a port to keep in its own tree."""

import hashlib
import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import stgen
from stgen.cli import files
from stgen.cli.arguments import command, option
from stgen.cli.options import Options, print_json
from stgen.conformance.cases import PARTS, file_text, vector_folder
from stgen.errors import ArgumentError
from stgen.notation import printable

_MANIFEST = "manifest.json"
_FORMAT = "stgen-vector-manifest"
_MANIFEST_FIELDS = {"format", "version", "release", "parts", "sha256"}
_COMPANIONS = ("vectors.schema.json", "vectors.flags.md")
_ATTRIBUTES = ".gitattributes"


@dataclass(frozen=True)
class VectorOptions(Options):
    """The arguments of `stgen vectors`."""

    folder: str = option("DIR", "a new folder, or one to update", "-o", "--output")
    part: Sequence[str] = option(None, "only this part; may be repeated", choices=PARTS)


@command("write the vector files, their schema and a manifest", "stgen vectors -o vectors")
def vectors(options: VectorOptions) -> None:
    """Replace the files of an earlier export, and leave all others alone."""
    if options.folder.strip() in ("", "-"):
        raise ArgumentError("the vectors are many files; give -o the name of a folder")
    folder = Path(options.folder)
    if folder.exists() and not folder.is_dir():
        raise ArgumentError(f"{folder} is not a folder")
    parts = sorted(set(options.part) or PARTS)
    present = {path.name for path in folder.iterdir()} if folder.exists() else set()
    earlier = {name: digest for name, digest in _exported(folder).items() if name in present}

    contents = _contents(parts)
    if _ATTRIBUTES in present and _ATTRIBUTES not in earlier:
        advice = "mark the exported files -text there, or Git may change their line ends"
        files.report(printable(f"stgen: warning: {folder / _ATTRIBUTES} is yours; {advice}"))
    else:
        contents[_ATTRIBUTES] = _attributes([*contents, _MANIFEST, _ATTRIBUTES])
    manifest = {
        "format": _FORMAT,
        "version": 1,
        "release": stgen.__version__,
        "parts": parts,
        "sha256": {name: _sha256(data) for name, data in contents.items()},
    }
    contents[_MANIFEST] = json.dumps(manifest, indent=2).encode() + b"\n"

    for name in sorted(present & (contents.keys() | earlier.keys())):
        _check_replaceable(folder / name, earlier)
    files.write_folder(folder, contents, outdated=earlier.keys() - contents.keys())
    if options.json:
        print_json(manifest)
    files.report(printable(f"wrote {len(contents)} files to {folder}"))


def _contents(parts: Collection[str]) -> dict[str, bytes]:
    """The vector files of these parts, and the files that explain them."""
    contents = {name: vector_folder().with_name(name).read_bytes() for name in _COMPANIONS}
    for path in sorted(vector_folder().glob("*.json")):
        document = json.loads(path.read_bytes())
        cases = [case for case in document["cases"] if case["part"] in parts]
        if cases:
            contents[path.name] = file_text(document["version"], cases).encode()
    return contents


def _attributes(names: list[str]) -> bytes:
    """It names each file, so that it does not touch the user's own."""
    lines = ["# The manifest's hashes hold only if Git leaves the line ends alone."]
    lines += [f"/{name} -text" for name in sorted(names)]
    return "".join(f"{line}\n" for line in lines).encode()


def _sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _exported(folder: Path) -> dict[str, str | None]:
    """The files that an earlier export wrote there, with their hashes. The manifest has none."""
    try:
        manifest = json.loads(files.read_text(str(folder / _MANIFEST)))
        if manifest["format"] != _FORMAT:
            return {}
        hashes = {str(name): str(digest) for name, digest in manifest["sha256"].items()}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {}
    if manifest.keys() - _MANIFEST_FIELDS:
        raise _edited(folder / _MANIFEST)
    return {**hashes, _MANIFEST: None}


def _check_replaceable(path: Path, earlier: dict[str, str | None]) -> None:
    """It must be as an export wrote it, except that Git may have changed its line ends."""
    if path.name not in earlier or not path.is_file():
        raise ArgumentError(f"{path} is not from an earlier export; move it away")
    digest = earlier[path.name]
    if digest is not None and digest != _sha256(path.read_bytes().replace(b"\r\n", b"\n")):
        raise _edited(path)


def _edited(path: Path) -> ArgumentError:
    return ArgumentError(f"{path} was edited after its export; move it away or undo the edit")
