"""Times all measures of an 8-bit box beside Sage's, and rewrites its table in docs/performance.md."""

import json
import random
import statistics
import time

import page
from peers import PERMPOLY, build_permpoly, run
from sage.all__sagemath_modules import GF  # noqa: F401  # An S-box needs Sage's matrices to be loaded.
from sage.crypto.sbox import SBox

BOXES = 9
MEASURES = ("differential_uniformity", "nonlinearity", "boomerang_uniformity", "branch_number")


def turn(values: list[int]) -> tuple[float, float]:
    """Our seconds, with the start of the process, and Sage's."""
    started = time.perf_counter()
    found = json.loads(run([PERMPOLY, "describe", "--threads=1", "--json", str(values)]))
    between = time.perf_counter()
    box = SBox(values)
    theirs = [
        box.differential_uniformity(),
        box.nonlinearity(),
        box.boomerang_uniformity(),
        box.differential_branch_number(),
    ]
    ended = time.perf_counter()
    if [found[key] for key in MEASURES] != theirs:
        raise AssertionError(f"Sage found {theirs}, and permpoly {found}")
    return between - started, ended - between


def main() -> None:
    build_permpoly()
    turns = [turn(random.Random(seed).sample(range(256), 256)) for seed in range(BOXES)]
    ours, sage = (statistics.median(seconds) * 1000 for seconds in zip(*turns, strict=True))
    row = ["a random permutation of 8 bits", f"{ours:.1f} ms", f"{sage:.0f} ms ({sage / ours:.0f}x ours)"]
    page.rewrite("boxes", page.table(["box", "permpoly", "Sage"], [row]))


if __name__ == "__main__":
    main()
