"""Which runs a bench asks for, which of them a folder lacks, and whether they may join those that it has."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from minlat.errors import InputError, warn
from minlat.experiments.manifest import Case
from minlat.experiments.methods import Method
from minlat.experiments.records import EQUAL_TIME, Record
from minlat.experiments.tasks import Run, Stop
from minlat.spelling import option


@dataclass(frozen=True)
class Plan:
    """`stop` is the same for every run, but for the target, which each case has its own of."""

    cases: list[Case]
    methods: list[Method]
    seeds: int
    stop: Stop

    def stop_for(self, case: Case) -> Stop:
        if self.stop.rule != "target":
            return self.stop
        if (target := case.published_best if case.target is None else case.target) is None:
            cure = "Give it a target or a published_best, or leave it out."
            raise InputError(f"{case.place}: {case} has no cost to run to. {cure}")
        return replace(self.stop, target=target)

    def first_runs(self, records: list[Record]) -> list[Run]:
        """The algorithms take turns, so that a change in the machine's load meets them alike."""
        done = {(record.case, record.seed, record.algorithm) for record in records if record.rule != EQUAL_TIME}
        return [
            Run(case, method, seed, self.stop_for(case))
            for case, seed in self._cases_and_seeds()
            for method in self.methods
            if (case.key, seed, method.name) not in done
        ]

    def equal_time_runs(self, records: list[Record]) -> list[Run]:
        """The slowest is that of the whole folder, so naming fewer algorithms never changes a limit."""
        took: dict[tuple[tuple[str, str], int], dict[str, float]] = defaultdict(dict)
        limits = {}
        for record in records:
            if record.rule == EQUAL_TIME:
                limits[record.case, record.seed, record.algorithm] = record.settings.get("time_limit")
            else:
                took[record.case, record.seed][record.algorithm] = record.seconds
        runs = []
        for case, seed in self._cases_and_seeds():
            seconds = took[case.key, seed]
            if all(method.name in seconds for method in self.methods):
                longest = max(seconds.values())
                runs += [
                    Run(case, method, seed, Stop(EQUAL_TIME, longest))
                    for method in self.methods
                    if seconds[method.name] < longest and limits.get((case.key, seed, method.name)) != longest
                ]
        return runs

    def check_against(self, records: list[Record], folder: str) -> None:
        """Refuse to mix two ways of stopping in one folder."""
        cases = {case.key: case for case in self.cases}
        for record in (record for record in records if record.rule != EQUAL_TIME):
            stored = Stop(record.rule, *map(record.settings.get, ("time_limit", "iterations", "target")))
            case = cases.get(record.case)
            wanted = replace(self.stop, target=stored.target) if case is None else self.stop_for(case)
            if replace(stored, target=None) != self.stop:
                cause = f"its runs were made with {_options(stored)}, and this bench has {_options(wanted)}"
                raise InputError(f"{folder}: {cause}. Use the same settings, or another folder.")
            if stored != wanted:
                cause = f"its runs of {case} had the target {stored.target}, and now it is {wanted.target}"
                raise InputError(f"{folder}: {cause}. Use the same target, or another folder.")
        published = {record.case: record.published_best for record in records}
        for case in self.cases:
            if published.get(case.key, case.published_best) != case.published_best:
                warn(f"{case.place}: the published_best of {case} has changed. A report uses that of its latest run.")

    def _cases_and_seeds(self) -> Iterator[tuple[Case, int]]:
        return ((case, seed) for case in self.cases for seed in range(1, self.seeds + 1))


def _options(stop: Stop) -> str:
    options = [option("to_target", True)] * (stop.rule == "target")
    options += [option("time_limit", stop.time_limit).removesuffix(".0")] * (stop.time_limit is not None)
    options += [option("iterations", stop.iterations)] * (stop.iterations is not None)
    return " ".join(options) or "each algorithm's own stopping rule"
