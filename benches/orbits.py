"""Times the routes by orbits beside the plain ones, as whole processes on one thread."""

import json

import page
import peers
from compare import timed
from peers import HERE, build_permpoly

# The other workloads take too long without orbits.
MEASURED = ("binary-32", "ternary-19", "whole-31")
PAIRS = [("orbits", "scan"), ("orbit-fingerprint", "fingerprint")]


def seconds(case: peers.Case, method: str) -> float:
    size = "q" if "q" in case else "order"
    flags = [f"--method={method}", f"--{size}={case[size]}", f"--modulus={case['modulus']}"]
    output, nanoseconds = timed(["check", *flags, case["f"]])
    if json.loads(output)["permutation"] is not True:
        raise AssertionError(f"{case['id']} is a permutation, but the answer was {output}")
    return nanoseconds / 1e9


def row(case: peers.Case) -> list[str]:
    cells = [f"q = {case['q']}" if "q" in case else f"the whole of GF({case['order']})"]
    for by_orbits, plain in PAIRS:
        ours, other = seconds(case, by_orbits), seconds(case, plain)
        cells += [f"{ours:.1f} s", f"{other:.1f} s ({other / ours:.1f}x)"]
    return cells


def main() -> None:
    build_permpoly()
    cases = map(json.loads, (HERE / "orbit-workloads.jsonl").read_text().splitlines())
    header = ["field", *(f"`{method}`" for pair in PAIRS for method in pair)]
    page.rewrite("orbits", page.table(header, [row(case) for case in cases if case["id"] in MEASURED]))


if __name__ == "__main__":
    main()
