"""Weeks with a backlog, on one core.

`firm`: a heating firm's week. `replay`: three months of Boston's signal repairs, replanned each morning, beside first
come, first served. `large`: the whole command on generated fortnights, with its peak memory (Linux).
"""

import itertools
import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
from cases import Data, measured_command, parser

import minlat

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")
HOUR, DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)
OPENS, SHIFT = 8 * HOUR, 8 * 3600
MINUTES, SHARES = (30, 60, 120, 240), (0.35, 0.35, 0.2, 0.1)  # made up, since the city gives no durations
USUAL_DRIVE = 10  # minutes for each job, by which the number of crews is chosen
warnings.simplefilter("ignore", minlat.MinlatWarning)

Planner = Callable[[pd.DataFrame, pd.Timestamp], dict[str, float]]  # the seconds after that time at which jobs start


def firm(data: Data, seconds: float, seeds: list[int]) -> None:
    """Then as if all had been reported at once and a deadline were a window, so that the fewest are missed."""
    sheet, private = (
        pd.read_csv(path := data.file("heating-jobs.csv"), index_col=0),
        ["Engineers Req", "Part To Collect"],
    )
    plain = {"sla": "", "latest": "SLA Due", "private": [*private, "Date Reported", "Priority"]}
    for called, columns in (("as it is", {"private": private}), ("fewest missed", plain)):
        fleet = data.file("heating-rota.csv")
        problem = minlat.read(path, fleet=fleet, start="2027-01-11 08:00", days=5, columns=columns)
        for seed in seeds:
            result = minlat.solve(problem, time_limit=seconds, workers=1, seed=seed)
            left, rank = sheet.loc[[each.stop for each in result.unserved if not each.can_wait]], result.plan.rank
            late = sum(step.late > 0 for index in result.plan.used for step in result.plan.steps(index))
            print(
                f"{called}, seed {seed}: {len(left)} left out, which count {rank.missed_weight:.0f}; "
                f"{(left['Priority'] == 'P1').sum()} of them P1 and {left['Appt Date'].notna().sum()} appointments; "
                f"{late} late, by {rank.lateness / 3600:.0f} weighted hours",
                flush=True,
            )


def signal_repairs(data: Data, first_month: int) -> pd.DataFrame:
    city = pd.read_csv(data.file("boston-signal-repairs.csv"))
    reported, sla = (pd.to_datetime(city[name], format="%m/%d/%Y %I:%M:%S %p") for name in ("OPEN_DT", "TARGET_DT"))
    jobs = pd.DataFrame({"id": city["CASE_ENQUIRY_ID"].astype(str), "lat": city["LATITUDE"], "lon": city["LONGITUDE"]})
    jobs = jobs.assign(reported=reported, sla=sla)[reported.dt.month.between(first_month, first_month + 2)]
    return jobs.assign(**{"Duration (min)": np.random.default_rng(1).choice(MINUTES, len(jobs), p=SHARES)})


def first_come(yard: tuple[float, float], crews: int) -> Planner:
    """The crew that is free first takes the oldest job that it can still finish."""

    def plan(jobs: pd.DataFrame, _: pd.Timestamp) -> dict[str, float]:
        jobs, starts = jobs.sort_values("reported"), dict[str, float]()
        points = [yard, *zip(jobs["lat"], jobs["lon"], strict=True)]
        times = minlat.Problem.from_coordinates(points, metric="great_circle").matrix()
        waiting, free = dict(enumerate(60 * jobs["Duration (min)"], 1)), [(0.0, 0)] * crews
        while free:
            clock, here = free.pop(free.index(min(free)))
            fits = (row for row, work in waiting.items() if clock + times[here, row] + work + times[row, 0] <= SHIFT)
            if (row := next(fits, None)) is not None:
                starts[jobs["id"].iloc[row - 1]] = clock + times[here, row]
                free.append((clock + times[here, row] + waiting.pop(row), row))
        return starts

    return plan


def by_minlat(yard: tuple[float, float], crews: int, seconds: float, options: dict[str, object]) -> Planner:
    """Each morning's export lacks the jobs that were done. Only the plan's first day is carried out."""
    home = {"home_lat": yard[0], "home_lon": yard[1]} | dict.fromkeys(WEEKDAYS, "8:00-16:00")
    fleet, plans = pd.DataFrame([{"id": f"Crew {k + 1}"} | home for k in range(crews)]), list[minlat.Result]()

    def plan(jobs: pd.DataFrame, morning: pd.Timestamp) -> dict[str, float]:
        effort = {"time_limit": seconds, "workers": 1}
        if plans:
            plans.append(minlat.replan(jobs, plans.pop(), now=morning, fleet=fleet, **effort))
        else:
            plans.append(minlat.solve(minlat.read(jobs, fleet=fleet, start=morning, **options), **effort))
        today = (route for route in plans[0].routes if str(route.date) == str(morning.date()))
        return {str(stop): start for route in today for stop, start in zip(route.stops, route.starts, strict=True)}

    return plan


