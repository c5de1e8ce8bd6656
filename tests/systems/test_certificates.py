"""PARI and Sage verify proofs by exceptionality, and reject doctored ones."""

import re
import subprocess

import pytest
from sage.all__sagemath_modules import GF, PolynomialRing

PROOFS = [
    ("--q=2^64", "X^4 + X^(q+3) + X^(3q+1) + 1"),
    ("--q=2^64", "X(1 + X^(inv(5, q+1)(q-1)) + X^(4inv(5, q+1)(q-1)))"),
    ("--q=3^25", "X^3 (1 + X^(q-1) + 2X^(4(q-1)))"),
    ("--q=2^64", "X^(-4)/(1 + X^(q-1) + X^(3(q-1)))"),
    ("--order=2^127-1", "X^5 - 5X^3 + 5X"),
    ("--order=2^67", "X^(-35) + X^(-21) + X^(-7)"),
    ("--order=2^67", "X + 1/(X^2 + X + 1)"),
]

# Each changes the script's data: the function, the twist, the map, and the basis.
DOCTORINGS = [
    (r"(?m)^(\{?k = )", r"\g<1>1 + "),
    (r"(?m)^(\{?A = \w+\(\[)", r"\1g + "),
    (r"(?s)(basis = \[.*?\(\[el\(\[1\]\)\]).*?(\)\])(;\}|\n(?=def))", r"\1\2\3"),
    (r"(?m)^(\{?terms = \[.)|^(    v\[1\] = poly\(\[.)", r"\1\g<2>2 + "),
]


def pari(script):
    done = subprocess.run(["gp", "-q", "-f"], input=script, capture_output=True, text=True, timeout=300)
    assert ("certificate verified" in done.stdout) == (done.returncode == 0), done.stdout + done.stderr
    return done.returncode == 0


def sage(script):
    try:
        exec(script, {"GF": GF, "PolynomialRing": PolynomialRing})
    except SystemExit as stop:
        return stop.code == 0
    return True


@pytest.mark.parametrize("system", [pari, sage])
@pytest.mark.parametrize(("field", "text"), PROOFS)
def test_a_certificate_is_verified_and_a_doctored_one_is_not(system, field, text):
    command = ["permpoly", "check", field, f"--emit={system.__name__}", text]
    script = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert 'verify("certificate")' in script and system(script)
    for pattern, change in DOCTORINGS:
        doctored = re.sub(pattern, change, script, count=1)
        assert doctored != script and not system(doctored), pattern
