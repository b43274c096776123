"""A folder's runs, arranged by stopping rule, case, algorithm and seed."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import fmean

from minlat.errors import InputError
from minlat.experiments.records import EQUAL_TIME, Record

RULES = {"own": "Own stopping rules", "time": "Time limit", "target": "Until the target", EQUAL_TIME: "Equal time"}
PAPERS_BASELINE = "gils"

Runs = dict[int, Record]  # by seed


@dataclass
class Case:
    """`facts` is the latest run, whose published value and target stand for all."""

    facts: Record
    runs: dict[str, Runs] = field(default_factory=dict)  # by algorithm

    @property
    def title(self) -> str:
        return f"{self.facts.instance} ({self.facts.set})" if self.facts.set else self.facts.instance

    @property
    def records(self) -> list[Record]:
        return [record for runs in self.runs.values() for record in runs.values()]


@dataclass(frozen=True)
class Study:
    """The runs under one stopping rule. The baseline is the first of `algorithms`, if it took part."""

    rule: str
    algorithms: list[str]
    seeds: list[int]
    cases: list[Case]

    @property
    def title(self) -> str:
        return RULES.get(self.rule, self.rule)

    @property
    def sets(self) -> dict[str, list[Case]]:
        sets: dict[str, list[Case]] = {}
        for case in self.cases:
            sets.setdefault(case.facts.set, []).append(case)
        return sets


def algorithms_of(records: list[Record], baseline: str | None) -> list[str]:
    """The baseline, then the others as they first appear."""
    names = list(dict.fromkeys(record.algorithm for record in records))
    if baseline is None:
        baseline = PAPERS_BASELINE if PAPERS_BASELINE in names else names[0]
    elif not isinstance(baseline, str) or baseline not in names:
        raise InputError(f"the baseline {baseline!r} has no run here. Choose one of {', '.join(map(repr, names))}.")
    return sorted(names, key=lambda name: name != baseline)


def studies_of(records: list[Record], algorithms: list[str], source: str) -> list[Study]:
    _check_distinct(records, source)
    studies = []
    for rule in sorted(dict.fromkeys(record.rule for record in records), key=lambda rule: rule == EQUAL_TIME):
        chosen = [record for record in records if record.rule == rule]
        if rule == EQUAL_TIME:
            rerun = {record.case for record in chosen}
            chosen = [record for record in records if record.case in rerun]
        present, seeds = {record.algorithm for record in chosen}, sorted({record.seed for record in chosen})
        cases = cases_of(_in_equal_time(chosen) if rule == EQUAL_TIME else chosen)
        studies.append(Study(rule, [name for name in algorithms if name in present], seeds, cases))
    return studies


def cases_of(records: list[Record]) -> list[Case]:
    """By set, then size, then name: the order in which runs finish is an accident."""
    cases: dict[tuple[str, str], Case] = {}
    for record in records:
        case = cases.setdefault(record.case, Case(record))
        case.facts = record
        case.runs.setdefault(record.algorithm, {})[record.seed] = record
    return sorted(cases.values(), key=lambda case: place_of(case.facts))


def place_of(record: Record) -> tuple[object, ...]:
    return _natural(record.set), record.set, record.customers, _natural(record.instance), record.instance


def mean(values: Iterable[float | None]) -> float | None:
    """Of the values that are known, if any is."""
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def gap(value: float | None, reference: float | None) -> float | None:
    """In percent. There is none to a reference that is zero or unknown."""
    return 100 * (value - reference) / reference if reference and value is not None else None


def _natural(name: str) -> str:
    """Sorts R2 before R10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), name.casefold())


def _in_equal_time(records: list[Record]) -> list[Record]:
    """For each case and seed, the slowest first run and the reruns that were given its time.

    A slower algorithm that joins later outdates the earlier reruns, and bench makes them again.
    """
    longest: dict[tuple[object, int], float] = {}
    for record in records:
        if record.rule != EQUAL_TIME:
            longest[record.case, record.seed] = max(record.seconds, longest.get((record.case, record.seed), 0))
    allowed = (record.settings.get("time_limit") if record.rule == EQUAL_TIME else record.seconds for record in records)
    return [
        record
        for record, time in zip(records, allowed, strict=True)
        if time == longest.get((record.case, record.seed), time)
    ]


def _check_distinct(records: list[Record], source: str) -> None:
    """Bench sees to this, but files that were joined by hand may break it."""
    seen: set[tuple[object, ...]] = set()
    hashes: dict[tuple[str, str], str] = {}
    for record in records:
        if hashes.setdefault(record.case, record.instance_hash) != record.instance_hash:
            raise InputError(f"{source}: two different instances are named {record.instance!r}. Report on them apart.")
        if (key := (record.rule, record.case, record.algorithm, record.seed)) in seen:
            run = f"{record.algorithm!r} on {record.instance!r} with seed {record.seed}"
            raise InputError(f"{source}: there are two runs of {run}. Delete one of the two lines.")
        seen.add(key)
