"""Times proofs by exceptionality as q grows, and rewrites its table in docs/performance.md.

Each time is the best of several turns, for the whole process on one thread.
"""

import json
import math
import time

import page
from peers import PERMPOLY, build_permpoly, run

TURNS = 5
DEGREES = [128, 256, 512, 1024]

# X -> gX gives the second one arbitrary coefficients. Both permute at each of those sizes.
TRINOMIALS = ["X^4 + X^(q+3) + X^(3q+1)", "(gX)^(q+10) (1 + (gX)^(q-1) + (gX)^(9(q-1)))"]


def prove(n: int, text: str) -> tuple[float, int]:
    """The seconds, and the degree of the map."""
    started = time.perf_counter()
    output = run([PERMPOLY, "check", "--json", "--threads=1", f"--q=2^{n}", text])
    elapsed = time.perf_counter() - started
    return elapsed, json.loads(output)["certificate"]["degree"]


def main() -> None:
    build_permpoly()
    rows = []
    for text in TRINOMIALS:
        best = [min(prove(n, text) for _ in range(TURNS)) for n in DEGREES]
        growth = math.log(best[-1][0] / best[0][0], DEGREES[-1] / DEGREES[0])
        times = [f"{seconds * 1e3:,.0f} ms" for seconds, _ in best]
        rows.append([f"`{text}`", str(best[0][1]), *times, f"(log q)^{growth:.1f}"])
    page.rewrite(
        "proofs", page.table(["trinomial", "degree", *(f"q = 2^{n}" for n in DEGREES), "growth"], rows)
    )


if __name__ == "__main__":
    main()
