"""Reruns the paper's evaluation and redraws its tables and plots."""

import argparse
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager
from pathlib import Path

from evaluation import plan, running
from evaluation.data import Results
from stgen import ArgumentError, StGenError, checks
from stgen.cli.processes import worker_pool
from stgen.limits import MAX_JOBS

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "spec" / "manual" / "results.md"


@contextmanager
def dask_executor(address: str, workers: int | None) -> Iterator[Executor]:
    """A Dask cluster's executor. Its workers need stgen; this package is sent to them."""
    try:
        import distributed
    except ImportError:
        raise ArgumentError("--dask needs Dask: run .venv/bin/pip install distributed") from None
    local: dict[str, object] = {
        "n_workers": workers,
        "threads_per_worker": 1,
        "dashboard_address": None,
    }
    local["host"] = "127.0.0.1"
    client = distributed.Client(**local) if address == "local" else distributed.Client(address)
    with client, tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "stgen_evaluation.zip")
        with zipfile.ZipFile(archive, "w") as package:
            for source in Path(__file__).parent.glob("*.py"):
                package.write(source, f"evaluation/{source.name}")
        client.upload_file(str(archive))
        yield client.get_executor()


def parse(arguments: list[str] | None) -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser("scripts/reproduce", description=__doc__)
    add = parser.add_argument
    add("--quick", action="store_true", help="a trial or two each, into .evaluation/quick")
    add("--redraw", action="store_true", help="remake the page and plots from the data file")
    add("--seed", type=int, default=0, help="default 0")
    add("--workers", type=int, metavar="N", help="default: all cores")
    add("--dask", metavar="ADDRESS", help="run on this Dask scheduler, or on a `local` cluster")
    add("--output", type=Path, metavar="FOLDER", help="for the page and plots; default spec/manual")
    return parser.parse_args(arguments)


def reproduce(options: argparse.Namespace) -> Path:
    """Measure, unless --redraw; then write the page and the plots. Return the page."""
    from evaluation import page, picture, plots  # Matplotlib is slow to load.

    checks.integer("--seed", options.seed, 0, (1 << 64) - 1)
    if options.workers is not None:
        checks.integer("--workers", options.workers, 1, MAX_JOBS)
    output: Path = options.output or (ROOT / ".evaluation/quick" if options.quick else PAGE.parent)
    folder = output / "results"
    folder.mkdir(parents=True, exist_ok=True)
    if not options.redraw:
        journal = folder / "journal.jsonl"
        with (
            dask_executor(options.dask, options.workers)
            if options.dask
            else worker_pool(options.workers)
        ) as executor:
            chosen = plan.quick() if options.quick else plan.full()
            summary = running.run(chosen, options.seed, executor, journal)
        Results(options.seed, summary).save(folder / "data.json")
        journal.unlink()
    results = Results.load(folder / "data.json")
    plots.draw_all(results, folder)
    picture.draw(folder / "staircase.png")
    page.write(results, PAGE, output / PAGE.name)
    return output / PAGE.name


def main(arguments: list[str] | None = None) -> int:
    """Run, and turn a refusal or an interruption into one line."""
    try:
        print(f"wrote {reproduce(parse(arguments))}")
    except (StGenError, OSError, BrokenExecutor) as error:
        print(f"scripts/reproduce: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("interrupted; run the same command again to resume", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
