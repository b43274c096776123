"""Compile all kernels ahead of their use."""

from collections.abc import Callable
from functools import partial
from itertools import product

from minlat.algorithms.day.memetic import rehearse_form
from minlat.algorithms.memetic import Memetic
from minlat.algorithms.method import Options, tiny_problem
from minlat.algorithms.paper.gils import Paper
from minlat.algorithms.proof import root
from minlat.algorithms.proof.subsets import SubsetMethod
from minlat.algorithms.search import Needs
from minlat.model.travel import Rounding


def _subsets() -> None:
    roundings: tuple[Rounding, ...] = ("none", "nearest")
    for fleet, rounding in product((False, True), roundings):
        SubsetMethod("exact").prepare(tiny_problem(fleet=fleet, rounding=rounding), Options())


# Those that a firm is likeliest to need come first.
STEPS: tuple[Callable[[], object], ...] = (
    partial(rehearse_form, has_rare_rules=False, has_rounds=False, has_layers=False),
    lambda: Memetic("memetic").rehearse(Needs(tour=True, fleet=True, coarsening=True), workers=2),
    _subsets,
    *(
        partial(rehearse_form, has_rare_rules=True, has_rounds=has_rounds, has_layers=has_layers)
        for has_layers, has_rounds in product((False, True), repeat=2)
    ),
    lambda: Paper("mdm").prepare(tiny_problem(fleet=False), Options()),
    root.rehearse,
)


def compile_everything() -> None:
    for step in STEPS:
        step()
