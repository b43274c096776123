"""A TSPLIB file's EDGE_WEIGHT_SECTION, in any of the format's nine layouts."""

import numpy as np

from minlat import limits
from minlat.io.benchmarks.sections import Document, Nodes, error_at

# Whether the triangle is the upper one when read by rows, and whether it has the diagonal.
# The matrix is symmetric, so one triangle by columns is the other by rows.
TRIANGLES = {
    "UPPER_ROW": (True, False),
    "LOWER_ROW": (False, False),
    "UPPER_DIAG_ROW": (True, True),
    "LOWER_DIAG_ROW": (False, True),
    "UPPER_COL": (False, False),
    "LOWER_COL": (True, False),
    "UPPER_DIAG_COL": (False, True),
    "LOWER_DIAG_COL": (True, True),
}


def read(document: Document, size: int) -> Nodes:
    """Nodes 1 to `size`, each with its row of the matrix."""
    limits.check_matrix(size, document.source)
    section = document.sections["EDGE_WEIGHT_SECTION"]
    numbers = section.numbers()
    layout = _layout(document, is_square=len(numbers) == size * size)
    upper, diagonal = TRIANGLES.get(layout, (False, False))
    needed = size * size if layout == "FULL_MATRIX" else size * (size + 1 if diagonal else size - 1) // 2
    if len(numbers) != needed:
        cure = "Is the file cut short? If not, correct" if len(numbers) < needed else "Correct"
        cause = f"EDGE_WEIGHT_SECTION has {len(numbers)} numbers, but {layout} with DIMENSION {size} needs {needed}"
        raise error_at(document.source, section.last, f"{cause}. {cure} DIMENSION or EDGE_WEIGHT_FORMAT.")
    cells = np.ones((size, size), bool)
    if layout != "FULL_MATRIX":
        cells = np.triu(cells, 1 - diagonal) if upper else np.tril(cells, diagonal - 1)
    matrix = np.zeros((size, size), numbers.dtype)
    matrix.T[cells] = numbers
    matrix[cells] = numbers
    return Nodes(list(range(1, size + 1)), matrix, _worst_lines(document, matrix, cells))


def _layout(document: Document, is_square: bool) -> str:
    layout = document.word("EDGE_WEIGHT_FORMAT") or ("FULL_MATRIX" if is_square else "")
    if layout == "FULL_MATRIX" or layout in TRIANGLES:
        return layout
    choices = ", ".join(["FULL_MATRIX", *TRIANGLES])
    if layout:
        raise document.error("EDGE_WEIGHT_FORMAT", f"{layout} is not a layout of a matrix. Use one of {choices}.")
    raise document.error("EDGE_WEIGHT_SECTION", f"the matrix needs an EDGE_WEIGHT_FORMAT line: one of {choices}.")


def _worst_lines(document: Document, matrix: np.ndarray, cells: np.ndarray) -> list[int]:
    """For each row, the line of the number that an error about it would mean: its first negative, else its largest."""
    np.fill_diagonal(matrix, 0)
    row_starts = np.concatenate([[0], np.cumsum(cells.sum(axis=1))])
    positions = []
    for row, times in enumerate(matrix):
        column = int((times < 0).argmax() if times.min() < 0 else times.argmax())
        first, second = (row, column) if cells[row, column] else (column, row)
        positions.append(row_starts[first] + np.count_nonzero(cells[first, :second]))
    return document.sections["EDGE_WEIGHT_SECTION"].lines_at(positions)
