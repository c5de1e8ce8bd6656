"""Times `describe` and `invert` on one thread, and rewrites its table in docs/performance.md."""

import json
import re
import time
from typing import Any

import page
import peers
from peers import HERE, PERMPOLY, build_permpoly, run

TURNS = 3

# The coefficients that the PARI script finds by sums.
SUMMED = 256

# It has the exponents of no permutation, so every value is counted.
COUNTED = "X + gX^(12345(q-1)+1) + X^(987654(q-1)+1)"


def best(*commands: list[str]) -> list[tuple[float, Any]]:
    """For each command its least seconds in some interleaved turns, and its answer."""

    def turn(arguments: list[str]) -> tuple[float, Any]:
        started = time.perf_counter()
        output = run([PERMPOLY, *arguments, "--threads=1", "--json"])
        return time.perf_counter() - started, json.loads(output)

    turns = [[turn(command) for command in commands] for _ in range(TURNS)]
    return [min(results, key=lambda result: result[0]) for results in zip(*turns, strict=True)]


def against_scan(case: peers.Case) -> list[str]:
    field = peers.arguments(case)[:-1]
    (ours, found), (scan, _) = best(
        ["describe", "--only=values", *field, COUNTED], ["check", "--method=scan", *peers.arguments(case)]
    )
    if len(found["fibres"]) < 2:
        raise AssertionError(f"nothing was counted: {found}")
    compared = f"our scan: {scan:.2f} s (we take {ours / scan:.1f}x)"
    return [f"values and fibres at q = {case['q']}", f"{ours:.2f} s", compared]


def pari(call: str, ours: float, answer: int) -> str:
    theirs, seconds = peers.gp("study.gp", call).split()
    if int(theirs) != answer:
        raise AssertionError(f"{call}: PARI found {theirs}, and permpoly {answer}")
    ratio = float(seconds) / ours
    return f"{float(seconds):,.1f} s ({ratio:,.{0 if ratio >= 10 else 1}f}x ours)"


def main() -> None:
    build_permpoly()
    cases = map(json.loads, (HERE / "workloads.jsonl").read_text().splitlines())
    rows = [against_scan(case) for case in cases if case["id"] in ("binary-28", "prime-28")]
    [(ours, found)] = best(["describe", "--only=cycles", "--order=2^24", "X + 1/(X^2 + X + g^9)"])
    count = sum(map(int, found["cycles"].values()))
    compared = f"a PARI/GP loop: {pari('cycles()', ours, count)}"
    rows.append(["cycles of `X + 1/(X^2 + X + g^9)` on GF(2^24)", f"{ours:.2f} s", compared])
    [(ours, found)] = best(["invert", "--order=2^16", "X(1 + X + X^3)^9"])
    exponents = [int(exponent or 1) for exponent in re.findall(r"X\^?(\d*)", found["inverse"])]
    by_sums = pari(f"inverse_by_sums({SUMMED})", ours, sum(exponent <= SUMMED for exponent in exponents))
    by_transform = pari("inverse_by_transform()", ours, len(exponents))
    compared = f"PARI/GP by sums: {by_sums}; by Bluestein's transform: {by_transform}"
    rows.append(["inverse of `X(1 + X + X^3)^9` on GF(2^16)", f"{ours:.2f} s", compared])
    page.rewrite("study", page.table(["job", "permpoly", "compared with"], rows))


if __name__ == "__main__":
    main()
