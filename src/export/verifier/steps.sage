# The verifier. It takes the field from F. No block has a blank line, which would end it in a console.
import sys
from functools import reduce
from math import gcd as integer_gcd, isqrt
from types import SimpleNamespace

ring = PolynomialRing(F, "X")
X = ring.gen()

def need(holds, what):
    if not holds:
        print("FAILED:", what)
        sys.exit(int(1))

# A function is a list of steps, the last of which is its value. A step is a polynomial in x as
# (exponent, coefficient) pairs, or the sum, product or power of earlier steps, counted from 1,
# or the Dickson polynomial or Redei function of some degree at two of them.
def run(steps, leaf, plus, times, power, by_name=None):
    v = []
    natural = lambda e: need(e == int(e) and e >= 0, "exponents are natural numbers") or e
    earlier = lambda j: need(1 <= j <= len(v), "each step uses earlier ones") or v[j - 1]
    for i, (kind, *operands) in enumerate(steps):
        if kind == "terms":
            v.append(leaf([(natural(e), F(c)) for e, c in operands[0]], i))
        elif kind == "power":
            v.append(power(earlier(operands[0]), natural(operands[1])))
        elif kind in ("dickson", "redei"):
            v.append(by_name(kind, earlier(operands[0]), earlier(operands[1]), natural(operands[2])))
        else:
            v.append({"sum": plus, "product": times}[kind](*map(earlier, operands)))
    return v

def by_squaring(x, n, one, times):
    return reduce(lambda w, bit: times(times(w, w), x) if bit == "1" else times(w, w), format(int(n), "b"), one)

def value_by_name(name, y, a, n):
    x, quadratic = (X, X**2 - y * X + a) if name == "dickson" else (X + y, X**2 - a)
    w = by_squaring(x, n, ring(1), lambda P, R: P * R % quadratic)
    return 2 * w[0] + w[1] * y if name == "dickson" else w[0] / w[1] if w[1] != 0 else F(0)

def evaluate(steps, x):
    leaf = lambda u, i: sum((c * x**e for e, c in u), F(0))
    return run(steps, leaf, lambda a, b: a + b, lambda a, b: a * b, lambda a, e: a**e, value_by_name)[-1]

def rank(elements):
    rows = []
    for element in elements:
        row = F(element).polynomial()
        for other in rows:
            row -= row[other.degree()] * other
        rows += [row.monic()] if row != 0 else []
    return len(rows)

def is_linearized(u):
    p = F.characteristic()
    return all(e in [p**i for i in range(int(e).bit_length())] for e, _ in u)

def centered(e, m):
    return e % m - m if 2 * (e % m) > m else e % m

# The digits in base s of an exponent, each the least in size.
def signed_digits(e, s, count):
    digits, rest = [], centered(e, F.order() - 1)
    for _ in range(count - 1):
        digits.append(centered(rest, s))
        rest = (rest - digits[-1]) // s
    return digits + [rest]

# Polynomials as functions on the field: sorted pairs. A negative exponent names a value that is not multiplied out.
def reduced(e):
    return (e - 1) % (F.order() - 1) + 1 if e > 0 else e

def collect(pairs):
    sums = {}
    for e, c in pairs:
        sums[reduced(e)] = sums.get(reduced(e), F(0)) + c
    return tuple((e, sums[e]) for e in sorted(sums) if sums[e] != 0)

added = lambda u, v: collect(u + v)
scaled = lambda c, u: collect((e, c * a) for e, a in u)
dense = lambda u: ring({int(e): c for e, c in u})
sparse = lambda P: collect(enumerate(P.list()))
is_crowded = lambda u: len(u) > 16 and u[0][0] >= 0 and u[-1][0] < 16 * len(u)
multiplied = lambda u, v: sparse(dense(u) * dense(v)) if is_crowded(u) and is_crowded(v) else collect((e + d, a * b) for e, a in u for d, b in v)
termwise = lambda u, e: collect((d * e, c**e) for d, c in u)
moving = lambda u: [t for t in u if t[0] != 0]
is_plain = lambda u: not u or u[0][0] >= 0
ONE, VARIABLE = ((0, F(1)),), ((1, F(1)),)

def raised(u, e):
    if e > 0 and len(u) <= 1:
        return termwise(u, e)
    result, e = ONE, reduced(e)
    while e > 0:
        e, digit = divmod(e, F.characteristic())
        result, u = multiplied(result, by_squaring(u, digit, ONE, multiplied)), termwise(u, F.characteristic())
    return result

