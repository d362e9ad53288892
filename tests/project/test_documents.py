"""The examples in the documents run, and their links lead somewhere."""

import doctest
import inspect
import re
import subprocess
from importlib import import_module

import pytest

from stgen.conformance.cases import published_cases
from support import ROOT, STGEN

PAGES = [ROOT / "README.md", *sorted((ROOT / "spec").rglob("*.md"))]


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize(
    "name", ["README.md", *(f"spec/manual/{page}.md" for page in ("library", "hiding", "bits"))]
)
def test_python_examples_run(name):
    examples = blocks(ROOT / name, "python")
    assert examples
    exec("\n".join(examples), {})


def test_the_porting_guides_consumer_runs_as_printed_on_exported_vectors(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    run_shell(blocks(ROOT / "spec/porting.md", "sh")[0], tmp_path)
    (consumer,) = blocks(ROOT / "spec/porting.md", "python")
    exec(consumer, {})
    with pytest.raises(AssertionError, match="embed"):
        exec(consumer.replace("(list_size,", "(list_size + 1,"), {})


def run_shell(script, folder):
    programs = 'python() { "$0" "$@"; }; stgen() { python -m stgen "$@"; }'
    command = ["sh", "-ec", f"{programs}\n{script}", STGEN[0]]
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout


def test_the_command_page_runs(tmp_path):
    (script,) = blocks(ROOT / "spec/manual/command.md", "sh")
    assert run_shell(script, tmp_path).startswith("110100\n")


@pytest.mark.usefixtures("c_port")  # Skips where there is no compiler.
def test_the_commands_of_the_readme_and_the_fast_path_run(tmp_path):
    """Setting up the environment and running all vectors on the C port are CI's own steps."""
    _, commands, _ = blocks(ROOT / "README.md", "sh")
    (fast,) = blocks(ROOT / "spec/manual/decoders.md", "sh")
    extracted, revealed, stego = run_shell(commands + fast, tmp_path).split()
    assert extracted == revealed == "10" * 247 and len(stego) == 1001


def test_the_library_page_lists_every_public_name_with_its_parameters():
    text = (ROOT / "spec/manual/library.md").read_text(encoding="utf-8")
    shared = re.search("`(costs, .*?)`", text)[1]
    tables = re.findall(r"^\| `(stgen[\w.]*)` \| \|\n((?:\|.*\n)+)", text, re.MULTILINE)
    listed = []
    for module, rows in ((import_module(name), rows) for name, rows in tables):
        cells = " ".join(row.split("|")[1] for row in rows.splitlines())
        names = dict(re.findall(r"`(\w+)(\(.*?\))?`", cells.replace("…", shared)))
        assert {*names} == {*module.__all__} - {*listed}
        listed += names
        for name, given in ((name, given) for name, given in names.items() if given):
            real = inspect.signature(getattr(module, name)).parameters.values()
            positional, _, by_name = (re.findall(r"\w+", part) for part in given.partition("*"))
            assert positional == [p.name for p in real if p.kind != p.KEYWORD_ONLY], name
            assert set(by_name) == {p.name for p in real if p.kind == p.KEYWORD_ONLY}, name
    assert len(tables) == 4


def test_every_flag_of_the_vectors_is_defined():
    table = (ROOT / "spec/vectors.flags.md").read_text(encoding="utf-8").partition("| flag |")[2]
    defined = {flag for row in table.split("\n| ") for flag in row.split("|")[0].split("`")[1::2]}
    assert defined == {flag for case in published_cases() for flag in case.flags}


@pytest.mark.parametrize("name", ["", ".construction", ".algorithm1", ".algorithm2", ".theorem1"])
def test_the_example_at_the_head_of_the_module_runs(name):
    failed, attempted = doctest.testmod(import_module(f"stgen{name}"))
    assert failed == 0 and attempted > 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
