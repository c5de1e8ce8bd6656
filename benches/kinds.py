"""Times each kind of input in kinds.jsonl beside the first, so that a slow kind stands out.

It rewrites its table in docs/performance.md. Each time is that of the whole process on one thread, and the
best of several turns.
"""

import json
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass

import page
from peers import HERE, PERMPOLY, build_permpoly, run

TURNS = 3
SIZE = re.compile(r"(\d+) (point|candidate)s")


@dataclass
class Kind:
    kind: str
    argv: list[str]
    # The command whose output this one reads.
    input: list[str] | None = None
    # For a job whose answer does not say how many points or candidates it had.
    count: int | None = None
    unit: str = ""


@dataclass
class Timing:
    seconds: float
    count: int
    unit: str

    def nanoseconds(self) -> float:
        return 1e9 * self.seconds / self.count


def measure(kind: Kind) -> Timing:
    text = run([PERMPOLY, *kind.input]) if kind.input else ""
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        subprocess.run(
            [PERMPOLY, *kind.argv, "--threads=1"],
            input=text,
            text=True,
            stdout=output,
            stderr=output,
            check=True,
        )
        seconds = time.perf_counter() - started
        if kind.count:
            return Timing(seconds, kind.count, kind.unit)
        output.seek(0)
        count, unit = SIZE.findall(output.readlines()[-1])[0]
    return Timing(seconds, int(count), unit)


def main() -> None:
    build_permpoly()
    kinds = [Kind(**json.loads(line)) for line in (HERE / "kinds.jsonl").read_text().splitlines()]
    turns = [[measure(kind) for kind in kinds] for _ in range(TURNS)]
    best = [min(timings, key=Timing.nanoseconds) for timings in zip(*turns, strict=True)]
    rows = [
        [
            kind.kind,
            f"{timing.seconds:.2f}",
            f"{timing.nanoseconds():,.1f} a {timing.unit}",
            f"{timing.nanoseconds() / best[0].nanoseconds():,.1f}",
        ]
        for kind, timing in zip(kinds, best, strict=True)
    ]
    page.rewrite(
        "kinds", page.table(["kind of input", "seconds", "nanoseconds", "points of a trinomial"], rows)
    )


if __name__ == "__main__":
    main()
