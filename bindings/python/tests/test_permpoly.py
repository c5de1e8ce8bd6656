import doctest
import multiprocessing
import os
import random
import signal
import threading
import time

import flint
import galois
import permpoly
import pytest
from sage.all__sagemath_modules import GF, ZZ, PolynomialRing
from sage.crypto.sbox import SBox

TRINOMIAL = "X^4 + X^(q+3) + X^(3q+1)"


def test_docstrings():
    for result in (doctest.testmod(permpoly), doctest.testfile("../../../docs/embedding.md")):
        assert result.attempted and not result.failed


def test_strings_and_mappings():
    assert permpoly.is_permutation(TRINOMIAL, q="2^16")
    assert permpoly.is_permutation({4: 1, "q+3": 1, 3 * 256 + 1: "g^0"}, q=256)
    assert permpoly.is_permutation("1 - X^3 + aX^2", r=3, q=5, let={"a": 2})
    verdict = permpoly.check(TRINOMIAL, q=2**9)
    assert not verdict and verdict.proved and verdict.witness.x != verdict.witness.y
    probable = permpoly.check(TRINOMIAL, q=2**16, method="fingerprint", threads=1)
    assert probable.permutation and not probable.proved and probable.error_bound <= 2**-64


def test_expressions_extensions_and_tables():
    verdict = permpoly.check("X/(X + 1)", order=10007)
    assert (verdict.witness.value, verdict.conventions) == ("0", ("1/0 = 0",))
    assert permpoly.check("(X^q + X + g)^(1000003(q+1)) + X", q=2**20).method == "additive"
    assert permpoly.is_permutation("X + Tr(X^((q^2+1)/2))", q=9, extension=3)
    assert permpoly.is_permutation([0, 1, 3, 6, 7, 4, 5, 2], order=8)
    assert permpoly.check((0, 1, 1, 2), order=4).witness.value == "1"
    found = permpoly.search("(X+1)^k", {"k": range(5000, 5004)}, order=10007)
    assert [hit.polynomial for hit in found.hits] == ["(X + 1)^5001"]


def sage_ring(order, modulus):
    field = GF(order, "a", modulus=modulus) if modulus else GF(order, "a")
    return PolynomialRing(field, "x").gen(), list(field), lambda c: c


def galois_ring(order, modulus):
    field = galois.GF(order, irreducible_poly=modulus and modulus[::-1], compile="python-calculate")
    return galois.Poly.Identity(field), list(field.elements), lambda c: galois.Poly([c], field=field)


