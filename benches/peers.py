"""Builds and runs the peers in `peers/`. Run alone, it checks that they reach permpoly's verdicts."""

import functools
import json
import os
import subprocess
from collections.abc import Sequence
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
PERMPOLY = Path(os.environ.get("PERMPOLY", ROOT / "target/release/permpoly"))
BUILT = ROOT / "target/peers"
# "native" builds NTL and FLINT from source for this CPU; "system" takes the installed ones.
LIBRARIES = os.environ.get("LIBRARIES", "native")

Case = dict[str, str]


def run(command: Sequence[str | Path], text: str = "") -> str:
    """The output of a command. Status 1 is permpoly's no."""
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1) or not done.stdout:
        raise RuntimeError(f"{command[0]} failed: {done.stderr}")
    return done.stdout


def build_permpoly() -> None:
    if "PERMPOLY" not in os.environ:
        subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)


def build() -> None:
    build_permpoly()
    subprocess.run(["make", "--silent", "-C", HERE / "peers", f"LIBRARIES={LIBRARIES}"], check=True)


def gp(script: str, *lines: str) -> str:
    return run(["gp", "-q", "-f", "-s", "1G"], "\n".join([(HERE / "peers" / script).read_text(), *lines, ""]))


def arguments(case: Case) -> list[str]:
    return [f"--{key}={case[key]}" for key in ("q", "modulus") if key in case] + [case["f"]]


@functools.cache
def tuned(p: int, modulus: str, terms: int) -> Path:
    """The scalar C checker, compiled for one field."""
    coefficients = modulus.split()
    n = len(coefficients) - 1
    if p == 2 and "1" in coefficients[n // 2 + 1 : n]:
        raise ValueError(f"the modulus {modulus} has a middle term above x^(n/2)")
    program = BUILT / f"tuned-{p}-{n}-{terms}"
    macros = [f"-DP={p}", f"-DN={n}", f"-DTERMS={terms}", f"-DMODULUS={','.join(coefficients)}"]
    flags = ["-O3", "-march=native", "-Wall", "-Wextra", "-Werror"]
    subprocess.run(["cc", *flags, *macros, "-o", program, HERE / "peers/tuned.c"], check=True)
    return program


def measure(case: Case, points: int) -> dict[str, tuple[str, float]]:
    """Each peer's verdict and nanoseconds a point, on `points` points, or more if the peer is quick."""
    # The time limit makes permpoly print the polynomial without scanning it.
    command = [str(PERMPOLY), "check", "--emit=pari", "--time-limit=0", *arguments(case)]
    definitions = subprocess.run(command, capture_output=True, text=True, check=False).stdout.split("x1 =")[0]
    job = gp("prepare.gp", definitions, f"prepare({points})").splitlines()
    p, degree, count, _ = map(int, job[0].split())
    outputs = {}
    for library in ("ntl", "flint"):
        for style in ("direct", "scalar"):
            # A prime field is so quick that it needs more points for a steady time.
            most = points * (100 if style == "scalar" and degree == 2 and library == "flint" else 1)
            text = "\n".join([f"{p} {degree} {count} {most}", *job[1:]])
            outputs[f"{library} {style}"] = run([BUILT / f"checker-{LIBRARIES}", library, style], text)
    seeds = "\n".join(job[4 + count :])
    outputs["c scalar"] = run([tuned(p, job[3 + count], count), str(500 * points)], seeds)
    modulus, z = ([int(c) for c in line.split()] for line in job[1:3])
    terms = [[int(line.split()[0]), [int(c) for c in line.split()[1:]]] for line in job[3 : 3 + count]]
    outputs["pari direct"] = gp("checker.gp", f"check({p}, {modulus}, {z}, {terms}, {points})")
    return {name: (text.split()[0], float(text.split()[1])) for name, text in outputs.items()}


def verify() -> None:
    """Every peer against permpoly, on permutations and on near misses."""
    seen = set()
    for q in ("2^6", "2^9", "251", "3^5", "5^3", "7^2"):
        members = run([PERMPOLY, "class", "self-dual", f"--q={q}", "--random=2", "--seed=1", "--json"])
        for member in map(json.loads, members.splitlines()):
            for extra in ("", " + X^3"):
                options = [f"--q={q}", f"--r={member['r']}", f"--h={member['h']}{extra}"]
                ours = json.loads(run([PERMPOLY, "check", "--json", *options]))
                expected = "yes" if ours["permutation"] else "no"
                seen.add(expected)
                for name, (verdict, _) in measure({"q": q, "f": ours["polynomial"]}, 10**6).items():
                    if verdict != expected:
                        raise AssertionError(f"{name} says {verdict} for {options}")
    family = ["--for=a=field*", "--for=b=field*", "X(1 + aX^(q(q-1)) + bX^(2(q-1)))"]
    ours = json.loads(run([PERMPOLY, "search", "--q=16", "--count", "--json", *family]))["summary"]
    counts = {
        int(text.split()[0])
        for text in (run([BUILT / "search", "4", "285"]), gp("search.gp", "search(4, 255)"))
    }
    if counts != {ours["permutations"]} or seen != {"yes", "no"}:
        raise AssertionError(f"the searches count {counts}, and the verdicts were {seen}")
    print("the peers agree with permpoly")


if __name__ == "__main__":
    build()
    verify()
