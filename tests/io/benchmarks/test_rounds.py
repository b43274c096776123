"""Files of pickups with deliveries, and VRPLIB's trips, against sums made by hand and the published solutions."""

import pytest
import vrplib
from stop_samples import save

from minlat import InfeasibleError, InputError, evaluate, read, read_answer

pytestmark = pytest.mark.filterwarnings("error", "ignore::minlat.MinlatWarning")

NODES = "0\t0\t0\t0\t0\t99\t0\t0\t0\n1\t9\t0\t5\t12\t50\t2\t0\t2\n2\t4\t0\t-5\t0\t60\t1\t1\t0\n"
LI_LIM = f"2\t8\t1\n{NODES}"
SARTORI = f"NAME: a\nTYPE: PDPTW\nSIZE: 3\nROUTE-TIME: 99\nCAPACITY: 8\nNODES\n{NODES}EDGES\n0 9 4\n9 0 5\n4 5 0\nEOF\n"
TRIPS = (
    "TYPE: MTVRPTWR\nEDGE_WEIGHT_TYPE: EUC_2D\nVEHICLES: 1\nCAPACITY: 5\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n3 0 5\n"
    "DEMAND_SECTION\n1 0\n2 4\n3 4\nRELEASE_TIME_SECTION\n1 0\n2 3\n3 20\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1\n"
)


@pytest.fixture
def reading(tmp_path):
    return lambda text: read(save(tmp_path, "a.txt", text))


@pytest.mark.parametrize("text", [LI_LIM, SARTORI, LI_LIM.replace("\t", "  ").replace("\n", "\r\n")])
def test_a_pair_is_carried_in_order(reading, text):
    result = evaluate(problem := reading(text), [[1, 2]])
    assert (result.cost, result.routes[0].starts, result.routes[0].finish, result.routes[0].load) == (
        19,
        [12, 19],
        24,
        5,
    )
    with pytest.raises(InfeasibleError, match="not yet collected"):
        evaluate(problem, [[2, 1]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LI_LIM.replace("0\t2\n", "0\t7\n"), "line 3: the delivery of node 1 is 7, but there is no such node"),
        (LI_LIM.replace("1\t1\t0\n", "1\t0\t0\n"), "line 3: .*does not name node 1 in turn"),
        (LI_LIM.replace("0\t2\n", "2\t2\n").replace("1\t1\t0\n", "1\t1\t1\n"), "cycle"),
        (SARTORI.partition("EDGES")[0], "cut short"),
        (TRIPS.replace("SECTION\n1 1\n", "SECTION\n1 2\n"), "line 18: .*no depot"),
    ],
)
def test_a_wrong_file_is_refused(reading, text, message):
    with pytest.raises(InputError, match=message):
        reading(text)


def test_pairs_stay_when_windows_are_ignored(tmp_path):
    assert dict(read(save(tmp_path, "a.txt", LI_LIM), ignore=["windows"]).jobs.pickup) == {2: 1}


def test_a_trip_leaves_when_its_goods_are_released(reading):
    assert evaluate(reading(TRIPS), [[2, 1, 3]]).routes[0].starts == [4.4, 20, 25]
    with pytest.raises(InfeasibleError, match="2 trips"):
        evaluate(reading("VEHICLES_MAX_RELOADS: 0\n" + TRIPS), [[2, 1, 3]])


@pytest.mark.parametrize(
    ("name", "driving"),
    [
        ("pickups/bar-n100-1.txt", 732),
        ("pickups/lc101.txt", 828.94),
        ("pickups/lr101.txt", 1650.80),
        ("pickups/lr1_2_1.txt", 4819.12),
        ("pickups/lr201.txt", 1253.23),
        ("pickups/lrc101.txt", 1708.80),
        ("trips/C201R0.25.vrp", 1500.6),
        ("trips/R201R0.5.vrp", 1442.6),
        ("trips/RC201R0.75.vrp", 1871.2),
    ],
)
def test_the_published_solutions_are_valid_with_their_published_driving(data, name, driving):
    result = read_answer((data / name).with_suffix(".sol"), problem := read(data / name))
    assert not result.unserved and result.plan.rank.driving == pytest.approx(driving, abs=0.005)
    if name.endswith(".vrp"):
        releases = vrplib.read_instance(data / name)["release_time"]
        assert [problem.jobs.reported[row] or 0 for row in range(len(releases))] == releases.tolist()
