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

# R = A/B, after Frobenius, is f on the line. At the other points they take the same values.
def verify_exceptional(steps, line):
    Q, A, B, x0, power = line.Q, ring(line.A), ring(line.B), F(line.x0), F.characteristic()**line.depth
    above, below = line_pair(steps, line)
    R_at = lambda x: point(*(P[max(A.degree(), B.degree())] if x is None else P(x**power) for P in (A, B)))
    need(power < 2**16, "the exponents are small")
    need((above, below) != (0, 0) and above * B(X**power) == below * A(X**power), "R is the map of f")
    need(bar(A, Q) == A and bar(B, Q) == B and A.gcd(B) == 1, "R is in lowest terms over F_Q")
    need(A.derivative() * B != A * B.derivative(), "R is separable")
    need(x0**Q == x0, "x0 is on the line")
    need(x0 in line.special or f_at(steps, line, x0) == R_at(x0), "f and R agree at x0")
    verify_special(steps, line, R_at)
    verify_curve(Q, A, B, x0, [ring(c) for c in line.basis])
