"""Times short jobs, a batch, and the gain from a second thread, each as a whole process."""

import json
import random
import subprocess
import tempfile
import time

import page
import peers
from peers import HERE, PERMPOLY, build_permpoly

BATCH = 100_000


def seconds(*commands: list[str], turns: int = 3) -> float:
    """The best time until all of the commands, started together, have ended."""

    def turn() -> float:
        started = time.perf_counter()
        processes = [
            subprocess.Popen([PERMPOLY, *command], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            for command in commands
        ]
        if any(status > 1 for status in [process.wait() for process in processes]):
            raise AssertionError(f"no verdict from {commands}")
        return time.perf_counter() - started

    return min(turn() for _ in range(turns))


def batch() -> float:
    dice = random.Random(1)
    with tempfile.NamedTemporaryFile("w", suffix=".jsonl") as file:
        for _ in range(BATCH):
            s, t, k = dice.randint(1, 256), dice.randint(1, 256), dice.randint(0, 65534)
            print(json.dumps({"q": "2^8", "f": f"X + g^{k}*X^({s}(q-1)+1) + X^({t}(q-1)+1)"}), file=file)
        file.flush()
        return seconds(["check", "--threads=2", "--batch", file.name])


def second_thread() -> float:
    """The throughput of two threads, as a share of that of two processes side by side."""
    case = json.loads((HERE / "workloads.jsonl").read_text().splitlines()[0])
    scan = ["check", "--method=scan", *peers.arguments(case)]
    return seconds([*scan, "--threads=1"], [*scan, "--threads=1"]) / 2 / seconds([*scan, "--threads=2"])


def main() -> None:
    build_permpoly()
    modulus = seconds(["check", "--threads=1", "--order=3^1001", "X^5"])
    check = seconds(["check", "--q=2^8", "X^4 + X^(q+3) + X^(3q+1)"], turns=50)
    count = ["search", "--threads=2", "--q=2^10", "--for=a=field*", "--for=b=field*", "--count"]
    counted = seconds([*count, "X(1 + aX^(q(q-1)) + bX^(2(q-1)))"], turns=1)
    rows = [
        ["`X^5` on GF(3^1001), with finding the default modulus", f"{modulus:.2f} s"],
        ["a trinomial at q = 2^8", f"{check * 1e3:.1f} ms"],
        [f"a batch of {BATCH:,} trinomials at q = 2^8, on two threads", f"{batch():.1f} s"],
        ["the first search above at q = 2^10, with 1.1e12 candidates, on two threads", f"{counted:.0f} s"],
        [
            "the first scan above on two threads, against two runs side by side",
            f"{second_thread():.0%} as fast",
        ],
    ]
    page.rewrite("small", page.table(["job", "time"], rows))


if __name__ == "__main__":
    main()
