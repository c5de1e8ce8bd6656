"""PARI verifies theorems with a free coefficient, and rejects a false step."""

import re
import subprocess

import pytest

THEOREMS = [
    ("--q=2^n", "a=subfield*", "X + aX^q + X^(2q-1)"),
    ("--q=3^n", "a=subfield*", "-X + aX^q + X^(2q-1)"),
    ("--order=2^n", "a=field*", "X^4 + aX"),
    ("--order=2^n", "a=field", "X + 1/(X^2 + X + a)"),
    ("--order=7^n", "a=field*", "(X^3 + 3aX)/(3X^2 + a)"),
    ("--order=2^(2m+1)", "b=field*", "(X^6 + bX^4 + X^2)^5/b"),
    ("--q=2^n", "b=mu", "X^7 (X^(3(q-1)) + 1/b)"),
    ("--q=2^n", "b=field*", "X^(q+2) + bX"),
    ("--q=5^n", "b=field", "X + 1/(X^q - X + b)"),
    ("--q=2^n", "d=subfield", "(X^q + X + d)^(2q-1) + X"),
    ("--q=2^n", "a=subfield*", "X(1 + aX^((q^2/4)(q-1)) + aX^((3q^2/4)(q-1)))"),
]


def script(field, domain, family):
    command = ["permpoly", "classify", "--emit=pari", field, f"--for={domain}", "--", family]
    return subprocess.check_output(command, text=True)


def verify(text):
    done = subprocess.run(["gp", "-q", "-f"], input=text, capture_output=True, text=True, timeout=120)
    return done.returncode, done.stdout.strip()


@pytest.mark.parametrize("theorem", THEOREMS)
def test_a_theorem_is_verified(theorem):
    assert verify(script(*theorem)) == (0, "verified")


@pytest.mark.parametrize(
    ("place", "pattern", "replacement", "cause"),
    [
        (2, r"roots\(x\^3 \+ a, q\)", "roots(x^3 + a + 1, q)", "the condition at n"),
        (3, r" \|\| n == 2;", ";", "the condition at n = 2"),
        (2, r"\[a, 0, 0, 1\]", "[a + 1, 0, 0, 1]", "the product of the factors"),
        (2, r"maps = \[\[\(\(X, a, q, n\) -> ", "maps = [[((X, a, q, n) -> X + ", "the rational map"),
        (2, r"specials = \[a\]", "specials = []", "separability"),
    ],
)
def test_a_false_step_is_rejected(place, pattern, replacement, cause):
    text, count = re.subn(pattern, replacement, script(*THEOREMS[place]))
    assert count == 1
    status, output = verify(text)
    assert status == 1 and cause in output


def test_a_value_at_which_a_factor_splits_must_be_special():
    # The curve is absolutely irreducible unless it is that of a Dickson polynomial, at a^2 = 5.
    text = script("--order=7^n", "a=field*", "X^5 + aX^3 + X")
    assert verify(text) == (0, "verified")
    without, count = re.subn(r", a\^2 \+ 2\]", "]", text)
    assert count == 1
    assert verify(without) == (1, "FAILED: absolute irreducibility")