# A pair stands for A + BT, where T^2 = sT - m.
def quadratic_power(x, s, m, n):
    p, one = F.characteristic(), (ONE, ())
    def times(a, b):
        square = multiplied(a[1], b[1])
        cross = multiplied(a[0], b[1]) + multiplied(a[1], b[0])
        return added(multiplied(a[0], b[0]), scaled(-1, multiplied(m, square))), added(cross, multiplied(s, square))
    w, image = one, one if n < p else by_squaring(((), ONE), p, one, times)
    for digit in reversed([n // p**i % p for i in range(int(n).bit_length()) if p**i <= n]):
        A, B = termwise(w[0], p), termwise(w[1], p)
        w = times((added(A, multiplied(B, image[0])), multiplied(B, image[1])), by_squaring(x, digit, one, times))
    return w

def dickson(y, a, n):
    A, B = quadratic_power(((), ONE), y, a, n)
    return added(scaled(2, A), multiplied(B, y))

def redei(y, a, n):
    A, B = quadratic_power((y, ONE), (), scaled(-1, a), n)
    return multiplied(A, raised(B, 2 * F.order() - 3))

def expanded(steps, x):
    leaf = lambda u, i: collect((d, c * a) for e, c in u for d, a in raised(x, e))
    by_name = lambda name, *operands: {"dickson": dickson, "redei": redei}[name](*operands)
    return run(steps, leaf, added, multiplied, raised, by_name)[-1]

def lazy_values(steps, unknown, names):
    named = lambda *key: ((names.setdefault(key, -1 - len(names)), F(1)),)
    is_short = lambda u, v: is_plain(u) and is_plain(v) and min(len(u), len(v)) == 1
    times = lambda u, v: multiplied(u, v) if not moving(u) or not moving(v) or is_short(u, v) else named("product", u, v)
    power = lambda u, e: u if reduced(e) == 1 else raised(u, e) if e == 0 or not u or is_short(u, u) else named("power", u, reduced(e))
    return run(steps, lambda u, i: named(i) if i in unknown else collect(u), added, times, power, named)

# A polynomial must be what the parts multiply out to. Otherwise each part in turn becomes the variable: a step
# that is a times the part plus b becomes ax + b, any other use of the old variable becomes an unknown of its
# own, and in the end f must be x.
def verify_parts(steps, parts):
    if [part for part, _ in parts] == [steps]:
        return
    if len(steps) == 1:
        composed = reduce(lambda x, part: expanded(part[0], x), parts, VARIABLE)
        return need(composed == expanded(steps, VARIABLE), "the parts compose to f")
    steps, unknown, names, units = list(steps), set(), {}, F.order() - 1
    # A first part x^r that permutes is undone in the exponents.
    u = collect(parts[0][0][0][1]) if [step[0] for step in parts[0][0]] == ["terms"] else ()
    if len(u) == 1 and u[0][0] > 1 and u[0][1] == 1 and integer_gcd(u[0][0], units) == 1:
        k = int(pow(int(u[0][0]), int(-1), int(units))) + units
        steps, parts = [["terms", [(reduced(e * k), c) for e, c in s[1]]] if s[0] == "terms" else s for s in steps], parts[1:]
    for part, _ in parts:
        inner = lazy_values(part, set(), names)[-1]
        need(moving(inner), "no part is constant")
        values, unknown = lazy_values(steps, unknown, names), set()
        for i, u in enumerate(values):
            a = moving(u)[0][1] / moving(inner)[0][1] if moving(u) else F(0)
            b = added(u, multiplied(((0, -a),), inner))
            if moving(b):
                unknown.add(i)
            else:
                steps[i] = ["terms", b + ((1, a),)]
    need(lazy_values(steps, unknown, names)[-1] == VARIABLE, "the parts compose to f")

# L(x^r) + c with L additive permutes if r is a unit and L has no kernel. Gives False for any other shape.
def verify_additive(steps):
    u, n, units = moving(expanded(steps, VARIABLE)), F.degree(), F.order() - 1
    if not u or integer_gcd(u[0][0], units) != 1:
        return False
    inverse = int(pow(int(u[0][0]), int(-1), int(units))) + units
    L = collect((e * inverse, c) for e, c in u)
    if not is_linearized(L):
        return False
    need(len(L) == 1 or rank(evaluate([["terms", L]], g**j) for j in range(n)) == n, "an additive part has no kernel")
    return True
