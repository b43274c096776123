"""`minlat.bench`: check the options, then make the runs that the folder lacks."""

import json
import logging
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing
from typing import Any

import cloudpickle
import numpy as np

from minlat.errors import InputError, warn
from minlat.experiments.folder import locked_folder, path_of
from minlat.experiments.instances import Instances
from minlat.experiments.manifest import SHIPPED, Case, read_manifest, select
from minlat.experiments.methods import Method, RunError
from minlat.experiments.plan import Plan
from minlat.experiments.records import as_line, current
from minlat.experiments.runner import Runner
from minlat.experiments.tasks import Stop
from minlat.model import checks
from minlat.pools.cluster import Cluster
from minlat.pools.pool import Pool, ThisProcess
from minlat.pools.processes import Processes
from minlat.solver import ALGORITHMS
from minlat.spelling import option
from minlat.views.wording import counted

log = logging.getLogger("minlat")


def bench(
    manifest: str | os.PathLike[str],
    *,
    out: str | os.PathLike[str],
    seeds: int,
    algorithms: Iterable[str] = (),
    functions: Mapping[str, Callable[..., Any]] | None = None,
    sets: Iterable[str] | None = None,
    instances: Iterable[str] | None = None,
    data: str | os.PathLike[str] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    to_target: bool = False,
    equal_time: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
) -> list[dict[str, Any]]:
    """Run each algorithm on each case of a manifest with the seeds 1 to `seeds`, and keep the runs in the folder `out`.

    manifest: a CSV of instance files, or the name of one that comes with minlat: paper, depots, siting or profits.
    functions: your own methods, by name. Each takes the problem and any of `seed`, `time_limit`, `iterations` and
        `target`, and returns routes as for `evaluate`.
    sets, instances: names or shell patterns that pick rows of the manifest.
    data: the folder under which the files lie, if they are not beside the manifest.
    to_target: stop at the manifest's target, else at its published_best.
    equal_time: afterwards, run all but the slowest again for as long as that took.
    workers, scheduler: a number of local processes, or the address of a Dask scheduler. By default, this process.

    Runs that the folder has are not made again. Returns all its runs, as runs.jsonl holds them.
    Raises InputError for a wrong option, and MinlatError once the rest is done if any run failed.
    """
    for keyword, switch in (("to_target", to_target), ("equal_time", equal_time)):
        if not isinstance(switch, bool | np.bool_):
            raise InputError(f"{keyword} must be True or False, not {switch!r}.")
    cases, files = _cases(manifest, sets, instances, data)
    plan = Plan(
        cases,
        _methods(algorithms, {} if functions is None else functions),
        checks.whole_number("seeds", seeds, 1),
        _stop(time_limit, iterations, to_target),
    )
    _check_stopping(plan, equal_time)
    _check_workers(plan.methods, workers, scheduler)
    with locked_folder(path_of("out", out)) as folder, ExitStack() as stack:
        runner, pool = Runner(folder, files), None
        plan.check_against(folder.records, str(folder.path))
        runner.check(cases)
        folder.mend()
        rounds = {"run": plan.first_runs} | ({"equal-time run": plan.equal_time_runs} if equal_time else {})
        for kind, lacking in rounds.items():
            runs = lacking(folder.records)
            log.info(f"{counted(len(runs), kind)} to make; {folder.path} holds {len(folder.records):,}.")
            if runs:
                pool = pool or stack.enter_context(closing(_pool(workers, scheduler)))
                runner.run(runs, pool)
    if runner.failures:
        count, first = counted(len(runner.failures), "failure"), runner.failures[0]
        raise RunError(f"{count}, which the same bench will try again. Every other run is kept. The first was {first}")
    return [json.loads(as_line(record)) for record in current(folder.records)]


def _cases(manifest: Any, sets: Any, instances: Any, data: Any) -> tuple[list[Case], Instances]:
    path = path_of("the manifest", manifest)
    if isinstance(manifest, str) and manifest in SHIPPED and not path.is_file():
        if data is None:
            cure = f"Give their folder with {option('data')}."
            raise InputError(f"the instance files of {manifest} do not come with minlat. {cure}")
        path = SHIPPED[manifest]
    cases = read_manifest(str(path))
    for column, patterns in (("set", sets), ("instance", instances)):
        if patterns is not None:
            cases = select(cases, column, _names(f"{column}s", patterns, least=1))
    files = Instances(path.parent if data is None else path_of("data", data), search=data is not None)
    if not any(files.candidates(case.file) for case in cases):
        cause = f"none of the files is in {files.folder.absolute()}, such as {cases[0].file}"
        raise InputError(f"{manifest}: {cause}. Give the folder that holds them with {option('data')}.")
    return cases, files


