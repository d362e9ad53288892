import gc
import io
import os
import shutil
import sys
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from stgen.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
gc.set_threshold(100_000)  # Else each long list has the whole session searched for cycles.


def pytest_addoption(parser):
    parser.addoption(
        "--proof-length",
        type=int,
        choices=[6, 7],
        default=6,
        help="the greatest n of the exhaustive proofs (spec/proofs.md)",
    )
    parser.addoption(
        "--all-vectors", action="store_true", help="the literal code answers the slow vectors too"
    )


@pytest.fixture
def proof_length(request):
    return request.config.getoption("--proof-length")


class Outcome(NamedTuple):
    status: int
    data: bytes
    err: str

    @property
    def out(self):
        return self.data.decode()

    def assert_refused(self, *causes, status=2):
        assert (self.status, self.data) == (status, b"")
        assert self.err.startswith("stgen: ") and self.err.count("\n") == 1
        for cause in causes:
            assert cause in self.err


@pytest.fixture
def stgen_command(tmp_path, monkeypatch, capfdbinary):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        try:
            status = main([*line.split(), *map(str, more)])
        except SystemExit as stop:
            status = stop.code
        out, err = capfdbinary.readouterr()
        return Outcome(status, out, err.decode())

    return run


@pytest.fixture(scope="session")
def c_port(tmp_path_factory):
    """The C port's program, as `stgen build-port` makes it."""
    if not shutil.which("cc") and not os.environ.get("CI"):
        pytest.skip("no C compiler (cc)")
    program = tmp_path_factory.mktemp("a port") / "adapter"
    assert main(["build-port", "-o", str(program)]) == 0
    return program


@pytest.fixture
def quick_keys(monkeypatch):
    """Spares a test the slow key derivation, which the container's vectors check."""
    monkeypatch.setattr("stgen.extensions.hiding.keys.ITERATIONS", 1)
