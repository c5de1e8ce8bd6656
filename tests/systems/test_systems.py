"""permpoly against real PARI/GP, GAP, Sage and galois: it reads what they print, and they verify it."""

import json
import random
import re
import subprocess

import galois
import pytest
from sage.all__sagemath_modules import GF, PolynomialRing

FIELDS = [(2, 1), (7, 1), (2, 6), (3, 4), (5, 3), (2, 20), (3, 12), (65537, 1)]
TOWER = ["--order=16", "--tower=s^2 + s + 1", "--tower=t^2 + s*t + 1"]


def run(command, text=""):
    return subprocess.run(command, input=text, capture_output=True, text=True, timeout=300)


def gp(script):
    return run(["gp", "-q", "-f"], script).stdout


COMMANDS = {"pari": ["gp", "-q", "-f"], "gap": ["gap", "-q", "-A"]}


def gap(script):
    return run(["gap", "-q", "-A", "--quitonbreak"], script).stdout


def sage(script, capsys):
    try:
        exec(script, {"GF": GF, "PolynomialRing": PolynomialRing})
    except AssertionError:
        pass
    return capsys.readouterr().out


def samples(p, k):
    """Polynomials as lists of (logarithm of the coefficient, exponent)."""
    rng = random.Random(p * k)
    exponents = [rng.sample(range(60), rng.randint(1, 5)) for _ in range(6)]
    return [[(rng.choice([0, 1, rng.randrange(p**k)]), e) for e in each] for each in exponents]


def formula(terms, g, x):
    return " + ".join(f"{g}^{log}*{x}^{e}" for log, e in terms)


def read(p, k, text, *flags):
    done = run(
        ["permpoly", "check", "--json", f"--order={p}^{k}", "--time-limit=0", *flags, "--file=-"], text
    )
    assert done.stdout, f"{text}\n{done.stderr}"
    return json.loads(done.stdout)["polynomial"]


def assert_reads(p, k, texts, *flags):
    assert [read(p, k, text, *flags) for text in texts] == [
        read(p, k, formula(terms, "g", "X")) for terms in samples(p, k)
    ]


@pytest.mark.parametrize(("p", "k"), FIELDS)
def test_reads_sage(p, k):
    field = GF(p**k) if k == 1 else GF(p**k, f"z{k}", modulus="conway")
    g, x = field.gen() if k > 1 else field.primitive_element(), PolynomialRing(field, "x").gen()
    polynomials = [sum(g**log * x**e for log, e in terms) for terms in samples(p, k)]
    assert_reads(p, k, map(str, polynomials))
    assert_reads(p, k, [f._latex_() for f in polynomials], *[f"--gen=z_{k}"][: k - 1])


@pytest.mark.parametrize(("p", "k"), FIELDS)
@pytest.mark.parametrize("style", ["int", "poly", "power"])
def test_reads_galois(p, k, style):
    if style == "power" and p**k > 1000:
        pytest.skip("galois takes too long over its logarithms")
    field = galois.GF(p**k, repr=style, compile="python-calculate")
    pairs = [
        ([e for _, e in terms], [int(field.primitive_element**log) for log, _ in terms])
        for terms in samples(p, k)
    ]
    assert_reads(p, k, [repr(galois.Poly.Degrees(*pair, field=field)) for pair in pairs])


def test_reads_gap():
    lines = [
        f'Print({formula(terms, f"Z({p},{k})", f"X(GF({p}))")}, ";\\n");'
        for p, k in FIELDS
        for terms in samples(p, k)
    ]
    texts = iter(gap("\n".join(lines)).split(";"))
    for p, k in FIELDS:
        assert_reads(p, k, [next(texts) for _ in samples(p, k)])


@pytest.mark.parametrize(("p", "k"), FIELDS)
@pytest.mark.parametrize("make", ["ffgen(T, 'g)", "Mod('g, T)"])
def test_reads_pari(p, k, make):
    modulus = json.loads(run(["permpoly", "info", "--json", f"--order={p}^{k}"]).stdout)["field"]["modulus"]
    prints = "".join(f"print({formula(terms, 'a', 'x')});\n" for terms in samples(p, k))
    assert_reads(p, k, gp(f"T = Mod(1, {p}) * ({modulus}); a = {make};\n{prints}").splitlines())


