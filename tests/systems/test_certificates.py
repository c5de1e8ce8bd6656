"""PARI and Sage verify each kind of proof, and no edit gets a false claim past them."""

import code
import contextlib
import io
import os
import random
import re
import subprocess

import pytest
from sage.all__sagemath_modules import GF, PolynomialRing

SCALE = int(os.environ.get("PERMPOLY_TEST_SCALE", "1"))
VERIFIED = "certificate verified"

PROOFS = [
    ("--q=2^64", "X^4 + X^(q+3) + X^(3q+1) + 1"),
    ("--q=2^64", "X(1 + X^(inv(5, q+1)(q-1)) + X^(4inv(5, q+1)(q-1)))"),
    ("--q=3^25", "X^3 (1 + X^(q-1) + 2X^(4(q-1)))"),
    ("--q=2^64", "X^(-4)/(1 + X^(q-1) + X^(3(q-1)))"),
    ("--order=2^127-1", "X^5 - 5X^3 + 5X"),
    ("--order=2^67", "X^(-35) + X^(-21) + X^(-7)"),
    ("--order=2^67", "X + 1/(X^2 + X + 1)"),
    # Compositions: as they are written, on a common base, multiplied out, and after an additive map.
    ("--order=2^67", "g/(X + 1/(X^2 + X + 1) + 1)^3"),
    ("--order=2^127-1", "(X^5 + 1)^(-5) - 5(X^5 + 1)^(-3) + 5/(X^5 + 1)"),
    ("--order=2^67", "(X^5 + X^3 + X + g)^3"),
    ("--order=3^41", "(X^3 + X)^5 + (X^3 + X)^3 + 2(X^3 + X)"),
    # By the trace, with and without a change of variable, and by the norm.
    ("--q=2^32", "(X^q + X + g)^(2q-1) + X"),
    ("--q=2^61-1", "X + 1/(X^q - X + 1/2)"),
    ("--q=2^32", "(X^q + X + g)^(inv(3, q+1)(q-1)+1) + X"),
    ("--q=2^33", "X^(q+2) + g^((q^2-1)/3)*X"),
    ("--q=2^32", "(X^(7q) + X^7 + g)^(2q-1) + X^7"),
    ("--q=2^33", "X^(inv(11, q^2-1)(q+2)) + g^((q^2-1)/3)*X^inv(11, q^2-1)"),
    # By name: as it is written, from a formula, and from terms of a high degree.
    ("--order=2^67", "dickson(2^70 + 1299, X, g)^3"),
    ("--order=2^127-1", "redei(2^70 + 1, X, -1)"),
    ("--order=2^67", "dickson(101, X + 1, g)"),
    ("--order=2^61-1", "(X + 2)^101/((X + 2)^101 - (X + 3)^101)"),
    ("--order=2^64", "X*(X^85 + g)^3 + 1"),
    ("--order=2^67", "dickson(2^40 + 1, X, 1) + 1"),
    (
        "--q=2^65",
        "X^(q*2^21 + 2^40 + 1) + X^(2^21 + q*2^40 + 1) + X^(2^21 + 2^40 + q)"
        " + X^(2^21 + q*2^40 + q) + X^(q(2^21 + 2^40 + 1))",
    ),
    # By an inverse in two conjugates, and in three.
    ("--order=2^67", "X + X^(2^34 - 1) + X^(q - 2^34 + 1)"),
    ("--order=3^39", "X + X^((3^26 + 1)/2) + X^(3^13*(3^26 + 1)/2) + X^(3^26*(3^26 + 1)/2)"),
    ("--order=3^41", "(1 + X^((q-1)/2))*X*(X + 1)^2 + (1 - X^((q-1)/2))*X"),
]

# Small enough to try every point.
SMALL_PROOFS = [
    ("--q=2^5", "X^(-4)/(1 + X^(q-1) + X^(3(q-1)))"),
    ("--order=1013", "X^5 - 5X^3 + 5X"),
    ("--order=2^9", "X + 1/(X^2 + X + 1)"),
    ("--order=2^9", "g/(X + 1/(X^2 + X + 1) + 1)^3"),
    ("--order=3^7", "(X^3 + X)^5 + (X^3 + X)^3 + 2(X^3 + X)"),
    ("--q=2^5", "X + g*(Tr(X)^3 + Tr(X)/Tr(g))"),
    ("--q=2^5", "X^(q+2) + g^((q^2-1)/3)*X"),
    ("--order=1019", "redei(7, X, 2)"),
    ("--order=2^11", "dickson(71, X + 1, g)"),
    ("--order=2^12", "X*(X^85 + g)^3"),
    ("--order=2^11", "X + X^63 + X^1985"),
    ("--order=2^9", "X + X^57 + X^71"),
    ("--order=3^7", "(1 + X^((q-1)/2))*X*(X + 1)^2 + (1 - X^((q-1)/2))*X"),
]


def emit(system, field, text):
    command = ["permpoly", "check", field, "--method=structure", f"--emit={system.__name__}", text]
    return subprocess.run(command, capture_output=True, text=True).stdout


def gp(script):
    return subprocess.run(["gp", "-q", "-f"], input=script, capture_output=True, text=True, timeout=300)


def pari(script):
    done = gp(script)
    assert done.returncode == 0 or "verified" not in done.stdout, done.stdout + done.stderr
    return done.stdout


