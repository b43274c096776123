import math
from itertools import product
from statistics import mean, stdev

import pytest

from minlat.experiments.reporting.significance import holm, paired_test

pytestmark = pytest.mark.filterwarnings("error")


def test_normal_samples_get_the_t_test():
    baseline, rival = [100, 104, 109], [97, 103, 107]
    gains = [3, 1, 2]
    t = mean(gains) / stdev(gains) * math.sqrt(3)
    tail = 0.5 - t / (2 * math.sqrt(2 + t * t))  # Student's distribution with two degrees of freedom
    assert paired_test(baseline, rival) == ("t", pytest.approx(tail), True)
    assert paired_test(rival, baseline) == ("t", pytest.approx(tail), False)


@pytest.mark.parametrize("skewed_side", [0, 1])
def test_one_skewed_sample_gets_wilcoxons_exact_test(skewed_side):
    even, skewed = [100, 101, 102, 103, 104, 105, 106, 107], [99, 103, 105, 99, 109, 111, 113, 900]
    ranks = range(1, 9)  # of the differences -1, 2, 3, -4, 5, 6, 7, 793
    sums = [sum(rank for rank, up in zip(ranks, signs, strict=True) if up) for signs in product((0, 1), repeat=8)]
    tail = sum(total >= 36 - 1 - 4 for total in sums) / 2**8
    samples = (even, skewed) if skewed_side else (skewed, even)
    assert paired_test(*samples) == ("Wilcoxon", pytest.approx(tail), not skewed_side)


@pytest.mark.parametrize(
    ("best", "baseline", "rival", "printed"),
    [
        (363454, [1155] + [0] * 9, [0] * 10, 0.500),  # gr120: one sample is constant
        (2972030, [1742] + [0] * 9, [0] * 9 + [1742], 0.681),  # u159: equal means
        (349874, [59] * 3 + [0] * 7, [59] * 5 + [0] * 5, 0.173),  # ch130: ties
    ],
)
def test_samples_with_the_papers_means_give_its_p_values(best, baseline, rival, printed):
    outcome = paired_test([best + more for more in baseline], [best + more for more in rival])
    assert (outcome.test, round(outcome.p_value, 3)) == ("Wilcoxon", printed)


@pytest.mark.parametrize(
    ("baseline", "rival"),
    [
        ([], []),
        ([5, 7], [1, 2]),
        ([1, 2, 4], [1, 2, 4]),
        ([0, 0, 0], [0, 0, 0]),
        ([5, 5, 5], [4, 4, 4]),
        ([0.1 + 0.2, 0.5, 0.7], [0.3, 0.5, 0.7]),
        ([2230.351, 2230.351, 2230.351000000001], [2230.0] * 3),
    ],
)
def test_nothing_to_test(baseline, rival):
    assert paired_test(baseline, rival) is None


@pytest.mark.parametrize("unit", [1, 0.1, 1e-30, 10**15])
def test_equal_differences_get_wilcoxons_test_in_any_unit(unit):
    baseline = [11, 12, 13, 14, 15]
    outcome = paired_test([cost * unit for cost in baseline], [(cost - 1) * unit for cost in baseline])
    z = (15 - 7.5 - 0.5) / math.sqrt(5 * 3**2 / 4)  # five ranks of 3
    assert outcome == ("Wilcoxon", pytest.approx(math.erfc(z / math.sqrt(2)) / 2), True)


def test_holm():
    assert holm([0.04, None, 0.01, 0.03, 0.7, 0.6]) == pytest.approx([0.12, None, 0.05, 0.12, 1, 1])
