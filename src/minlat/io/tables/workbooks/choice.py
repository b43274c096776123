"""Choose a workbook's sheet by name."""

from collections.abc import Collection

from minlat.errors import InputError
from minlat.io.tables.cells import folded, listing, quoted

_MOST_LISTED = 40


def matching(name: str, names: Collection[str]) -> str | None:
    """The name itself, or else the only one that differs from it just in case and outer spaces."""
    if name in names:
        return name
    alike = [other for other in names if folded(other) == folded(name)]
    return alike[0] if len(alike) == 1 else None


def refusal(name: str, names: Collection[str], source: str) -> InputError:
    found = matching(name, names)
    cause = f"there is no sheet named {quoted(name)}" if found is None else f"the sheet {quoted(found)} is empty"
    return InputError(f"{source}: {cause}. Choose among its sheets: {listing(names, _MOST_LISTED)}.")