def sage(script):
    """As a console takes a pipe: a line at a time, and on after any failure."""
    console = code.InteractiveConsole({"GF": GF, "PolynomialRing": PolynomialRing})
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()):
        for line in script.splitlines():
            try:
                console.push(line)
            except SystemExit:
                console.resetbuffer()
    return out.getvalue()


BRUTE_FORCE = {
    pari: "my(z = ffprimroot(g), N = g.p^g.f); "
    'if(#Set(concat([f(0 * g) * g^0], [f(z^i) * g^0 | i <- [2..N]])) == N, print("it permutes"))\n',
    sage: 'print("it permutes" if len({f(x) for x in F}) == F.order() else "")\n',
}


def edits(script, rng):
    """Copies with one number changed: in the field, in f, or in the proof."""
    code_from, code_to = script.index("The verifier"), script.rindex("parts = ")
    start = re.search(r"(?m)^(modulus|F) = ", script).start()
    numbers = [found for found in re.finditer(r"\b\d+\b", script) if found.start() > start]
    stated = [found for found in numbers if found.start() < code_from]
    hinted = [found for found in numbers if found.start() > code_to]
    while True:
        found = rng.choice(rng.choice([stated, stated, hinted]))
        value = int(found[0])
        other = rng.choice([value + 1, value + 2, value - 1, 2 * value + 1, 0])
        if other != value:
            yield script[: found.start()] + str(other) + script[found.end() :]


@pytest.mark.parametrize("system", [pari, sage])
@pytest.mark.parametrize(("field", "text"), PROOFS)
def test_a_certificate_is_verified(system, field, text):
    assert system(emit(system, field, text)) == VERIFIED + "\n"


@pytest.mark.parametrize(
    ("system", "rounds", "field", "text"),
    [
        *((system, rounds, *proof) for system, rounds in [(pari, 100), (sage, 25)] for proof in SMALL_PROOFS),
        # Sage takes seconds to multiply this out.
        (pari, 12, "--q=2^6", "(X^q + X + g)^(inv(3, q+1)(q-1)+1) + X"),
    ],
)
def test_an_edit_that_makes_the_claim_false_fails(system, rounds, field, text):
    script = emit(system, field, text)
    assert system(script + BRUTE_FORCE[system]) == VERIFIED + "\nit permutes\n"
    failures = 0
    for _, edited in zip(range(rounds * SCALE), edits(script, random.Random(text)), strict=False):
        if VERIFIED in system(edited):
            assert "it permutes" in system(edited + BRUTE_FORCE[system]), edited
        else:
            failures += 1
    assert failures > rounds * SCALE // 3


def test_edits_of_a_polynomial_on_the_roots_of_unity():
    """Such a certificate needs a field too large for PARI to go through, so a scan judges the edits."""
    script = emit(pari, "--q=2^13", "X^4 + X^(q+3) + X^(3q+1) + 1")
    show = (
        'print(g.p^g.f); print(g.mod); print(strjoin([Str("(", t[2], ")*X^", t[1]) | t <- terms], " + "))\n'
    )
    verified = 0
    for _, edited in zip(range(100 * SCALE), edits(script, random.Random(0)), strict=False):
        verdict, *claim = pari(edited + show).splitlines()
        if verdict == VERIFIED:
            order, modulus, text = claim
            command = ["permpoly", "check", "--method=scan", f"--order={order}", f"--modulus={modulus}", text]
            assert subprocess.run(command, capture_output=True).returncode == 0, edited
            verified += 1
    assert 0 < verified < 50 * SCALE


@pytest.mark.parametrize("system", [pari, sage])
@pytest.mark.parametrize("text", ["(X^5 + X^3 + X + g)^3", "(X + 1/(X^2 + X + 1))^3"])
def test_parts_that_permute_must_also_compose_to_f(system, text):
    # X^5 permutes this field as well, so only the composition is wrong.
    head, tail = re.split(r"(?<=terms\", \[.)3(?!.*terms)", emit(system, "--order=2^67", text), flags=re.S)
    assert system(f"{head}5{tail}").startswith("FAILED: the parts compose to f")


@pytest.mark.parametrize("system", [pari, sage])
def test_a_part_without_a_certificate_leaves_no_verdict(system):
    out = system(emit(system, "--order=2^67", "(X + 1/(X^2 + X + 1))^3").replace('"additive"]', '"none"]'))
    assert "part 2 has no certificate" in out and "verified" not in out


def test_a_console_prints_no_verdict_after_a_false_witness():
    script = emit(sage, "--order=16", "X^3")
    assert sage(script) == "witness verified\n"
    assert sage(script.replace("[(3, el", "[(2, el")) == ""


def test_pari_gets_the_stack_that_it_needs_and_says_when_it_has_not():
    script = subprocess.run(
        ["permpoly", "check", "--order=2^16", "--emit=pari", "(X+g)^(2^14-1)+X"],
        capture_output=True,
        text=True,
    ).stdout
    assert pari(script) == "witness verified\n"
    starved = gp("".join(line for line in script.splitlines(keepends=True) if "parisizemax" not in line))
    assert starved.returncode == 2 and starved.stdout.startswith("ERROR") and "FAILED" not in starved.stdout
