import math
import random
from itertools import compress, product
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
    outcome = paired_test([best + more for more in baseline], [best + more for more in rival], as_in_paper=True)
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
    assert outcome == ("Wilcoxon", 1 / 2**5, True)


def test_four_equal_differences_in_ten_pairs_are_not_significant():
    baseline, rival = [105] * 4 + [100] * 6, [100] * 10
    assert paired_test(baseline, rival).p_value == 0.0625
    assert round(paired_test(baseline, rival, as_in_paper=True).p_value, 3) == 0.036


@pytest.mark.parametrize("seed", range(20))
def test_wilcoxons_test_with_zeros_and_ties_agrees_with_trying_every_sign(seed):
    gains = [3, *random.Random(seed).choices([-2, -1, 0, 0, 1, 2, 3], k=9)]
    gains = gains if sum(gains) >= 0 else [-gain for gain in gains]
    sizes = [abs(gain) for gain in gains if gain]
    ranks = {size: sum(other < size for other in sizes) + (sizes.count(size) + 1) / 2 for size in sizes}
    sums = [sum(ranks[size] for size in compress(sizes, ups)) for ups in product((0, 1), repeat=len(sizes))]
    tail = mean(total >= sum(ranks[gain] for gain in gains if gain > 0) for total in sums)
    assert paired_test([100 + gain for gain in gains], [100] * 10) == ("Wilcoxon", pytest.approx(tail), True)


def test_many_differences_get_the_normal_approximation():
    z = (160 - 150) / math.sqrt(300 / 4)  # equal ranks make it a sign test
    assert paired_test([101] * 160 + [99] * 140, [100] * 300).p_value == pytest.approx(math.erfc(z / 2**0.5) / 2, 0.01)


def test_holm():
    assert holm([0.04, None, 0.01, 0.03, 0.7, 0.6]) == pytest.approx([0.12, None, 0.05, 0.12, 1, 1])
