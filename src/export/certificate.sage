# The verifier. It takes the field from F. No block has a blank line, which would end it in a console.
import sys
from functools import reduce
from math import gcd as integer_gcd

ring = PolynomialRing(F, "X")
X = ring.gen()

def need(holds, what):
    if not holds:
        print("FAILED:", what)
        sys.exit(int(1))

# A function is a list of steps, the last of which is its value. A step is a polynomial in x as
# (exponent, coefficient) pairs, or the sum, product or power of earlier steps, counted from 1.
def run(steps, leaf, plus, times, power):
    v = []
    natural = lambda e: need(e == int(e) and e >= 0, "exponents are natural numbers") or e
    earlier = lambda j: need(1 <= j <= len(v), "each step uses earlier ones") or v[j - 1]
    for i, (kind, *operands) in enumerate(steps):
        if kind == "terms":
            v.append(leaf([(natural(e), F(c)) for e, c in operands[0]], i))
        elif kind == "power":
            v.append(power(earlier(operands[0]), natural(operands[1])))
        else:
            v.append({"sum": plus, "product": times}[kind](*map(earlier, operands)))
    return v

def evaluate(steps, x):
    leaf = lambda u, i: sum((c * x**e for e, c in u), F(0))
    return run(steps, leaf, lambda a, b: a + b, lambda a, b: a * b, lambda a, e: a**e)[-1]

# Polynomials as functions on the field: sorted pairs. A negative exponent names a value that is not multiplied out.
def reduced(e):
    return (e - 1) % (F.order() - 1) + 1 if e > 0 else e

def collect(pairs):
    sums = {}
    for e, c in pairs:
        sums[reduced(e)] = sums.get(reduced(e), F(0)) + c
    return tuple((e, sums[e]) for e in sorted(sums) if sums[e] != 0)

added = lambda u, v: collect(u + v)
multiplied = lambda u, v: collect((e + d, a * b) for e, a in u for d, b in v)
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
        small = ONE
        for bit in format(int(digit), "b"):
            small = multiplied(multiplied(small, small), u if bit == "1" else ONE)
        result, u = multiplied(result, small), termwise(u, F.characteristic())
    return result

def expanded(steps, x):
    leaf = lambda u, i: collect((d, c * a) for e, c in u for d, a in raised(x, e))
    return run(steps, leaf, added, multiplied, raised)[-1]

def lazy_values(steps, unknown, names):
    named = lambda *key: ((names.setdefault(key, -1 - len(names)), F(1)),)
    is_short = lambda u, v: is_plain(u) and is_plain(v) and min(len(u), len(v)) == 1
    times = lambda u, v: multiplied(u, v) if not moving(u) or not moving(v) or is_short(u, v) else named("product", u, v)
    power = lambda u, e: u if reduced(e) == 1 else raised(u, e) if e == 0 or not u or is_short(u, u) else named("power", u, reduced(e))
    return run(steps, lambda u, i: named(i) if i in unknown else collect(u), added, times, power)

# A polynomial must be what the parts multiply out to. Otherwise each part in turn becomes the variable: a step
# that is a times the part plus b becomes ax + b, any other use of the old variable becomes an unknown of its
# own, and in the end f must be x.
def verify_parts(steps, parts):
    if len(steps) == 1:
        composed = reduce(lambda x, part: expanded(part[0], x), parts, VARIABLE)
        return need(composed == expanded(steps, VARIABLE), "the parts compose to f")
    steps, unknown, names = list(steps), set(), {}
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
    u, p, n, units = moving(expanded(steps, VARIABLE)), F.characteristic(), F.degree(), F.order() - 1
    if not u or integer_gcd(u[0][0], units) != 1:
        return False
    inverse = int(pow(int(u[0][0]), int(-1), int(units))) + units
    L = collect((e * inverse, c) for e, c in u)
    if not {e for e, _ in L} <= {p**i for i in range(n)}:
        return False
    rows = []
    for j in range(n if len(L) > 1 else 0):
        row = evaluate([["terms", L]], g**j).polynomial()
        for other in rows:
            row -= row[other.degree()] * other
        need(row != 0, "an additive part has no kernel")
        rows.append(row.monic())
    return True

