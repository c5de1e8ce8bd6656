# Verifies a proof by exceptionality. A value is a pair: a rational function of X, and its weight.
import sys
from functools import reduce
from math import gcd as integer_gcd

ring = PolynomialRing(F, "X")
X = ring.gen()

def need(holds, what):
    if not holds:
        print("FAILED:", what)
        sys.exit(int(1))

def bar(P):
    return ring([c**Q for c in ring(P).list()])

def zeros(P):
    return [y for y in P.roots(multiplicities=False) if y**Q == y] if P.degree() > 0 else []

def to_power(R, e):
    c = e % (N - 1)
    c = c - (N - 1) if 2 * c > N - 1 else c
    b = (2 * c + Q) // (2 * Q) if circle else 0
    a = c - b * Q
    need(abs(a) + abs(b) < 2**16, "the exponents are small")
    if R == 0:
        return R**(1 if e else 0)
    if min(a, b) < 0 or a + b == 0:
        special.update(zeros(R.numerator()))
    return R**a * (bar(R.numerator()) / bar(R.denominator()))**b

def weight(w):
    return w % (Q - 1) if circle else 0

def plus(u, v):
    need(u[1] == v[1], "f is homogeneous")
    return u[0] + v[0], u[1]

def times(u, v):
    return u[0] * v[0], weight(u[1] + v[1])

def minus(u):
    return -u[0], u[1]

def power(u, e):
    return to_power(u[0], e), weight(u[1] * e)

def leaf(terms):
    z = (X + circle * g) / ring(1)
    parts = [(c * to_power(z, k * e + offset), weight(e)) for e, c in terms]
    return reduce(plus, parts) if parts else (0 * z, 0)

def coordinates(w):
    return g * bar(w) - g**Q * w, w - bar(w)

def point(above, below):
    return None if below == 0 else F(above) / F(below)

def R_at(x):
    n = max(A.degree(), B.degree())
    return point(*(P[n] if x is None else P(x**(p**depth)) for P in (A, B)))

def f_at(y):
    if not circle:
        return None if y is None else f(y**k)
    value = f((F(1) if y is None else y + g)**k) - f(F(0))
    need(value != 0, "f has no second root")
    return point(*(P[0] for P in coordinates(ring(value))))

# R = A/B, after Frobenius, is f on the line. At the other points they take the same values.
def verify_map():
    cycle = Q + 1 if circle else N - 1
    need(integer_gcd(k, cycle) == 1 and N == Q**(1 + circle), "k is a unit")
    need(offset % cycle == 0, "the offset is a norm")
    special.clear()
    special.update([None] if circle else [None, F(0)])
    value, r = symbolic()
    above, below = value.numerator(), value.denominator()
    if circle:
        need(Q > 2 and integer_gcd(r, Q - 1) == 1, "gcd(r, q - 1) = 1")
        special.update(zeros(above))
        above, below = coordinates(above * bar(below))
    inflated = X**(p**depth)
    need((above, below) != (0, 0) and above * B(inflated) == below * A(inflated), "R is the map of f")
    need(bar(A) == A and bar(B) == B and A.gcd(B) == 1, "R is in lowest terms over F_Q")
    need(A.derivative() * B != A * B.derivative(), "R is separable")
    need(x0 in special or f_at(x0) == R_at(x0), "f and R agree at x0")
    need({f_at(y) for y in special} == {R_at(y) for y in special}, "the special points are permuted")

# Each c of the basis extends to a function M/F_Y on the curve. These multiply as the c do, so they
# are constant on each absolute factor. As Frobenius moves one on every branch, no factor is over F_Q.
def verify_curve():
    d = max(A.degree(), B.degree()) - 1
    if d == 0:
        return
    plane = PolynomialRing(ring, "Y")
    Y = plane.gen()
    lift = lambda P: plane([ring(c) for c in P.list()])
    curve = (plane([B(x0 + X)]) * lift(A) - plane([A(x0 + X)]) * lift(B)) // (Y - plane([x0 + X]))
    over_x0 = lambda P: ring([c[0] for c in P.list()])
    fibre = over_x0(curve)
    need(x0**Q == x0 and fibre.degree() == d and fibre.gcd(fibre.derivative()) == 1, "x0 is unramified")
    need(basis and all(bar(c) == c and c.degree() < d for c in basis), "the basis is over F_Q")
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

special = set()

def verify(what):
    verify_map()
    verify_curve()
    print(what, "verified")

