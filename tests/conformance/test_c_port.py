import json
import os
import re
import shutil
import subprocess

import pytest

from support import ROOT

FLAGS = "-std=c99 -O2 -g -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror"
SANITIZERS = "-fsanitize=address,undefined -fno-sanitize-recover=all"
MICROSOFTS_MACROS = "-Dmin(a,b)=0", "-Dmax(a,b)=0"
PORT = ROOT / "spec/ports/c"

pytestmark = pytest.mark.skipif(
    not shutil.which("cc") and not os.environ.get("CI"),
    reason="no C compiler (cc), so the C port was not built or tested",
)


def test_the_c_port_is_exact_under_the_sanitizers(stgen_command):
    sources = sorted(PORT.glob("*.c"))
    subprocess.run(
        ["cc", *FLAGS.split(), *SANITIZERS.split(), *sources, "-o", "adapter"], check=True
    )
    done = stgen_command(
        "conform --json --require sizes --require sizes2 --require guided --require syntax",
        *("--timeout", 60),
        *("--random", 200, "--seed", 1),
        "--",
        "./adapter",
    )
    report = json.loads(done.out)
    assert [case for case in report["cases"] if case["status"] == "failed"] == []
    assert (done.status, report["fault"], report["level"]) == (0, None, "exact")
    assert report["optional"]["guided"]


def test_the_library_example_prints_what_its_comments_say(tmp_path):
    readme = (PORT / "README.md").read_text(encoding="utf-8")
    (source,) = re.findall("```c\n(.*?)```", readme, re.DOTALL)
    example, program = tmp_path / "example.c", tmp_path / "example"
    example.write_text(source)
    library = [path for path in PORT.glob("*.c") if path.name != "adapter.c"]
    subprocess.run(
        [
            "cc",
            *FLAGS.split(),
            "-O0",
            *MICROSOFTS_MACROS,
            "-I",
            PORT,
            example,
            *library,
            "-o",
            program,
        ],
        check=True,
    )
    printed = subprocess.run([program], check=True, capture_output=True, text=True).stdout
    assert printed.split() == re.findall(r"/\* (\d+:\w+) \*/", source) == ["12:ff80", "6:54"]