@pytest.mark.parametrize("system", ["pari", "gap", "sage"])
@pytest.mark.parametrize(
    "arguments",
    [
        ["--q=2^27", "X^4 + X^(q+3) + X^(3q+1)"],
        ["--q=9", "--modulus=a^4 + a^3 + a^2 + a + 1", "a^2*x^17 + x^9 + 2*x + a"],
        ["--order=13", "X^4 + 2X"],
        ["--order=4", "0"],
        ["--q=2^61-1", "gX^3"],
    ],
)
def test_scripts_verify_a_witness_and_only_a_true_one(system, arguments, capsys):
    execute = {"pari": gp, "gap": gap, "sage": lambda script: sage(script, capsys)}[system]
    script = run(["permpoly", "check", f"--emit={system}", *arguments]).stdout
    assert execute(script).strip() == "witness verified"
    # One more term, X, makes the two values differ.
    term = "(1, 1)" if system == "sage" else "[1, 1]"
    opening = "terms := [" if system == "gap" else "terms = ["
    tampered = (
        script.replace(opening + "]", opening + term + "]")
        if arguments[1] == "0"
        else script.replace(opening, f"{opening}{term}, ")
    )
    assert tampered != script and "witness verified\n" not in execute(tampered)
    if system != "sage":
        assert run(COMMANDS[system], tampered).returncode == 1


def test_a_script_has_the_roots_of_a_tower():
    steps = ["--tower=i^2 + 1", "--tower=u^2 - 2 - i"]
    script = run(["permpoly", "check", "--emit=pari", "--order=(2^31-1)^4", *steps, "(3 + iu) X^13"]).stdout
    test = "[i, u] = tower; print([i^2 + 1, u^2 - 2 - i, f(u) - (3 + i*u) * u^13])"
    assert gp(script + test).split("\n")[-2] == "[0, 0, 0]"


@pytest.mark.parametrize("system", ["pari", "gap"])
def test_scripts_refuse_a_reducible_modulus(system):
    # Modulo g^2 + 1 = (g + 1)^2, X^2 takes both 0 and g + 1 to 0, although it permutes F_4.
    script = run(["permpoly", "check", f"--emit={system}", "--order=4", "X^3"]).stdout
    tampered = script.replace("[1, 1, 1]", "[1, 0, 1]").replace("[3, el", "[2, el")
    tampered = re.sub(r"(x1? :?= )el\(.*?\)(;+ (?:x2|y) :?= )el\(.*?\)", r"\1el([0])\2el([1, 1])", tampered)
    done = run(COMMANDS[system], tampered)
    assert done.returncode == 1 and "FAILED: the modulus" in done.stdout and "verified" not in done.stdout


@pytest.mark.parametrize(
    "command", ["construct --q=7 --r=1 --d=2 --random=1 --seed=1", "class 2 --q=5 --r=3 --random=1 --seed=1"]
)
def test_exported_permutations_permute_in_pari(command):
    script = run(["permpoly", *command.split(), "--emit=pari"]).stdout
    assert (
        gp(script + "print(#Set(concat([f(0 * g)], [f(g^i) | i <- [2..g.p^g.f]])) == g.p^g.f)").strip() == "1"
    )


@pytest.mark.parametrize("system", ["pari", "gap", "sage"])
@pytest.mark.parametrize(
    "arguments",
    [
        ["--q=3", "--extension=3", "X - g/(Tr(X^2) + X)^5 + (X + 1)^(-1)"],
        ["--order=10007", "(X^2 + 1)^((q+1)/2) + X"],
        ["--q=2^15", "X/(X^q + X + g)"],
        ["--order=9", "[0, 1, 2, 3, 4, 5, 6, 7, 5]"],
        [*TOWER, "[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 9]"],
        [*TOWER, "X^2 + tX"],
    ],
)
def test_scripts_define_expressions_and_tables(system, arguments, capsys):
    execute = {"pari": gp, "gap": gap, "sage": lambda script: sage(script, capsys)}[system]
    script = run(["permpoly", "check", f"--emit={system}", *arguments]).stdout
    assert execute(script).strip() == "witness verified"
    # None of these functions has f(x) = f(y + 1) as well.
    head, tail = script.rsplit("el([", 1)
    assert "witness verified\n" not in execute(f"{head}1 + el([{tail}")
