"""Runs a plan on any executor, keeping each finished trial in a journal."""

import json
import math
import statistics
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import Executor, as_completed
from pathlib import Path

from tqdm import tqdm

from evaluation.plan import ONE_CALL, Setting
from evaluation.trials import Measures, run_once, run_trial

Summary = dict[str, dict[str, list[float]]]
"""By setting and measure: the trials, the mean, its standard error and, if known, the maximum."""
_Done = dict[tuple[str, int], Measures]
_Work = Callable[[int, int, list[Setting]], list[Measures]]
_Tasks = dict[tuple[_Work, str, int], list[Setting]]
"""The settings that one call measures, by its function, its code, and its trial or effort."""
_DIGITS = 4


def run(plan: dict[Setting, int], seed: int, executor: Executor, journal: Path) -> Summary:
    """Run the trials that the journal lacks. Neither their order nor the workers matter."""
    done = _read(journal, seed)
    futures = {}
    for (work, _, number), settings in _missing_tasks(plan, done).items():
        future = executor.submit(work, seed, number, settings)
        futures[future] = (number, settings)
    journal.parent.mkdir(parents=True, exist_ok=True)
    try:
        with journal.open("a", encoding="utf-8") as stream:
            stream.write("\n")  # Ends a line that an interruption cut short.
            for future in tqdm(as_completed(futures), total=len(futures), disable=None):
                number, settings = futures[future]
                for setting, measures in zip(settings, future.result(), strict=True):
                    done[str(setting), number] = measures
                    stream.write(json.dumps([seed, str(setting), number, measures]) + "\n")
                stream.flush()
    finally:
        for future in futures:
            future.cancel()
    return {str(setting): _summarise(setting, count, done) for setting, count in plan.items()}


def _missing_tasks(plan: dict[Setting, int], done: _Done) -> _Tasks:
    tasks: _Tasks = defaultdict(list)
    for setting, count in plan.items():
        work: _Work
        if setting.method in ONE_CALL:
            work = run_once
            numbers = [count]
        else:
            work = run_trial
            numbers = list(range(count))
        for number in numbers:
            if (str(setting), number) not in done:
                tasks[work, setting.code, number].append(setting)
    return tasks


def _read(journal: Path, seed: int) -> _Done:
    if not journal.exists():
        return {}
    done = {}
    for line in journal.read_bytes().splitlines():
        try:
            line_seed, setting, number, measures = json.loads(line)
        except ValueError:
            continue  # A line cut short; its trial is run again.
        if line_seed == seed:
            done[setting, number] = measures
    return done


def _summarise(setting: Setting, count: int, done: _Done) -> dict[str, list[float]]:
    if setting.method in ONE_CALL:
        result = done[str(setting), count]
        return {"changes": [count, round(result["mean"], _DIGITS), round(result["error"], _DIGITS)]}
    samples = defaultdict(list)
    for number in range(count):
        for name, value in done[str(setting), number].items():
            samples[name].append(value)
    return {name: _statistics(values) for name, values in samples.items()}


def _statistics(values: list[float]) -> list[float]:
    trials = len(values)
    mean = statistics.fmean(values)
    error = statistics.stdev(values) / math.sqrt(trials) if trials > 1 else 0
    return [trials, round(mean, _DIGITS), round(error, _DIGITS), round(max(values), _DIGITS)]
