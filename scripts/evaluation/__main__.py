"""Reruns the paper's evaluation and redraws its tables and plots."""

import argparse
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from evaluation import plan, running
from evaluation.data import Results
from stgen import ArgumentError, StGenError, checks
from stgen.cli.processes import worker_pool
from stgen.limits import MAX_JOBS

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "spec" / "manual" / "results.md"
_MAX_SEED = 2**64 - 1


@contextmanager
def dask_executor(address: str, workers: int | None) -> Iterator[Executor]:
    """A Dask cluster's executor. Its workers need stgen; this package is sent to them."""
    try:
        import distributed
    except ImportError:
        raise ArgumentError("--dask needs Dask: run .venv/bin/pip install distributed") from None
    if address == "local":
        client = distributed.Client(
            n_workers=workers, threads_per_worker=1, dashboard_address=None, host="127.0.0.1"
        )
    else:
        client = distributed.Client(address)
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


def _output_folder(options: argparse.Namespace) -> Path:
    if options.output:
        return Path(options.output)
    if options.quick:
        return ROOT / ".evaluation/quick"
    return PAGE.parent


def _executor(options: argparse.Namespace) -> AbstractContextManager[Executor]:
    if options.dask:
        return dask_executor(options.dask, options.workers)
    return worker_pool(options.workers)


def _measure(options: argparse.Namespace, folder: Path) -> None:
    """Run the plan, and write the data file."""
    journal = folder / "journal.jsonl"
    chosen = plan.quick() if options.quick else plan.full()
    with _executor(options) as executor:
        summary = running.run(chosen, options.seed, executor, journal)
    Results(options.seed, summary).save(folder / "data.json")
    journal.unlink()


def reproduce(options: argparse.Namespace) -> Path:
    """Measure, unless --redraw; then write the page and the plots. Return the page."""
    from evaluation import page, picture, plots  # Matplotlib is slow to load.

    checks.integer("--seed", options.seed, 0, _MAX_SEED)
    if options.workers is not None:
        checks.integer("--workers", options.workers, 1, MAX_JOBS)
    output = _output_folder(options)
    folder = output / "results"
    folder.mkdir(parents=True, exist_ok=True)
    if not options.redraw:
        _measure(options, folder)
    results = Results.load(folder / "data.json")
    plots.draw_all(results, folder)
    picture.draw(folder / "staircase.png")
    page.write(results, PAGE, output / PAGE.name)
    return output / PAGE.name


def main(arguments: list[str] | None = None) -> int:
    """Run, and turn a refusal or an interruption into one line."""
    try:
        written = reproduce(parse(arguments))
        print(f"wrote {written}")
    except (StGenError, OSError, BrokenExecutor) as error:
        print(f"scripts/reproduce: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("interrupted; run the same command again to resume", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
