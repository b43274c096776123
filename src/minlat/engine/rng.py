"""Random numbers (SplitMix64). The state is an array of one element, so no generator is global."""

import math

import numpy as np

from minlat.engine.jit import inlined, signed


def make_rng(generator: np.random.Generator) -> np.ndarray:
    """A kernel's own stream, drawn from `generator`."""
    return generator.integers(2**64, size=1, dtype=np.uint64)


@inlined
def bits(rng: np.ndarray) -> int:
    """53 random bits."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = (rng[0] ^ (rng[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return signed((mixed ^ (mixed >> np.uint64(31))) >> np.uint64(11))


@inlined
def below(rng: np.ndarray, limit: int) -> int:
    return ((bits(rng) >> 21) * limit) >> 32


@inlined
def uniform(rng: np.ndarray) -> float:
    """In [0, 1)."""
    return bits(rng) * 2.0**-53


@inlined
def leeway(rng: np.ndarray, temperature: float) -> float:
    """How much dearer a change may be, this time, for the annealing to accept it."""
    return -temperature * math.log(1 - uniform(rng))
