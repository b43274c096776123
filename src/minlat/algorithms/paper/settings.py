"""The settings of the paper's three algorithms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from minlat.errors import InputError
from minlat.model import checks


@dataclass(frozen=True, kw_only=True)
class PaperSettings:
    """The parameters of gils, dm and mdm. The defaults are the paper's; I_Max is `iterations` of `solve`."""

    ils_iterations: int | None = None  # I_ILS, the failures in a row that end a restart. None: min(100, n)
    alphas: Sequence[float] = tuple(percent / 100 for percent in range(26))  # R
    elite_size: int = 10  # d
    support: float = 0.7  # sup_min
    max_patterns: int = 5  # MaxP

    def __post_init__(self) -> None:
        if self.ils_iterations is not None:
            checks.whole_number("ils_iterations", self.ils_iterations, 1)
        checks.whole_number("elite_size", self.elite_size, 1)
        checks.whole_number("max_patterns", self.max_patterns, 1)
        if not 0 < checks.finite_number("support", self.support) <= 1:
            raise InputError(f"support is a share above 0 and at most 1, not {self.support!r}.")
        alphas = tuple(self.alphas) if np.iterable(self.alphas) and not isinstance(self.alphas, Mapping) else ()
        if not alphas or not all(0 <= checks.finite_number("an alpha", alpha) <= 1 for alpha in alphas):
            raise InputError(f"alphas must list one or more numbers from 0 to 1, not {self.alphas!r}.")
        object.__setattr__(self, "alphas", alphas)
