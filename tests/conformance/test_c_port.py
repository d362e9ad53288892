import json
import os
import shutil
import subprocess

import pytest

from support import ROOT

FLAGS = "-std=c99 -O2 -g -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror"
SANITIZERS = "-fsanitize=address,undefined -fno-sanitize-recover=all"


@pytest.mark.skipif(
    not shutil.which("cc") and not os.environ.get("CI"),
    reason="no C compiler (cc), so the C port was not built or tested",
)
def test_the_c_port_is_exact_under_the_sanitizers(stgen_command):
    sources = sorted((ROOT / "spec/ports/c").glob("*.c"))
    subprocess.run(
        ["cc", *FLAGS.split(), *SANITIZERS.split(), *sources, "-o", "adapter"], check=True
    )
    done = stgen_command(
        "conform --json --require sizes --random 200 --seed 1 --timeout 60 -- ./adapter"
    )
    report = json.loads(done.out)
    assert [case for case in report["cases"] if case["status"] == "failed"] == []
    assert (done.status, report["fault"], report["level"]) == (0, None, "exact")
