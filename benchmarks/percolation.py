"""Finite-size scaling of site percolation on a square lattice, with no starting guesses.

    python -m benchmarks.percolation

The share of sites in the largest cluster follows P = L^(-5/48) f((p - 0.592746) L^(3/4)).
"""

import argparse
import time

import numpy as np
import pandas as pd
from scipy import ndimage
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import core

THRESHOLD, SHARPENING, SHRINKING = 0.592746, 3 / 4, 5 / 48
SIZES = (16, 32, 64, 128)
CHANCES = np.linspace(0.55, 0.63, 17)


def largest_clusters(occupied: np.ndarray) -> np.ndarray:
    """The size of the largest cluster in each of (lattices, L, L), wrapped into a torus."""
    in_plane = np.zeros((3, 3, 3), dtype=bool)
    in_plane[1] = ndimage.generate_binary_structure(2, 1)
    labels, count = ndimage.label(occupied, in_plane)
    first = np.concatenate([labels[:, 0].ravel(), labels[:, :, 0].ravel()])
    last = np.concatenate([labels[:, -1].ravel(), labels[:, :, -1].ravel()])
    joined = (first > 0) & (last > 0)
    seams = coo_array((np.ones(joined.sum()), (first[joined], last[joined])), (count + 1,) * 2)
    clusters = connected_components(seams, directed=False)[1]
    sizes = np.bincount(clusters, np.bincount(labels.ravel()))[clusters]
    sizes[0] = 0
    return sizes[labels].max(axis=(1, 2))


def simulate(lattices: int, seed: int) -> pd.DataFrame:
    random, rows = np.random.default_rng(seed), []
    for size in SIZES:
        for chance in CHANCES:
            occupied = random.random((lattices, size, size), dtype=np.float32) < chance
            rows.append((size, chance, largest_clusters(occupied).mean() / size**2))
    return pd.DataFrame(rows, columns=["L [1]", "p [1]", "P [1]"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--lattices", type=int, default=1500, help="for each size and p")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    print(f"Known: threshold {THRESHOLD:.4f}, exponents {SHARPENING:.3f} and {SHRINKING:.3f}")
    for seed in range(options.seeds):
        table = simulate(options.lattices, seed)
        start = time.perf_counter()
        law = core.discover(table, offsets=["p"])
        print(f"Seed {seed}, {time.perf_counter() - start:.1f} s. {law.summary}")
        if len(law.groups) == 1 and law.origins:
            origin, group = law.origins[0], law.groups[0].exponents
            print(
                f"  threshold {origin.text(law.inputs[1])}, exponents "
                f"{group.get('L', 0) / group['p']:.3f} and {-law.scale.exponents.get('L', 0):.3f}"
            )


if __name__ == "__main__":
    main()