def _names(keyword: str, given: Any, least: int = 0) -> list[str]:
    """A text is a list with commas between its names."""
    names = [name.strip() for name in given.split(",") if name.strip()] if isinstance(given, str) else given
    names = list(names) if np.iterable(names) and not isinstance(names, Mapping) else [None]
    if len(names) < least or not all(isinstance(name, str) for name in names):
        cure = " Give your own as functions={'name': function}." if keyword == "algorithms" else ""
        raise InputError(f"{keyword} must be a list of names, not {given!r}.{cure}")
    return list(dict.fromkeys(names))


def _methods(algorithms: Any, functions: Any) -> list[Method]:
    if not isinstance(functions, Mapping) or not all(isinstance(name, str) and name.strip() for name in functions):
        raise InputError(f"functions must map names to functions, such as {{'mine': solve_it}}, not {functions!r}.")
    for name, function in functions.items():
        if name in ALGORITHMS:
            raise InputError(f"{name!r} is the name of one of minlat's algorithms. Give the function another.")
        if not callable(function):
            raise InputError(f"functions[{name!r}] must be a function, not {function!r}.")
    names = list(dict.fromkeys([*_names("algorithms", algorithms), *functions]))
    if not names:
        raise InputError(f"no algorithm is named. Choose from {', '.join(ALGORITHMS)}.")
    for name in names:
        checks.one_of("algorithm", name, [*ALGORITHMS, *functions])
    return [Method(name, functions.get(name)) for name in names]


def _stop(time_limit: Any, iterations: Any, to_target: bool) -> Stop:
    return Stop(
        "target" if to_target else "own" if time_limit is None else "time",
        None if time_limit is None else checks.finite_number("the time limit", time_limit, positive=True),
        None if iterations is None else checks.whole_number("iterations", iterations, 1),
    )


def _check_stopping(plan: Plan, equal_time: bool) -> None:
    stop = plan.stop
    if equal_time and stop.rule != "own":
        cure = f"Leave out {option('time_limit')} and {option('to_target')}."
        raise InputError(f"{option('equal_time', True)} starts from each algorithm's own time. {cure}")
    if equal_time and len(plan.methods) < 2:
        raise InputError(f"{option('equal_time', True)} compares algorithms. Name at least two.")
    if stop.iterations and any(method.name == "exact" for method in plan.methods):
        raise InputError("iterations do not apply to exact, which runs until it has a proof.")
    for case in plan.cases:
        plan.stop_for(case)
    in_use = {
        "time_limit": stop.time_limit or equal_time,
        "iterations": stop.iterations,
        "target": stop.rule == "target",
    }
    for method in plan.methods:
        taken = method.keywords()
        if unheard := [name for name, used in in_use.items() if used and name not in taken]:
            warn(f"the function {method.name!r} takes no {' or '.join(unheard)}, so it runs to its own end.")


def _check_workers(methods: list[Method], workers: Any, scheduler: Any) -> None:
    if workers is not None and scheduler is not None:
        raise InputError(
            f"{option('workers')} starts local processes, and a scheduler has its own. Give one of the two."
        )
    if workers is not None:
        checks.whole_number("workers", workers, 1)
    elif scheduler is None:
        return
    elif not isinstance(scheduler, str) or not scheduler.strip():
        raise InputError(f"the scheduler must be an address such as tcp://10.0.0.5:8786, not {scheduler!r}.")
    for method in methods:
        try:
            cloudpickle.dumps(method)
        except Exception as error:
            cure = "Open files and connections inside the function, or use no workers."
            raise InputError(f"the function {method.name!r} cannot be sent to a worker ({error}). {cure}") from None


def _pool(workers: int | None, scheduler: str | None) -> Pool:
    if scheduler is not None:
        return Cluster(scheduler, depth=2)  # one runs and one waits: more would only hold more problems in memory
    return ThisProcess() if workers is None else Processes(workers)
