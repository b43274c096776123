"""Several depots: how a caller names them, and which few serve a set of places best."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.model import checks
from minlat.model.stops import Rows, StopId, find_rows, named_row
from minlat.model.travel import BLOCK


class Shortlist(NamedTuple):
    """What a reader may give as the depot. The `closed` ones are no customers, but no vehicle may choose them."""

    usable: Sequence[StopId]
    closed: Sequence[StopId] = ()


def listed_depots(depot: Any) -> list[Any]:
    """`depot` is one, or several."""
    if isinstance(depot, str | bytes) or not np.iterable(depot):
        return [depot]
    listed = sorted(depot, key=str) if isinstance(depot, Set) else list(depot)
    if not listed:
        raise InputError("the list of depots is empty. Name at least one, or leave it out.")
    limits.check_depots(len(listed))
    return [each.item() if isinstance(each, np.generic) else each for each in listed]


def named_depots(ids: tuple[StopId, ...], depot: Any, end: StopId | None) -> tuple[Rows, tuple[int, ...]]:
    """The rows with every depot set apart, and those that a vehicle may choose."""
    given, closed = depot if isinstance(depot, Shortlist) else (depot, ())
    listed = listed_depots(given)
    rows = find_rows(ids, listed[0], end)
    if len(listed) == 1 and not closed:
        return rows, (rows.depot,)
    usable, idle = (tuple(dict.fromkeys(named_row(rows, "depot", stop) for stop in part)) for part in (listed, closed))
    if rows.end in (*usable, *idle):
        raise InputError(f"the end {end!r} is a depot. To return to the start, use the circuit objective.")
    return replace(rows, other_bases=tuple(sorted({*usable, *idle} - {rows.depot}))), usable


def checked_limit(open_depots: Any, sites: int) -> int | None:
    """With one place to start from, the limit shows that the others were not read as depots."""
    if open_depots is None:
        return None
    limit = checks.whole_number("the number of open depots", open_depots, 1)
    if sites < 2:
        raise InputError(
            "a number of open depots needs several depots to choose from, and there is one. Name them all."
        )
    return limit


def best_subsets(costs: np.ndarray, size: int, kept: Iterable[int], width: int) -> np.ndarray:
    """Sets of `size` sites that hold those `kept`, the cheapest first, if each item pays its cheapest site in a set.

    `costs` is [site, item]. The sets grow by a site at a time, and the best `width` of them go on: a beam search.
    """
    subsets = np.array([sorted(kept)], np.int64)
    paid = costs[subsets[0]].min(axis=0, initial=np.inf)[None]
    keys = np.random.default_rng(0).integers(2**62, size=len(costs))  # their sum tells a set from the others
    while subsets.shape[1] < min(size, len(costs)):
        blocks = np.array_split(costs, min(len(costs), 1 + paid.size * len(costs) // BLOCK))
        totals = np.hstack([np.minimum(paid[:, None], block).sum(axis=2) for block in blocks])
        is_new = np.ones(totals.shape, np.bool_)
        np.put_along_axis(is_new, subsets, False, axis=1)
        parents, added = np.nonzero(is_new)
        distinct = np.sort(np.unique(keys[subsets].sum(axis=1)[parents] + keys[added], return_index=True)[1])
        best = distinct[np.argsort(totals[parents, added][distinct], kind="stable")[:width]]
        subsets = np.sort(np.column_stack([subsets[parents[best]], added[best]]), axis=1)
        paid = np.minimum(paid[parents[best]], costs[added[best]])
    return subsets