def replayed(jobs: pd.DataFrame, planner: Planner) -> str:
    """It goes on, with no new jobs, until all are done."""
    started = dict[str, pd.Timestamp]()
    for morning in (jobs["reported"].min().normalize() + OPENS + day * DAY for day in itertools.count()):
        if len(started) == len(jobs):
            break
        known = jobs[(jobs["reported"] <= morning) & ~jobs["id"].isin(started)]
        if morning.weekday() < len(WEEKDAYS) and len(known):
            started |= {job: morning + pd.Timedelta(seconds=at) for job, at in planner(known, morning).items()}
    start = jobs["id"].map(started)
    waits, missed = (start - jobs["reported"]) / DAY, (start > jobs["sla"]).sum()
    return f"mean wait {waits.mean():.2f} days, longest {waits.max():.1f}, {missed} deadlines missed"


def replay(data: Data, first_month: int, seconds: float) -> None:
    """The work comes to a whole number of crews only by chance, so it is replayed with the number on each side."""
    jobs = signal_repairs(data, first_month)
    workdays = len(pd.bdate_range(jobs["reported"].min(), jobs["reported"].max()))
    needed = (jobs["Duration (min)"] + USUAL_DRIVE).sum() * 60 / (workdays * SHIFT)
    yard = jobs["lat"].median(), jobs["lon"].median()
    print(f"{len(jobs)} jobs, which are work for {needed:.2f} crews.")
    for crews in (int(needed), int(needed) + 1):
        print(f"{crews} crews, first come, first served:", replayed(jobs, first_come(yard, crews)), flush=True)
        for options in ({"days": 1}, {"days": 5}, {"days": 5, "promise": "2h"}):
            print(f"{crews} crews, {options}:", replayed(jobs, by_minlat(yard, crews, seconds, options)), flush=True)


def generated(count: int, technicians: int, seed: int = 1) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A little more work than ten working days hold. One job in ten is booked. The density is fixed."""
    random, monday, trades = np.random.default_rng(seed), pd.Timestamp("2027-01-11"), ["Gas", "Oil", "Plumbing"]

    def places(size: int) -> tuple[np.ndarray, np.ndarray]:
        north, east = random.uniform(0, 0.014 * count**0.5, (2, size))
        return (52 + north).round(5), (1.6 * east).round(5)

    rank, is_booked = random.choice(4, count, p=[0.03, 0.27, 0.35, 0.35]), random.random(count) < 0.1
    allowed, (lat, lon) = np.array([1, 5, 14, 28])[rank], places(count)
    reported = monday - pd.to_timedelta((random.random(count) * allowed * 720).astype(int), "min")
    booked = pd.bdate_range(monday, periods=10)[random.integers(10, size=count)].strftime("%Y-%m-%d")
    is_booked &= rank > 1
    jobs = {
        **{"Job": [f"J{k}" for k in range(count)], "Lat": lat, "Lon": lon, "Priority": [f"P{k + 1}" for k in rank]},
        "Reported": reported,
        "SLA": (reported.normalize() + allowed * DAY + 17 * HOUR).where(~is_booked),
        "Duration (min)": random.choice([30, 45, 75, 120, 240], count, p=[0.1, 0.25, 0.35, 0.2, 0.1]),
        "Skill": random.choice(trades, count),
        "Date": np.where(is_booked, booked, ""),
        "Window": np.where(is_booked, random.choice(["AM", "PM"], count), ""),
    }
    crews = dict(zip(("Home lat", "Home lon"), places(technicians), strict=True)) | {
        "Technician": [f"T{k}" for k in range(technicians)],
        "Skills": ["; ".join(np.delete(trades, k % 3)) for k in range(technicians)],
        "Lunch (min)": 30,
    }
    return pd.DataFrame(jobs), pd.DataFrame(crews | dict.fromkeys(WEEKDAYS, "8:00-17:00"))


def large(count: int, seconds: float) -> None:
    sheets = dict(zip(("jobs.csv", "rota.csv"), generated(count, count // 50), strict=True))
    line = f"solve jobs.csv --fleet rota.csv --start 2027-01-11 --days 12 --time-limit {seconds} --workers 1"
    said, figures = measured_command(f"{line} -o plan.html", sheets)
    print(f"{count} jobs, limit {seconds}: {figures}")
    print(*(line for line in said if line.startswith(("Wait", "Late", "Left", "Backlog"))), sep="\n", flush=True)


if __name__ == "__main__":
    options = parser(__doc__, data=True)
    options.add_argument("part", choices=["firm", "replay", "large"])
    options.add_argument("--time-limit", type=float)
    options.add_argument("--seeds", type=int, nargs="+", default=[1])
    options.add_argument("--first-month", type=int, default=1, help="of the three that are replayed")
    arguments = options.parse_args()
    if arguments.part == "firm":
        firm(arguments.data, arguments.time_limit or 10, arguments.seeds)
    elif arguments.part == "replay":
        replay(arguments.data, arguments.first_month, arguments.time_limit or 1)
    else:
        for size in (200, 2000):
            large(size, (arguments.time_limit or 50) * size / 2000)
