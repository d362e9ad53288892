"""Which cases a run takes: the parts that are asked for, less what the filters leave out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from fnmatch import fnmatchcase
from typing import NamedTuple

from stgen.conformance.cases import LEVELS, ON_REQUEST, OPTIONAL_PARTS, Case
from stgen.errors import ArgumentError


def matches(case: Case, glob: str) -> bool:
    """Is this the case's id, a glob for it, or the part of it before a slash?"""
    return fnmatchcase(case.id, glob) or case.id.startswith(glob.rstrip("/") + "/")


@dataclass(frozen=True)
class Filters:
    """A case must meet one value of each filter that has any, and none of `skip`."""

    case: Sequence[str] = ()
    skip: Sequence[str] = ()
    flag: Sequence[str] = ()
    clause: Sequence[str] = ()

    def admit(self, case: Case) -> bool:
        """Does the case pass?"""
        if self.case and not any(matches(case, glob) for glob in self.case):
            return False
        if any(matches(case, glob) for glob in self.skip):
            return False
        if self.flag and not any(flag in case.flags for flag in self.flag):
            return False
        if self.clause:
            sections = [clause.partition(".")[0] for clause in case.clauses]
            cited = {*case.clauses, *sections}
            return any(clause in cited for clause in self.clause)
        return True

    def options(self) -> list[str]:
        """The filters as the command takes them."""
        options = []
        for field in fields(self):
            for value in getattr(self, field.name):
                options.append(f"--{field.name}={value}")
        return options

    def singly(self) -> Iterator["Filters"]:
        """These filters, each in turn cut to one of its values."""
        for glob in self.case:
            yield replace(self, case=[glob])
        for flag in self.flag:
            yield replace(self, flag=[flag])
        for clause in self.clause:
            yield replace(self, clause=[clause])


class Selection(NamedTuple):
    """What a run is to do."""

    cases: list[Case]
    required: list[str]
    """The parts in which a skipped case fails the run."""
    left_out: int
    """How many cases the filters left out."""


def select(
    cases: Sequence[Case], level: str, only: Sequence[str], require: Sequence[str], filters: Filters
) -> Selection:
    """Take the parts in `only`, or else those up to the level and the optional ones. A part that
    runs on request is taken if it is named, or for a filter that no other case passes."""
    levels = LEVELS[: LEVELS.index(level) + 1]
    named = [*only, *require]
    offered = {*levels, *OPTIONAL_PARTS, *only}
    pool = [case for case in cases if case.parts <= offered]
    if only:
        pool = [case for case in pool if case.part in only]
    for glob in filters.case:
        if not any(matches(case, glob) for case in pool):
            raise ArgumentError(
                f"--case {glob} matches no case of this level or part; see stgen conform --list"
            )

    usual = [case for case in pool if case.part not in ON_REQUEST or case.part in named]
    selected = [case for case in usual if filters.admit(case)]
    left_out = len(usual) - len(selected)
    extra = _for_unmet_filters(pool, selected, filters)
    selected += extra
    named += sorted({case.part for case in extra})

    if not selected:
        raise ArgumentError("no case passes the filters; see stgen conform --list")
    tested = {part for case in selected for part in case.parts}
    untested = set(named) - tested
    if untested:
        raise ArgumentError(f"the filters leave no case of the required part {min(untested)}")
    return Selection(selected, [*levels, *named], left_out)


def _for_unmet_filters(pool: list[Case], selected: list[Case], filters: Filters) -> list[Case]:
    """The cases that pass a value of a filter which no selected case passes."""
    unmet = []
    for single in filters.singly():
        if not any(single.admit(case) for case in selected):
            unmet.append(single)
    return [case for case in pool if any(single.admit(case) for single in unmet)]