def flint_ring(order, modulus):
    ((p, degree),) = flint.fmpz(order).factor()
    given = {"modulus": flint.fmpz_mod_poly_ctx(p)(modulus)} if modulus else {"p": p, "degree": degree}
    field, p = flint.fq_default_ctx(**given), int(p)
    elements = [field([code // p**i % p for i in range(degree)]) for code in range(order)]
    return flint.fq_default_poly_ctx(field).gen(), elements, lambda c: c


@pytest.mark.parametrize("ring", [sage_ring, galois_ring, flint_ring])
@pytest.mark.parametrize(("order", "modulus"), [(7, None), (27, None), (16, [1, 1, 1, 1, 1]), (9, [1, 0, 1])])
def test_other_systems_agree_with_their_own_arithmetic(ring, order, modulus):
    x, elements, constant = ring(order, modulus)
    answers = set()
    for c in elements:
        f = x ** (4 if order in (7, 16) else 3) + constant(c) * x
        verdict = permpoly.check(f)
        assert verdict.permutation == (len({str(f(a)) for a in elements}) == order)
        if witness := verdict.witness:
            assert witness.x != witness.y and f(witness.x) == f(witness.y) == witness.value
        answers.add(verdict.permutation)
    assert answers == {True, False}


@pytest.mark.parametrize(
    "f", [flint.nmod_poly([0, 2, 0, 0, 1], 7), flint.fmpz_mod_poly_ctx(7)([0, 2, 0, 0, 1])]
)
def test_flint_prime_fields(f):
    witness = permpoly.check(f).witness
    assert witness.x != witness.y and f(witness.x) == f(witness.y) == witness.value


def test_sparse_mapping_of_sage_elements():
    q = ZZ(2) ** 27
    one = GF(q**2, "b").one()
    terms = {4: one, q + 3: one, 3 * q + 1: 1}
    witness = permpoly.check(terms).witness
    assert (
        witness.x != witness.y
        and len({sum(c * a**e for e, c in terms.items()) for a in (witness.x, witness.y)}) == 1
    )


@pytest.mark.parametrize(
    ("error", "words", "f", "keywords"),
    [
        (ValueError, "prime power", "X", {"q": 12}),
        (ValueError, "unknown name.*option `let`", "aX", {"q": 4}),
        (ValueError, "portable", "X", {"q": 4, "backend": "abacus"}),
        (ValueError, "7 elements", flint.nmod_poly([0, 1], 7), {"order": 5}),
        (ValueError, "prime power", flint.nmod_poly([0, 1], 6), {}),
        (ValueError, "degree", flint.nmod_poly([0, 1], 4), {}),
        (TypeError, "either q=", "X", {}),
        (TypeError, "goes with q=", "X", {"order": 4, "extension": 3}),
        (ValueError, "3 values", [0, 1, 2], {"order": 4}),
        (TypeError, "float", "X", {"q": 16.0}),
        (TypeError, "metod", "X", {"q": 4, "metod": "scan"}),
        (TypeError, "finite field", PolynomialRing(ZZ, "x").gen(), {}),
        (RuntimeError, "undecided", TRINOMIAL, {"q": 2**128, "method": "scan"}),
    ],
)
def test_errors_are_ordinary(error, words, f, keywords):
    with pytest.raises(error, match=words):
        permpoly.is_permutation(f, **keywords)


def test_warnings_reach_the_user():
    with pytest.warns(UserWarning, match="integer_codes"):
        permpoly.check("17X", q=9)


def test_search():
    found = permpoly.search("X + X^q + X^(2q-1)", {"n": range(1, 9)}, q="2^n", expect="n % 4 == 0")
    assert [hit.parameters["n"] for hit in found.hits if hit.counterexample] == ["2", "6"]
    assert (found.candidates, found.permutations, found.complete) == (8, 4, True)


def test_counterexamples_groups_and_samples():
    found = permpoly.search("X^k", {"k": "1..6"}, order=7, expect="k == 1", only_counterexamples=True)
    assert [hit.parameters["k"] for hit in found.hits] == ["5"]
    found = permpoly.search("aX^k", {"k": "1..6", "a": "sample(4, field*)"}, order=7, seed=3)
    assert (found.count_by("k"), found.sample_seed) == ({("1",): 4, ("5",): 4}, 3)


def test_a_theorem_with_a_free_coefficient():
    found = permpoly.classify("X + aX^q + X^(2q-1)", {"a": "subfield*"}, q="2^n")
    assert (found["condition"], found["proved"]) == ("Tr(1/a, q, 2) == 0", True)
    assert "\\begin{theorem}" in found["latex"] and "verify()" in found["pari"]


def test_equivalence_and_identification():
    found = permpoly.equivalent("X^3 + X", "gX^15 + X^5 + 1", order="2^61")
    assert (found["equivalent"], found["k"], found["c"]) == (True, "5", "1")
    narrow = permpoly.equivalent("X^3 + X", "gX^15 + X^5", order="2^61", moves="multiplicative")
    assert (narrow["equivalent"], narrow["invariant"]) == (False, "coefficients")
    own = {"id": "cubic", "source": "folklore", "order": "3^n", "for": ["a=field*"], "f": "X^3 + aX"}
    own["condition"] = "not is_square(-a, q)"
    found = permpoly.identify("X^3 - gX", order="3^40", entries=[own])
    assert (found["kind"], found["matches"][-1]["id"]) == ("additive", "cubic")
    [entry] = permpoly.catalogue("folklore", entries=[own], confirm=True)
    assert entry["refuted_in"] is None and 27 in entry["fields"]
    hits = permpoly.search("X + X^q + aX^(2q-1)", {"a": [1]}, q=16, identify=True).hits
    assert [hit.identity["kind"] for hit in hits] == ["mobius"]


def test_conjecture():
    family, over = "X^((q+1)/2) + aX", {"q": "primes(3..60)", "a": "field"}
    found = permpoly.conjecture(family, over, order="q")
    assert (found["complete"], found["proved"]) == (True, False)
    assert "\\begin{conjecture}" in found["latex"] and "not proved" in found["text"]
    tried = permpoly.search(family, {"q": [101], "a": "field"}, order="q", expect=found["condition"])
    assert (tried.permutations, tried.counterexamples) == (49, 0)


def test_construct_analyze_and_count():
    assert (
        len({output["h"] for output in permpoly.construct(q=3, r=1, d=2)})
        == permpoly.count(q=3, d=2, r=1)
        == 128
    )
    assert permpoly.count(q=13, d=2, t=5, tau=3) == 209496
    (output,) = permpoly.construct(q="2^61", r=5, d=3, random=1, degree=2, seed=1)
    spec = permpoly.analyze(output["h"], r=output["r"], q=output["q"], modulus=output["modulus"])
    assert spec["permutation"] and next(permpoly.construct(spec))["h"] == output["h"]


def test_ctrl_c_stops_a_check_and_the_gil_is_free():
    # The timer's thread needs the GIL to send the signal, and this scan would take minutes.
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    started = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        permpoly.check(TRINOMIAL, q=2**34, method="scan", memory=2**26)
    assert time.monotonic() - started < 30
    assert permpoly.is_permutation(TRINOMIAL, q=2**20)


def scan(n):
    return permpoly.is_permutation(TRINOMIAL, q=2**n)


def test_a_forked_child_can_scan():
    assert scan(20)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(scan, (19,)).get(timeout=60)


def test_proofs_at_any_q():
    assert permpoly.check(TRINOMIAL, q=2**128).certificate["degree"] == 4
    assert permpoly.check("X^2 + X", order=2**127 - 1).probable_prime
    theorem = permpoly.classify(TRINOMIAL, q="2^n")
    assert theorem["by_residue"] == [False, True, True] and "multiple of 3" in theorem["latex"]


def test_the_time_limit_covers_making_the_field():
    verdict = permpoly.check("X^7", q="3^2500", time_limit=0.1)
    assert verdict.permutation is None and "default modulus" in verdict.reason
    with pytest.raises(TimeoutError):
        permpoly.search("X^k", {"k": "1..2"}, q="3^2500", time_limit=0.1)


def test_properties_and_classes():
    verdict = permpoly.check("-X", order=7, property="complete")
    assert (verdict.permutation, verdict.holds, verdict.fails, bool(verdict)) == (True, False, "f + X", False)
    assert permpoly.check("1/X", order=7, property="involution")
    found = permpoly.search("cX^34", {"c": "field*"}, order=2**10, property="complete", classes=True)
    assert (found.permutations, found.hit_count, found.classes) == (1023, 62, len(found.hits))
    assert sum(hit.class_size for hit in found.hits) == 62


def test_describe_invert_and_preimages():
    found = permpoly.describe("X^2", order=11)
    assert (found.values, found.fibres, found.cycles) == (6, {1: 1, 2: 5}, None)
    assert permpoly.describe("1/X", order=11, only="cycles").cycles == {1: 3, 2: 4}
    assert permpoly.invert("X^3", order=11).inverse == "X^7"
    assert permpoly.invert([0, 2, 3, 1], order=4).table == [0, 3, 1, 2]
    assert permpoly.invert("X^2", order=11).witness is not None
    assert permpoly.preimages("X^2", 4, order=11) == ["2", "9"]
    assert permpoly.preimages([0, 2, 3, 2], 2, order=4) == [1, 3]
    with pytest.raises(RuntimeError, match="limit"):
        permpoly.preimages("1", 1, order=2**30)


def test_sage_polynomials_and_sboxes_are_studied():
    rng = random.Random(1)
    for bits in (2, 3, 4, 5, 6, 8):
        size = 2**bits
        for table in (rng.sample(range(size), size), [size - 1, *rng.choices(range(size), k=size - 1)]):
            sbox = SBox(table)
            found = permpoly.describe(sbox)
            assert found.differential_uniformity == sbox.differential_uniformity()
            assert found.nonlinearity == sbox.nonlinearity()
            assert found.fixed_points == len(sbox.fixed_points())
            assert permpoly.invert(sbox).table == (list(sbox.inverse()) if sbox.is_permutation() else None)

    field = GF(3**4, "a")
    x = PolynomialRing(field, "x").gen()
    f = x**7 + field.gen() * x**2 + 1
    assert permpoly.describe(f).values == len({f(y) for y in field})
    value = f(field.gen())
    assert sorted(permpoly.preimages(f, value)) == sorted(y for y in field if f(y) == value)


@pytest.mark.filterwarnings("ignore:the values are taken")
@pytest.mark.parametrize(("n", "m"), [(3, 3), (4, 4), (5, 5), (8, 8), (6, 4), (4, 6), (5, 1)])
def test_sage_agrees_on_the_measures_of_boxes(n, m):
    rng = random.Random(n * m)
    for _ in range(3):
        values = rng.sample(range(2**n), 2**n) if n == m else [rng.randrange(2**m) for _ in range(2**n)]
        values[0] = values[0] if n == m else 2**m - 1
        theirs, ours = SBox(values), permpoly.describe(values, output_bits=m)
        assert ours.differential_uniformity == theirs.differential_uniformity()
        assert ours.nonlinearity == theirs.nonlinearity()
        assert ours.boomerang_uniformity == (theirs.boomerang_uniformity() if n == m else None)
        pairs = ((x, y) for x in range(2**n) for y in range(x))
        assert ours.branch_number == min(
            (x ^ y).bit_count() + (values[x] ^ values[y]).bit_count() for x, y in pairs
        )
        if n == m:
            assert ours.branch_number == theirs.differential_branch_number()
        differences, biases = theirs.difference_distribution_table(), theirs.linear_approximation_table()
        assert permpoly.difference_table(values, output_bits=m) == [list(row) for row in differences]
        assert permpoly.linear_table(values, output_bits=m) == [list(row) for row in biases]


def test_rings_towers_and_normal_forms():
    assert permpoly.is_permutation("x(2x + 1)", ring=2**32)
    assert permpoly.check({3: 1}, ring=9).witness == permpoly.Witness(x=0, y=3, value=0)
    assert permpoly.invert("3x + 1", ring=8).inverse == "3*X + 5"
    assert permpoly.preimages("x^2", 1, ring=16) == [1, 7, 9, 15]
    found = permpoly.search("ax", {"a": "ring"}, ring=10)
    assert [hit.parameters["a"] for hit in found.hits] == ["1", "3", "7", "9"]
    with pytest.raises(TypeError, match="ring="):
        permpoly.check("x", ring=8, order=8)
    tower = ["s^2 + s + 1", "t^2 + s*t + 1"]
    assert permpoly.check("0x4^2 X", order=16, tower=tower).polynomial == "(s*t + 1)*X"
    assert permpoly.normal_form("y0 = x1; y1 = x0 + x0x1 + 1") == ["x1", "1 + x0 + x0*x1"]
    assert permpoly.invert("1 0\n0 0\n1 1\n0 1", layout="low-first").table == [1, 0, 3, 2]


def test_a_witness_against_apn_is_in_the_callers_field():
    field = GF(2**4)
    f = PolynomialRing(field, "x").gen() ** 5
    w = permpoly.check(f, property="apn").witness
    assert len({w.x, w.y, w.z}) == 3
    assert {f(x + w.a) - f(x) for x in (w.x, w.y, w.z)} == {w.value}
    assert permpoly.search("X^k", {"k": "1..14"}, order=16, property="apn").count_by() == {(): 4}
