"""Times whole-field scans of two expressions against a PARI/GP loop, and against a trinomial.

It rewrites its table in docs/performance.md. Each time is the best of several turns, on one thread.
"""

import json
import time
from dataclasses import dataclass

import page
import peers
from peers import PERMPOLY, build_permpoly, run

TURNS = 5
PARI_POINTS = 1 << 20


@dataclass
class Workload:
    order: str
    expression: str
    # Both permute, so that every point is visited, and neither has a shape that saves points.
    trinomial: str
    pari: str


WORKLOADS = [
    Workload("2^24", "X + 1/(X^2 + X + g^9)", "X^4 + X^2 + g^9 X", "binary_field(24, 9"),
    Workload("16777213", "((X+1)^(q-2) + 2)^(q-2)", "X^5 - 5X^3 + 5X", "prime_field(16777213"),
]


def scan(order: str, text: str) -> float:
    """Nanoseconds a point, for the whole process."""
    started = time.perf_counter_ns()
    output = run([PERMPOLY, "check", "--json", "--threads=1", "--method=scan", f"--order={order}", text])
    elapsed = time.perf_counter_ns() - started
    answer = json.loads(output)
    points = int(answer["points"])
    if answer["permutation"] is not True or points < 1 << 23:
        raise AssertionError(f"no whole scan: {output}")
    return elapsed / points


def turn(workload: Workload) -> tuple[float, float, float]:
    verdict, pari = peers.gp("expressions.gp", f"{workload.pari}, {PARI_POINTS})").split()
    if verdict != "yes":
        raise AssertionError(f"PARI found a collision of {workload.expression}")
    return scan(workload.order, workload.expression), scan(workload.order, workload.trinomial), float(pari)


def main() -> None:
    build_permpoly()
    rows = []
    for workload in WORKLOADS:
        ours, trinomial, pari = map(min, zip(*(turn(workload) for _ in range(TURNS)), strict=True))
        compared = [
            f"{trinomial:.1f} (we take {ours / trinomial:.1f}x)",
            f"{pari:,.0f} ({pari / ours:.0f}x ours)",
        ]
        rows.append([f"GF({workload.order})", f"`{workload.expression}`", f"{ours:.1f}", *compared])
    header = ["field", "expression", "permpoly", "our scan of a trinomial", "PARI/GP loop"]
    page.rewrite("expressions", page.table(header, rows))


if __name__ == "__main__":
    main()
