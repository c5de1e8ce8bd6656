"""Takes every figure of docs/performance.md again. Run it on an idle machine."""

import json
import os
import subprocess
from pathlib import Path

import any_q
import boxes
import compare
import describing
import expressions
import kinds
import orbits
import page
import small
from peers import BUILT, HERE, PERMPOLY, run


def machine() -> None:
    info = json.loads(run([PERMPOLY, "info", "--json"]))
    compiler = " ".join(run(["rustc", "--version"]).split()[:2])
    cells = [info["cpu"], str(os.cpu_count()), info["backend"], compiler]
    page.rewrite("machine", page.table(["CPU", "cores", "back end", "compiler"], [cells]))


def products() -> None:
    command = ["cargo", "run", "--release", "--quiet", "--locked"]
    page.rewrite("products", subprocess.check_output(command, cwd=HERE / "fields", text=True))


def limit() -> None:
    if "avx512_vbmi2" not in Path("/proc/cpuinfo").read_text().split():
        print("skipped: the model of the limit needs AVX-512 with VBMI2")
        return
    subprocess.run(["make", "--silent", "-C", HERE / "peers", f"OUT={BUILT}", BUILT / "limit"], check=True)
    page.rewrite("limit", run([BUILT / "limit"]))


def main() -> None:
    compare.main([])
    for measure in (
        kinds.main,
        orbits.main,
        expressions.main,
        any_q.main,
        describing.main,
        boxes.main,
        small.main,
        products,
        limit,
        machine,
    ):
        measure()


if __name__ == "__main__":
    main()