def bar(P, Q):
    return ring([c**Q for c in ring(P).list()])

# R = A/B, after Frobenius, is f on the line over F_Q. At the other points they take the same values.
# A value is a pair: a rational function of X, and its weight. None is the point at infinity.
def verify_map(steps, circle, Q, k, offset, depth, A, B, x0):
    p, N = F.characteristic(), F.order()
    special = {None} if circle else {None, F(0)}
    zeros = lambda P: [y for y in P.roots(multiplicities=False) if y**Q == y] if P.degree() > 0 else []
    weight = lambda w: w % (Q - 1) if circle else 0
    coordinates = lambda w: (g * bar(w, Q) - g**Q * w, w - bar(w, Q))
    point = lambda above, below: None if below == 0 else F(above) / F(below)
    def to_power(R, e):
        if R == 0:
            return R**(1 if e else 0)
        c = e % (N - 1)
        c = c - (N - 1) if 2 * c > N - 1 else c
        b = (2 * c + Q) // (2 * Q) if circle else 0
        a = c - b * Q
        need(abs(a) + abs(b) < 2**16, "the exponents are small")
        if min(a, b) < 0 or a + b == 0:
            special.update(zeros(R.numerator()))
        return R**a * (bar(R.numerator(), Q) / bar(R.denominator(), Q))**b
    def plus(u, v):
        need(u[1] == v[1], "f is homogeneous")
        return u[0] + v[0], u[1]
    def leaf(u, i):
        z = (X + circle * g) / ring(1)
        values = [(c * to_power(z, k * e + offset), weight(e)) for e, c in u]
        return reduce(plus, values) if values else (0 * z, 0)
    def R_at(x):
        n = max(A.degree(), B.degree())
        return point(*(P[n] if x is None else P(x**(p**depth)) for P in (A, B)))
    def f_at(y):
        if not circle:
            return None if y is None else evaluate(steps, y**k)
        value = evaluate(steps, (F(1) if y is None else y + g)**k)
        need(value != 0, "f has no second root")
        return point(*(P[0] for P in coordinates(ring(value))))
    need(k > 0 and integer_gcd(k, Q + 1 if circle else N - 1) == 1, "k is a unit")
    need(offset == 0 or (circle and len(steps) == 1 and offset % (Q + 1) == 0), "the offset is a norm")
    times = lambda u, v: (u[0] * v[0], weight(u[1] + v[1]))
    value, r = run(steps, leaf, plus, times, lambda u, e: (to_power(u[0], e), weight(u[1] * e)))[-1]
    above, below = value.numerator(), value.denominator()
    if circle:
        need(Q > 2 and integer_gcd(r, Q - 1) == 1, "gcd(r, q - 1) = 1")
        special.update(zeros(above))
        above, below = coordinates(above * bar(below, Q))
    need(depth >= 0 and p**depth < 2**16, "the exponents are small")
    inflated = X**(p**depth)
    need((above, below) != (0, 0) and above * B(inflated) == below * A(inflated), "R is the map of f")
    need(bar(A, Q) == A and bar(B, Q) == B and A.gcd(B) == 1, "R is in lowest terms over F_Q")
    need(A.derivative() * B != A * B.derivative(), "R is separable")
    need(x0**Q == x0, "x0 is on the line")
    need(x0 in special or f_at(x0) == R_at(x0), "f and R agree at x0")
    need({f_at(y) for y in special} == {R_at(y) for y in special}, "the special points are permuted")

