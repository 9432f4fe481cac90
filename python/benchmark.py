"""Compares handing over a model of 100,000 states with Brink's reading it from its own file.

    python python/benchmark.py    # with Gymnasium, SciPy, and the package or else BRINK_BINARY

A hand-over is timed from the table in memory until Brink has built the game. Times are the least of three
runs, in CPU seconds of Python and the binary together.
"""

import os
import subprocess
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path

import gymnasium
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

import brink
from brink._command import binary

SIDE = 317


def seconds(work: Callable[[], object]) -> float:
    """Return the CPU time of some work."""
    times = []
    for _ in range(3):
        before = sum(os.times()[:4])
        work()
        times.append(sum(os.times()[:4]) - before)
    return min(times)


def compare(title: str, make: Callable[[], brink.Game]) -> None:
    """Print one row."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "game.json")
        make().save(file)
        reading = seconds(lambda: subprocess.run([binary(), "info", file], check=True, stdout=subprocess.DEVNULL))
    handing = seconds(lambda: make().info())
    print(f"{title:40} own file {reading:5.2f} s, handed over {handing:5.2f} s, ratio {handing / reading:.2f}", flush=True)


def main() -> None:
    """Run the comparisons."""
    warnings.simplefilter("ignore", brink.BrinkWarning)
    random, size = np.random.default_rng(1), SIDE * SIDE
    tiles = random.choice(["F", "H"], (SIDE, SIDE), p=[0.95, 0.05])
    tiles[0, 0], tiles[-1, -1] = "S", "G"
    lake = gymnasium.make("FrozenLake-v1", desc=["".join(row) for row in tiles])
    compare("from_gymnasium, FrozenLake", lambda: brink.from_gymnasium(lake, {"goal": lambda t: t.terminated and t.reward > 0}))

    def compare_arrays(title: str, shares: NDArray[np.float64]) -> None:
        size = shares.shape[1]
        rows, reward = np.repeat(np.arange(size), 3), random.integers(-3, 3, (size, 4))
        matrices = [sparse.csr_array((p.ravel(), (rows, random.integers(size, size=3 * size))), (size, size)) for p in shares]
        compare(title, lambda: brink.from_arrays(matrices, reward, labels={"goal": [size - 1]}))

    compare_arrays("from_arrays, 0.8, 0.1 and 0.1", np.tile([0.8, 0.1, 0.1], (4, size, 1)))
    compare_arrays("from_arrays, random floats, 5,000 states", random.dirichlet([1, 1, 1], (4, 5000)))


if __name__ == "__main__":
    main()
