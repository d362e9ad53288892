"""The examples in the documents run, and their links lead somewhere."""

import doctest
import re
import subprocess

import pytest

import stgen
from support import ROOT, STGEN

PAGES = [ROOT / "README.md", *sorted((ROOT / "spec").rglob("*.md"))]


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("name", ["README.md", "spec/manual/library.md", "spec/manual/hiding.md"])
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


def test_the_readme_commands_run(tmp_path):
    """Setting up the environment and running all vectors on the C port are CI's own steps."""
    _, bits, _, image, _ = blocks(ROOT / "README.md", "sh")
    output = run_shell(bits + image, tmp_path)
    assert output.startswith("10" * 247) and output.endswith("Meet me at nine.\n")


@pytest.mark.usefixtures("c_port")  # Skips where there is no compiler.
def test_the_fast_path_runs(tmp_path):
    _, bits, _, image, fast = blocks(ROOT / "README.md", "sh")
    (block,) = blocks(ROOT / "spec/manual/decoders.md", "sh")
    output = run_shell(bits + block + image + fast, tmp_path)
    assert output.count("Meet me at nine.\n") == 2


def test_the_package_docstring_runs():
    assert doctest.testmod(stgen) == (0, 4)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