# Each c of the basis extends to a function M/F_Y on the curve. These multiply as the c do, so they
# are constant on each absolute factor. As Frobenius moves one on every branch, no factor is over F_Q.
def verify_curve(Q, A, B, x0, basis):
    d = max(A.degree(), B.degree()) - 1
    if d == 0:
        return
    plane = PolynomialRing(ring, "Y")
    Y = plane.gen()
    lift = lambda P: plane([ring(c) for c in P.list()])
    curve = (plane([B(x0 + X)]) * lift(A) - plane([A(x0 + X)]) * lift(B)) // (Y - plane([x0 + X]))
    over_x0 = lambda P: ring([c[0] for c in P.list()])
    fibre = over_x0(curve)
    need(fibre.degree() == d and fibre.gcd(fibre.derivative()) == 1, "x0 is unramified")
    need(basis and all(bar(c, Q) == c and c.degree() < d for c in basis), "the basis is over F_Q")
    fixed = reduce(lambda P, c: P.gcd(ring(pow(c, Q, fibre)) - c), basis, fibre)
    need(fixed.degree() == 0, "Frobenius moves every branch")
    # A series in t over F[Z]/fibre is a polynomial in Y, which stands for t here.
    cut = lambda S: plane([c % fibre for c in S.list()[:d + 1]])
    inverse = plane([fibre.derivative().inverse_mod(fibre)])
    y = cut(plane([X]))
    for _ in range(int(d).bit_length() + 2):
        quotient, value, slope = [], lift(curve[d]), plane(0)
        for j in reversed(range(d)):
            quotient.insert(0, value)
            slope = cut(slope * y) + value
            value = cut(value * y) + lift(curve[j])
        inverse = cut(inverse * (2 - cut(slope * inverse)))
        y -= cut(value * inverse)
    trace = lambda c: (c * fibre.derivative() % fibre)[d - 1] / fibre[d]
    M = [plane([ring([trace(c * term) for term in S.list()]) for S in quotient]) for c in basis]
    def vanishes(P):
        while P.degree() >= d:
            P = P * plane([curve[d]]) - plane([P.leading_coefficient()]) * curve.shift(P.degree() - d)
        return P == 0
    for i, c in enumerate(basis):
        need((over_x0(M[i]) - c * fibre.derivative()) % fibre == 0, "a function extends c")
        for j in range(i, len(basis)):
            product = c * basis[j] % fibre
            combined = sum(plane([ring(product[e.degree()])]) * m for e, m in zip(basis, M))
            need(vanishes(M[i] * M[j] - combined * curve.derivative()), "the functions are constant on each factor")

def verify_part(steps, proof):
    if proof in ("none", "additive"):
        return proof == "additive" and verify_additive(steps)
    circle, A, B, x0 = proof["circle"], ring(proof["A"]), ring(proof["B"]), F(proof["x0"])
    need(circle == 0 or (circle == 1 and F.degree() % 2 == 0), "the line lies in the field")
    Q = F.characteristic()**(F.degree() // (1 + circle))
    if proof["expanded"]:
        u = expanded(steps, VARIABLE)
        steps = [["terms", moving(u) if circle else u]]
    verify_map(steps, circle, Q, proof["k"], proof["offset"], proof["depth"], A, B, x0)
    verify_curve(Q, A, B, x0, [ring(c) for c in proof["basis"]])
    return True

# Only this prints a verdict, and only after every check.
def verify(steps, parts):
    try:
        need(F.degree() == 1 or g == F.gen(), "g generates the field")
        need(all(f(x) == evaluate(steps, x) for x in (F(0), F(1), g, g + 1)), "f is the function of its steps")
        verify_parts(steps, parts)
        is_proved = [verify_part(*part) for part in parts]
    except Exception as failure:
        print("ERROR: the script could not run:", repr(failure))
        sys.exit(int(2))
    if all(is_proved):
        return print("certificate verified")
    for i, holds in enumerate(is_proved, 1):
        print("part", i, "permutes" if holds else "has no certificate")
    print("the parts compose to f, but this script does not prove that f permutes")

