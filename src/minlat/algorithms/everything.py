"""Compile all kernels ahead of their use."""

from itertools import product

from minlat.algorithms.day.memetic import rehearse_form
from minlat.algorithms.memetic import Memetic
from minlat.algorithms.method import Options, tiny_problem
from minlat.algorithms.paper.gils import Paper
from minlat.algorithms.proof import root
from minlat.algorithms.proof.subsets import SubsetMethod
from minlat.algorithms.search import Needs
from minlat.model.travel import Rounding


def compile_everything() -> None:
    roundings: tuple[Rounding, ...] = ("none", "nearest")
    Memetic("memetic").rehearse(Needs(tour=True, fleet=True, coarsening=True), workers=2)
    Paper("mdm").prepare(tiny_problem(fleet=False), Options())
    root.rehearse()
    for fleet, rounding in product((False, True), roundings):
        SubsetMethod("exact").prepare(tiny_problem(fleet=fleet, rounding=rounding), Options())
    rehearse_form(has_rare_rules=False, has_rounds=False, has_layers=False)
    for has_rounds, has_layers in product((False, True), repeat=2):
        rehearse_form(has_rare_rules=True, has_rounds=has_rounds, has_layers=has_layers)
