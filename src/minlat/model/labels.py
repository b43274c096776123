"""Match pandas objects to each other by their labels. The numbering 0, 1, 2, ... that pandas gives is no label."""

from collections.abc import Collection, Iterable, Mapping
from numbers import Integral
from typing import Any

from minlat.errors import InputError, warn

_BY_POSITION = "To match by position instead, pass its .to_numpy()."


def is_frame(value: Any) -> bool:
    return hasattr(value, "iloc") and hasattr(value, "columns")


def matrix_in_order(matrix: Any, ids: Any) -> Any:
    """A DataFrame's columns in the order of its rows, and both in the order of `ids` if those are its labels."""
    if not is_frame(matrix) or matrix.shape[0] != matrix.shape[1]:
        return matrix
    if (order := _order(matrix.columns, matrix.index)) is not None:
        matrix = matrix.iloc[:, order]
    elif _is_numbering(matrix.index):
        is_zero = matrix.eq(0).to_numpy()
        if not is_zero.diagonal().all() and (is_zero.sum(axis=0) == 1).all() and (is_zero.sum(axis=1) == 1).all():
            raise InputError(
                "the matrix's rows have no labels, and its zeros show that its columns are in another order. "
                f"Give it the stops as its index. {_BY_POSITION}"
            )
        matrix = matrix.set_axis(matrix.columns)
    elif not _is_numbering(matrix.columns):
        cause = _mismatch(matrix.columns, matrix.index)
        raise InputError(f"the matrix's columns are not labelled as its rows are: {cause}. {_BY_POSITION}")
    order = _order_of_ids(matrix, ids, "matrix")
    return matrix if order is None else matrix.iloc[order, order]


def coordinates_in_order(points: Any, ids: Any, *, geographic: bool) -> Any:
    """A DataFrame's rows in the order of `ids` if those are its labels, and its latitude before its longitude."""
    if not is_frame(points):
        return points
    names = [str(heading).casefold() for heading in points.columns]
    if geographic and len(names) == 2 and "lat" in names[1] and "lat" not in names[0]:
        points = points.iloc[:, ::-1]
    # Whole numbers are what is left of the numbering once a table has been filtered or sorted.
    order = None if _are_whole(points.index) else _order_of_ids(points, ids, "table of coordinates")
    return points if order is None else points.iloc[order]


def check_not_degrees(points: Any) -> None:
    if is_frame(points) and any(str(heading).casefold() in ("lat", "latitude") for heading in points.columns):
        cure = 'Give metric="great_circle". For a flat map, pass their .to_numpy().'
        raise InputError(f"the coordinates are labelled as degrees, but the metric is that of a flat map. {cure}")


def series_in_order(table: Any, given: Mapping[str, Any]) -> dict[str, Any]:
    """`given` has the ids, and then the stops' amounts. Each Series comes back in the order of the stops."""
    known = [table.index] if is_frame(table) and not _is_numbering(table.index) else []
    ids = given["ids"]
    ids_are_labels = bool(known) and _are_listed(ids) and _order(ids, known[0]) is not None
    ordered = dict(given)
    for name, values in given.items():
        if hasattr(values, "iloc") and values.ndim == 1 and not _is_numbering(values.index):
            if name != "ids" or not ids_are_labels:
                ordered[name] = values = _series_in_order(name, values, known, ordered["ids"])
            known.append(values.index)
    return ordered


def _series_in_order(name: str, series: Any, known: list[Any], ids: Any) -> Any:
    named = [ids] if name != "ids" and _are_listed(ids) and not _is_numbering(ids) else []
    for labels in known + named:
        if (order := _order(series.index, labels)) is not None:
            return series.iloc[order]
    whole = _are_whole(series.index)
    if rivals := [labels for labels in known if _are_whole(labels)] if whole else known + named:
        cause = _mismatch(series.index, rivals[-1])
        raise InputError(f"the Series of {name} is not labelled as the stops are: {cause}. {_BY_POSITION}")
    if name != "ids" and whole and sorted(series.index) == list(range(len(series))):
        raise InputError(
            f"the Series of {name} has its index out of order, so it could be matched to the stops in two ways. "
            "Pass its .sort_index() to follow the index, or its .to_numpy() to follow the positions."
        )
    if name != "ids" and not whole:
        warn(f"the Series of {name} has labels, but the stops have none, so it was matched by position. Give ids=.")
    return series


def _order_of_ids(frame: Any, ids: Any, name: str) -> list[int] | None:
    """None if the ids have nothing in common with the labels, and so are new names for the rows."""
    if _is_numbering(frame.index) or not _are_listed(ids) or len(ids) != len(frame):
        return None
    if (order := _order(frame.index, ids)) is not None:
        return order
    if not _are_whole(frame.index) and not set(map(str, frame.index)).isdisjoint(map(str, ids)):
        raise InputError(f"the {name} is not labelled as the ids are: {_mismatch(frame.index, ids)}. {_BY_POSITION}")
    return None


def _order(labels: Iterable[Any], wanted: Iterable[Any]) -> list[int] | None:
    """Where each of `wanted` is among `labels`. A file cannot tell 7 from "7", so labels are compared as text."""
    have, want = list(map(str, labels)), list(map(str, wanted))
    if have == want:
        return list(range(len(have)))
    places = {label: place for place, label in enumerate(have)}
    is_clear = len(places) == len(have) and len(set(want)) == len(want) and places.keys() >= set(want)
    return [places[label] for label in want] if is_clear else None


def _mismatch(labels: Iterable[Any], wanted: Iterable[Any]) -> str:
    have = set(map(str, labels))
    return next((f"{label!r} is missing" for label in map(str, wanted) if label not in have), "a label is repeated")


def _are_listed(ids: Any) -> bool:
    """An iterator can be read only once, and so is left for the check of the ids."""
    return isinstance(ids, Collection) and getattr(ids, "ndim", 1) == 1


def _are_whole(labels: Iterable[Any]) -> bool:
    return all(isinstance(label, Integral) for label in labels)


def _is_numbering(labels: Iterable[Any]) -> bool:
    return all(isinstance(label, Integral) and label == place for place, label in enumerate(labels))
