"""A paired test, chosen as the paper chooses it, and Holm's correction."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

LEVEL = 0.05
FEWEST_PAIRS = 3  # Shapiro-Wilk is not defined for fewer
MOST_FOR_SHAPIRO = 5000  # costs: its p-value is known for no more
MOST_EXACT = 200  # differences other than zero. Above it the normal approximation is close, and counting is slow
MOST_EXACT_IN_PAPER = 49  # pairs, as in R
COST_DIGITS = 12  # a fractional cost has 13, and the last may depend on the order of a sum


class Outcome(NamedTuple):
    """`favours_rival` is the side that was tested: that of the lower mean, and the rival's if they are equal."""

    test: str
    p_value: float
    favours_rival: bool


def paired_test(baseline: Sequence[float], rival: Sequence[float], *, as_in_paper: bool = False) -> Outcome | None:
    """A one-tailed test of costs that are paired by position. None if they leave nothing to test."""
    gains = differences(baseline, rival)
    if len(gains) < FEWEST_PAIRS or not gains.any():
        return None
    samples = [differences(costs, [min(costs)] * len(costs)) for costs in (baseline, rival)]
    if not any(sample.any() for sample in samples):
        return None
    favours_rival = bool(gains.sum() >= 0)
    gains = gains if favours_rival else -gains
    # Equal differences have no variance for the t-test to divide by.
    if all(map(_looks_normal, samples)) and np.ptp(gains):
        return Outcome("t", float(stats.ttest_1samp(gains, 0, alternative="greater").pvalue), favours_rival)
    exact = _is_exact_in_paper(gains) if as_in_paper else np.count_nonzero(gains) <= MOST_EXACT
    return Outcome("Wilcoxon", _exact_signed_rank(gains) if exact else _normal_signed_rank(gains), favours_rival)


def differences(first: Sequence[float], second: Sequence[float]) -> np.ndarray:
    """Exact for whole costs. Others are rounded, so that floating-point noise neither makes nor breaks a tie."""
    gaps = np.array([one - other for one, other in zip(first, second, strict=True)], float)
    costs = [*first, *second]
    if all(cost % 1 == 0 for cost in costs):
        return gaps
    return gaps.round(COST_DIGITS - int(np.ceil(np.log10(max(map(abs, costs))))))


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Each p-value, adjusted for the others. A None is no test, and does not count."""
    ranked = sorted((p_value, place) for place, p_value in enumerate(p_values) if p_value is not None)
    adjusted: list[float | None] = [None] * len(p_values)
    highest = 0.0
    for rank, (p_value, place) in enumerate(ranked):
        adjusted[place] = highest = max(highest, min(1.0, (len(ranked) - rank) * p_value))
    return adjusted


def _looks_normal(sample: np.ndarray) -> bool:
    tested = sample[:MOST_FOR_SHAPIRO]
    return bool(np.ptp(tested) and stats.shapiro(tested / tested.max()).pvalue >= LEVEL)


def _is_exact_in_paper(gains: np.ndarray) -> bool:
    """R's convention, which gives the paper's p-values. It approximates whenever there are zeros or ties."""
    return len(gains) <= MOST_EXACT_IN_PAPER and bool(gains.all()) and len(np.unique(abs(gains))) == len(gains)


def _exact_signed_rank(gains: np.ndarray) -> float:
    """The share of all ways to sign the ranks whose positive ones sum to as much. Zeros are dropped.

    SciPy's exact method does not allow for ties, and its permutation method lists every way.
    """
    gains = gains[gains != 0]
    ranks = np.rint(2 * stats.rankdata(abs(gains))).astype(np.int64)  # doubled, since ties share a mean rank
    chances = np.zeros(ranks.sum() + 1)
    chances[0] = 1
    for rank in ranks:
        chances = (chances + np.roll(chances, rank)) / 2
    return min(1.0, float(chances[ranks[gains > 0].sum() :].sum()))


def _normal_signed_rank(gains: np.ndarray) -> float:
    return float(stats.wilcoxon(gains, alternative="greater", correction=True, method="approx").pvalue)
