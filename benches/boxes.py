"""Times all measures of an 8-bit box beside Sage's, and rewrites its table in docs/performance.md."""

import json
import random
import statistics
import tempfile
import time

import page
from peers import PERMPOLY, build_permpoly, run
from sage.all__sagemath_modules import GF  # noqa: F401  # An S-box needs Sage's matrices to be loaded.
from sage.crypto.sbox import SBox

TURNS = 9
BATCH = 100
MEASURES = ("differential_uniformity", "nonlinearity", "boomerang_uniformity", "branch_number")
DESCRIBE = [str(PERMPOLY), "describe", "--threads=1", "--json"]


def box(seed: int) -> list[int]:
    return random.Random(seed).sample(range(256), 256)


def in_sage(values: list[int]) -> list[int]:
    sbox = SBox(values)
    return [
        sbox.differential_uniformity(),
        sbox.nonlinearity(),
        sbox.boomerang_uniformity(),
        sbox.differential_branch_number(),
    ]


def turn(values: list[int], batch: str) -> list[float]:
    """The seconds of a process for one box, of each box in a batch, and of Sage."""
    times = [time.perf_counter()]
    found = json.loads(run([*DESCRIBE, str(values)]))
    times.append(time.perf_counter())
    run([*DESCRIBE, "--batch", batch])
    times.append(time.perf_counter())
    theirs = in_sage(values)
    times.append(time.perf_counter())
    if [found[key] for key in MEASURES] != theirs:
        raise AssertionError(f"Sage found {theirs}, and permpoly {found}")
    return [times[1] - times[0], (times[2] - times[1]) / BATCH, times[3] - times[2]]


def main() -> None:
    build_permpoly()
    with tempfile.NamedTemporaryFile("w") as batch:
        print(*map(box, range(BATCH)), sep="\n", file=batch, flush=True)
        turns = [turn(box(seed), batch.name) for seed in range(TURNS)]
    alone, batched, sage = (statistics.median(seconds) * 1000 for seconds in zip(*turns, strict=True))
    rows = [
        [name, f"{ours:.1f} ms", f"{sage:.0f} ms ({sage / ours:.0f}x ours)"]
        for name, ours in (("alone, with the start of the process", alone), ("in a batch", batched))
    ]
    page.rewrite("boxes", page.table(["a random permutation of 8 bits", "permpoly", "Sage"], rows))


if __name__ == "__main__":
    main()
