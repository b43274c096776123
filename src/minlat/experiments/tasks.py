"""One run: all that a worker needs for it, and the step from that to its record."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from datetime import UTC, datetime

from minlat.errors import MinlatError
from minlat.experiments import machine
from minlat.experiments.manifest import Case
from minlat.experiments.methods import Method, RunError, described
from minlat.experiments.records import Record
from minlat.model.answer import Progress, missed_stops
from minlat.model.problem import Problem


@dataclass(frozen=True)
class Stop:
    """When a run ends. `rule` is that of its record."""

    rule: str
    time_limit: float | None = None
    iterations: int | None = None
    target: float | None = None


@dataclass(frozen=True)
class Run:
    case: Case
    method: Method
    seed: int
    stop: Stop


@dataclass(frozen=True)
class Task:
    run: Run
    problem: Problem
    instance_hash: str

    def __call__(self, progress: Callable[[Progress], object] | None) -> "Outcome":
        try:
            return _perform(self, progress)
        except RunError as error:
            return error


Outcome = Record | RunError


def _perform(task: Task, progress: Callable[[Progress], object] | None) -> Record:
    """Raises only RunError and KeyboardInterrupt."""
    run, case, stop, problem = task.run, task.run.case, task.run.stop, task.problem
    options = {"seed": run.seed, "time_limit": stop.time_limit, "iterations": stop.iterations, "target": stop.target}
    try:
        result = run.method.run(problem, options, progress)
    except MinlatError as error:
        raise RunError(str(error)) from None
    except MemoryError:
        raise RunError("there is not enough memory for a problem of this size.") from None
    except Exception as error:
        raise RunError(described(error)) from None
    if missed := len(missed_stops(result)):
        raise RunError(f"the answer leaves out {missed} of the required stops, so its cost cannot be compared.")
    fields = [*["vehicle"] * problem.is_day, *["depot"] * problem.fleet.chooses_depots, "stops"]
    return Record(
        version=machine.version(),
        set=case.set,
        instance=case.instance,
        algorithm=run.method.name,
        seed=run.seed,
        rule=stop.rule,
        cost=result.cost,
        seconds=result.seconds,
        settings=asdict(stop),
        published_best=case.published_best,
        target=case.target if stop.target is None else stop.target,
        file=case.file,
        instance_hash=task.instance_hash,
        objective=problem.objective,
        rounding=case.rounding,
        vehicles=problem.vehicles,
        customers=problem.job_count,
        routes=[{name: getattr(route, name) for name in fields} for route in result.routes],
        trace=result.trace,
        restarts=result.restarts,
        date=datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        processor=machine.processor(),
        versions=machine.versions(),
        options=dict(case.options) or None,
        lower_bound=result.lower_bound,
    )
