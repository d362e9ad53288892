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


@pytest.mark.parametrize(
    "name", ["README.md", "spec/manual/library.md", "spec/porting.md", "spec/manual/hiding.md"]
)
def test_python_examples_run(name):
    examples = blocks(ROOT / name, "python")
    assert examples
    exec("\n".join(examples), {})


def test_the_command_page_runs(tmp_path):
    (script,) = blocks(ROOT / "spec/manual/command.md", "sh")
    command = [
        "sh",
        "-ec",
        f'python=$1; stgen() {{ "$python" -m stgen "$@"; }}\n{script}',
        "sh",
        STGEN[0],
    ]
    done = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True)
    assert done.stdout.startswith("110100\n")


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
