"""scripts/environment.sh, with a stand-in for Python that only makes folders."""

import os
import shutil
import subprocess

import pytest

from support import ROOT

PYTHON = """#!/bin/sh
echo "$1 $2" >>"$LOG"
if [ "$2" = venv ]; then
    mkdir -p "$4/$FOLDER"
    for program in python pip; do cp "$0" "$4/$FOLDER/$program"; done
fi
"""


@pytest.mark.parametrize("folder", ["bin", "Scripts"])
def test_a_venv_is_made_once_and_put_on_the_path(tmp_path, folder):
    root, python, log = tmp_path / "a checkout", tmp_path / "python", tmp_path / "log"
    (root / "scripts").mkdir(parents=True)
    (root / "pyproject.toml").touch()
    shutil.copy(ROOT / "scripts/environment.sh", root / "scripts")
    python.write_text(PYTHON)
    python.chmod(0o755)
    environment = os.environ | {"PYTHON": str(python), "FOLDER": folder, "LOG": str(log)}
    script = '. "$0"; use_environment image; use_environment image; command -v pip'
    command = ["sh", "-euc", script, root / "scripts/environment.sh"]
    found = subprocess.check_output(command, env=environment, text=True)
    assert found == f"{root}/.venv/{folder}/pip\n"
    assert log.read_text().splitlines()[1:] == ["-m venv", "-m pip"]
