"""Times permpoly and its peers, and rewrites the tables in docs/performance.md and the chart.

Given names from workloads.jsonl, it times only those and the searches, and only prints.
"""

import json
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass

import chart
import page
import peers
from peers import BUILT, HERE, PERMPOLY, ROOT, Case, run

PREFIX = 20_000
DIRECT = ("ntl direct", "flint direct", "pari direct")
ON_LIBRARY = ("ntl scalar", "flint scalar")
IN_C = ("c scalar",)


@dataclass
class Row:
    case: Case
    kernel: str
    ours: float
    peers: dict[str, float]
    stages: dict[str, float]

    def fastest(self, names: tuple[str, ...]) -> tuple[float, str]:
        return min((self.peers[name], name.split()[0].upper()) for name in names)

    def cells(self) -> list[str]:
        compared = [
            f"{chart.figure(cost)} {name} ({chart.figure(cost / self.ours)}x)"
            for cost, name in map(self.fastest, (DIRECT, ON_LIBRARY, IN_C))
        ]
        shares = " / ".join(f"{100 * cost / sum(self.stages.values()):.0f}" for cost in self.stages.values())
        return [self.case["id"], self.case["q"], self.kernel, f"{self.ours:.1f}", *compared, shares]


def timed(arguments: list[str]) -> tuple[str, float]:
    """permpoly's output on one thread, and the nanoseconds of its whole process."""
    started = time.perf_counter_ns()
    output = run([PERMPOLY, *arguments, "--threads=1", "--json"])
    return output, time.perf_counter_ns() - started


def measure(case: Case) -> Row:
    """The peers run before and after two runs of permpoly, and each keeps its better time."""
    before = peers.measure(case, PREFIX)
    runs = [timed(["check", "--method=scan", *peers.arguments(case)]) for _ in range(2)]
    output, total = min(runs, key=lambda timing: timing[1])
    after, answer = peers.measure(case, PREFIX), json.loads(output)
    if answer["permutation"] is not True:
        raise AssertionError(f"{case['id']} is a permutation, but the answer was {output}")
    field = [answer["field"]["p"], str(answer["field"]["degree"] // 2)]
    stages = json.loads(
        run(
            [
                "cargo",
                "bench",
                "--quiet",
                f"--manifest-path={ROOT}/Cargo.toml",
                "--bench=stages",
                "--",
                *field,
            ]
        )
    )
    costs = {name: min(before[name][1], after[name][1]) for name in before}
    row = Row(case, answer["kernel"], total / int(answer["points"]), costs, stages)
    print(" | ".join(row.cells()), flush=True)
    return row


def searches() -> list[list[str]]:
    """The median of five interleaved runs of each."""

    def ours(*arguments: str) -> float:
        output, total = timed(["search", "--count", *arguments])
        return total / int(json.loads(output)["summary"]["candidates"])

    def trial() -> list[float]:
        return [
            ours("--q=64", "--for=a=field*", "--for=b=field*", "X(1 + aX^(q(q-1)) + bX^(2(q-1)))"),
            float(run([BUILT / "search", "6", "4331"]).split()[1]),
            float(peers.gp("search.gp", "search(6, 4)").split()[1]),
            ours(
                "--q=64", "--for=a=field", "--for=b=field", "X + gX^q + g^5X^(4q-3) + aX^(2q-1) + bX^(3q-2)"
            ),
            ours("--q=2^10", "--for=s=1..q", "--for=t=s+1..q", "X + X^(s(q-1)+1) + X^(t(q-1)+1)"),
        ]

    first, c, pari, lopsided, second = map(statistics.median, zip(*(trial() for _ in range(5)), strict=True))
    return [
        [
            "q = 64, two coefficients",
            f"{first:.2f}",
            f"{c:.0f} ({c / first:.0f}x)",
            f"{pari:,.0f} ({pari / first:,.0f}x)",
        ],
        ["q = 64, two coefficients, no symmetry", f"{lopsided:.0f}", "", ""],
        ["q = 2^10, two exponents", f"{second:.0f}", "", ""],
    ]


def main(names: list[str]) -> None:
    peers.build()
    subprocess.run(["cargo", "bench", "--quiet", "--bench=stages", "--no-run"], cwd=ROOT, check=True)
    cases = map(json.loads, (HERE / "workloads.jsonl").read_text().splitlines())
    rows = [measure(case) for case in cases if not names or case["id"] in names]
    search = page.table(["search", "permpoly", "C on logarithm tables", "PARI/GP"], searches())
    if names:
        print(search)
        return
    info = json.loads(run([PERMPOLY, "info", "--json"]))
    machine = f"{info['cpu']}, back end {info['backend']}"
    header = [
        "workload",
        "q",
        "kernel",
        "permpoly",
        "a direct checker",
        "our algorithm on a library",
        "our algorithm in scalar C",
        "evaluate / scatter / mark, %",
    ]
    page.rewrite("scans", page.table(header, [row.cells() for row in rows]))
    page.rewrite("searches", search)
    bars = [
        (f"q = {row.case['q']}", row.ours, row.fastest(ON_LIBRARY + IN_C)[0], row.fastest(DIRECT)[0])
        for row in rows
    ]
    (ROOT / "docs/chart.svg").write_text(chart.draw(machine, bars))


if __name__ == "__main__":
    main(sys.argv[1:])
