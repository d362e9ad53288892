"""`stgen conform` and `stgen adapter`."""

import gc
import secrets
import sys
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass

from tqdm import tqdm

from stgen import checks
from stgen.cli import files
from stgen.cli.arguments import Arguments, command, option
from stgen.cli.options import Options, print_json
from stgen.cli.processes import supervised
from stgen.conformance import runner
from stgen.conformance.adapter import serve
from stgen.conformance.cases import LEVELS, OPTIONAL_PARTS, PARTS, Case, published_cases
from stgen.conformance.random_cases import first_cases
from stgen.conformance.reports import RunReport
from stgen.conformance.runner import LEAST_QUALITY_CASES, MEAN_CHANGES, Run
from stgen.conformance.selection import Filters, matches, select
from stgen.errors import ArgumentError, StGenError
from stgen.extensions.adapters import HELLO, AdapterError, AdapterProcess, kill_all
from stgen.limits import MAX_RANDOM_CASES, MAX_TIMEOUT
from stgen.notation import printable

_DEFAULT_TIMEOUT = 15
_OBJECTS_BETWEEN_COLLECTIONS = 1 << 20
"""A decoder's long lists hold no cycles, and Python would search them for some again and again."""


@dataclass(frozen=True)
class ConformOptions(Options):
    """The arguments of `stgen conform`."""

    adapter: Sequence[str] = option("COMMAND", "after --, the port's adapter", "adapter", nargs="*")
    level: str = option(None, "the level to demand; default exact", choices=LEVELS, default="exact")
    require: Sequence[str] = option("PART", "demand one of %(choices)s", choices=OPTIONAL_PARTS)
    part: Sequence[str] = option("PART", "run and judge this part or level alone", choices=PARTS)
    known_failures: str | None = option(
        "FILE", "the ids of cases that may fail, one per line", file="input"
    )
    random: int = option("N", "add N fresh cases", default=0)
    seed: str | None = option("S", "the seed of the fresh cases; default: a new one")
    timeout: float = option("SECONDS", "per reply; default 15", default=_DEFAULT_TIMEOUT)
    fail_fast: bool = option(None, "stop at the first failure, or required case that is skipped")
    show: int = option("N", "failures to explain; default 5", default=5)
    junit: str | None = option("FILE", "write a JUnit XML report too", file="output")
    list: bool = option(None, "list the selected cases and run nothing")
    transcript: bool = option(None, "print their lines and run nothing")
    case: Sequence[str] = option("GLOB", "only this id, glob or prefix/; filters may be repeated")
    skip: Sequence[str] = option("GLOB", "not these ids")
    flag: Sequence[str] = option(None, "only cases with one of these flags")
    clause: Sequence[str] = option(None, "only this clause or section")


@command("speak the adapter protocol, as the reference", "stgen conform -- stgen adapter")
def adapter(options: Arguments) -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    serve(sys.stdin.buffer, sys.stdout.buffer)


@command("test a port against the golden vectors", "stgen conform --random 200 -- ./my-adapter")
def conform(options: ConformOptions) -> None:
    _check(options)
    seed = secrets.token_hex(4) if options.seed is None else options.seed
    published = published_cases()
    every = [*published, *first_cases(seed, options.random, options.part)]
    filters = Filters(options.case, options.skip, options.flag, options.clause)
    selected, required, left_out = select(
        every, options.level, options.part, options.require, filters
    )
    for glob in options.skip:
        if not any(matches(case, glob) for case in every):
            files.report(f"stgen: warning: --skip {printable(glob)} matches no case")
    known_failures = _known_failures(options.known_failures, every)
    if options.list or options.transcript:
        _show(selected, options)
        return
    if not options.adapter:
        raise ArgumentError("name the adapter after --, as in: stgen conform -- stgen adapter")

    run, stderr = _run(selected, options, known_failures, required)
    report = RunReport(
        run,
        published,
        required,
        left_out,
        options.adapter,
        options.random,
        seed,
        stderr,
        _settings(options),
        filters.options(),
        options.part,
    )
    try:
        if options.junit:
            files.write_bytes(options.junit, report.junit())
    finally:
        if options.json:
            print_json(report.json())
        else:
            print(report.text(options.show), flush=True)
    if not report.succeeded:
        raise StGenError(report.cause())


def _check(options: ConformOptions) -> None:
    checks.integer("--random", options.random, 0, MAX_RANDOM_CASES)
    checks.integer("--show", options.show, 0, sys.maxsize)
    if not 0 < options.timeout <= MAX_TIMEOUT:
        raise ArgumentError(f"--timeout must be above 0 and at most {MAX_TIMEOUT} seconds")
    if options.seed is not None and not options.random:
        raise ArgumentError("--seed goes with --random N")
    if options.junit is not None and files.is_standard_output(options.junit):
        raise ArgumentError("--junit needs a file name; standard output holds the report")
    files.check_output(options.junit)


def _known_failures(path: str | None, cases: Sequence[Case]) -> set[str]:
    """One id on each line. A comment starts with #."""
    ids = {case.id.lower(): case.id for case in [*cases, MEAN_CHANGES]}
    listed = set()
    for number, line in enumerate(files.read_text(path).splitlines() if path else [], 1):
        if name := line.partition("#")[0].strip():
            if name.lower() not in ids:
                raise ArgumentError(
                    f"{path}, line {number}: no case has the id {checks.brief(name)}"
                )
            listed.add(ids[name.lower()])
    return listed


def _settings(options: ConformOptions) -> list[str]:
    """The options, other than filters, that bear on how a case ends and are not the default."""
    settings = []
    if options.level != LEVELS[-1]:
        settings += ["--level", options.level]
    if options.timeout != _DEFAULT_TIMEOUT:
        settings += ["--timeout", str(options.timeout).removesuffix(".0")]
    if options.known_failures:
        settings.append(f"--known-failures={options.known_failures}")
    return settings


def _show(cases: list[Case], options: ConformOptions) -> None:
    if not options.transcript and sum("quality" in c.flags for c in cases) >= LEAST_QUALITY_CASES:
        cases = [*cases, MEAN_CHANGES]
    if options.json:
        print_json([{"id": c.id, "part": c.part, "comment": c.comment} for c in cases])
    elif options.transcript:
        print(f"> {HELLO}\n< ok 1")
        for case in runner.in_order(cases):
            print(f"# {case.id}\n> {case.request}\n< {case.reply}")
    else:
        for case in cases:
            print(f"{case.id:44} {case.part:14} {case.comment}")


def _run(
    cases: list[Case], options: ConformOptions, known: set[str], required: list[str]
) -> tuple[Run, str]:
    """The run, and the end of what the adapter's last process to say anything wrote to stderr."""
    processes: list[AdapterProcess] = []

    def start() -> None:
        stack.close()
        with supervisor.starting():
            process = AdapterProcess(options.adapter, options.timeout, ", or raise --timeout")
            processes.append(stack.enter_context(process))

    def ask(line: str) -> str:
        return processes[-1].ask(line)

    with supervised(kill_all) as supervisor, ExitStack() as stack:
        start()
        with tqdm(total=len(cases), unit="case", leave=False, disable=None) as bar:
            run = runner.run_cases(
                cases, ask, bar.update, start, known, options.fail_fast, required
            )
        if run.is_listening and not run.count("not run"):
            try:
                processes[-1].finish()
            except AdapterError as error:
                run.fault = str(error)
        stack.close()
        stderr = next((process.stderr for process in processes[::-1] if process.stderr), "")
        with suppress(ArgumentError):  # The adapter may be one that cannot be started again.
            runner.retry_failures(run, ask, start, known)
    return run, stderr
