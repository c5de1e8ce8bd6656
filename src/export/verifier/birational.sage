# A map of a plane, whose coordinates are X and V. With two conjugates those are x and x^s. With three they are
# x^(s-1) and its conjugate. A value (A, B, d) is x^d A/B, where d = 0 for two conjugates.
bivariate = PolynomialRing(ring, "V")
monomials = lambda P: [(i, j, c) for j, row in enumerate(P.list()) for i, c in enumerate(row.list()) if c != 0]
in_plane = lambda c: bivariate([ring(c)])
is_constant = lambda P: P.degree() <= 0 and P[0].degree() <= 0

# Polynomials from lists of monomials, all divided by the one monomial that leaves the least exponents 0.
def cleared(*lists):
    low = [min(t[i] for u in lists for t in u) for i in (0, 1)]
    def polynomial(u):
        rows = [{} for j in range(max([t[1] - low[1] + 1 for t in u], default=0))]
        for i, j, c in u:
            rows[j - low[1]][int(i - low[0])] = F(c)
        return bivariate([ring(row) for row in rows])
    return tuple(map(polynomial, lists))

def moved(P, d, plane):
    return [(d - j, i - j, c**plane.s) if plane.projective else (plane.wrap * j, i, c**plane.s) for i, j, c in monomials(P)]

def plane_conjugates(u, plane):
    values = [u]
    for _ in range(1 + plane.projective):
        A, B, d = values[-1]
        values.append(cleared(moved(A, d, plane), moved(B, 0, plane)) + (d,))
    return values

# f(x^k), where none of the divisors that this lists is 0.
def plane_value(steps, plane, divisors):
    one = in_plane(1)
    value = lambda A, B, d: cleared(monomials(A), monomials(B)) + (d,)
    times = lambda u, v: value(u[0] * v[0], u[1] * v[1], u[2] + v[2])
    def plus(u, v):
        need(u[2] == v[2], "f is homogeneous")
        return (u[0] + v[0], u[1], u[2]) if u[1] == v[1] else value(u[0] * v[1] + v[0] * u[1], u[1] * v[1], u[2])
    def power(u, e):
        if e == 0 or (u[2] == 0 and is_constant(u[0]) and is_constant(u[1])):
            return in_plane((u[0][0][0] / u[1][0][0])**e), one, 0
        a = signed_digits(e, plane.s, 2 + plane.projective)
        need(max(map(abs, a)) < 2**8, "the exponents are small")
        if u[0] == 0:
            return u[0], one, u[2] * sum(a)
        if min(a) < 0 or max(a) == 0:
            divisors.append(u[0])
        return reduce(times, [(B**-n, A**-n, d * n) if n < 0 else (A**n, B**n, d * n) for (A, B, d), n in zip(plane_conjugates(u, plane), a)])
    x = (one, one, 1) if plane.projective else (in_plane(X), one, 0)
    leaf = lambda u, i: reduce(plus, [times((in_plane(c), one, 0), power(x, plane.k * e)) for e, c in u]) if u else (in_plane(0), one, 0)
    return run(steps, leaf, plus, times, power)[-1]

# P divided by C as often as that is exact.
def without(P, C):
    while not is_constant(C):
        rest, quotient = P, in_plane(0)
        while rest.degree() >= C.degree() and rest.leading_coefficient() % C.leading_coefficient() == 0:
            term = in_plane(rest.leading_coefficient() // C.leading_coefficient()).shift(rest.degree() - C.degree())
            rest, quotient = rest - term * C, quotient + term
        if rest != 0:
            break
        P = quotient
    return P

# An element on a curve is also on its conjugate. So it is a zero of each remainder in Euclid's algorithm, or of a content.
def first_coordinates(C, plane):
    found = []
    def primitive(P):
        need(P != 0, "each curve has finitely many elements")
        content = reduce(lambda a, b: a.gcd(b), P.list())
        if content.degree() > 0:
            split = content.gcd(ring(pow(X, F.order(), content)) - X)
            found.extend(split.roots(multiplicities=False) if split.degree() > 0 else [])
        return bivariate([c // content for c in P.list()])
    high, low = primitive(C), primitive(cleared(moved(C, 0, plane))[0])
    while min(high.degree(), low.degree()) > 0:
        while high.degree() >= low.degree():
            high = high * in_plane(low.leading_coefficient()) - in_plane(high.leading_coefficient()) * low.shift(high.degree() - low.degree())
        high, low = low, primitive(high)
    return found

# A list of the element with this first coordinate, if there is one. For three conjugates, by Hilbert's Theorem 90.
def with_coordinate(t, plane):
    s = plane.s
    if not plane.projective or t == 0:
        return [t]
    sums = (g**j + g**(j * s) / t + g**(j * s**2) / t**(1 + s) for j in range(F.degree()))
    return [next(x for x in sums if x != 0)] if t**(1 + s + s**2) == 1 else []

# A/B at the conjugates of f(x^k) is x^power, or names the line of x. Where B or a divisor is 0, each x is tried.
def verify_birational(steps, plane):
    N, s, less, relation, divisors = F.order(), plane.s, scaled(-plane.constant, ONE), (plane.A, plane.B), []
    fits = s**3 == N and s > 2 if plane.projective == 1 else plane.projective == 0 and plane.wrap > 0 and (s**2 - plane.wrap) % (N - 1) == 0
    need(is_linearized([(s, 1)]) and fits, "s is a conjugation")
    need(plane.k > 0 and integer_gcd(plane.k, N - 1) == 1, "k is a unit")
    if plane.expanded:
        steps = [["terms", added(expanded(steps, VARIABLE), less)]]
    elif less:
        steps = steps + [["terms", less], ["sum", len(steps), len(steps) + 1]]
    values = plane_conjugates(plane_value(steps, plane, divisors), plane)
    powers, d = [e for u in relation for e, _ in u], values[0][2]
    need(all(len(e) == len(values) and 0 <= min(e) <= max(e) < 2**8 for e in powers), "the exponents are small")
    numerators = [[A**e * B**(n - e) for e in range(n + 1)] for (A, B, _), n in zip(values, map(max, zip(*powers)))]
    term = lambda e, c: reduce(lambda P, i: P * numerators[i][e[i]], range(len(values)), in_plane(c))
    above, below = (sum((term(e, c) for e, c in u), in_plane(0)) for u in relation)
    weights = [{d * sum(e) for e, _ in u} for u in relation]
    excess = min(weights[0]) - min(weights[1])
    need(len(weights[0]) == len(weights[1]) == 1 and (not plane.projective or integer_gcd(d, s - 1) == 1), "f is one-to-one on each line")
    need(plane.power in (1, F.characteristic()) and excess in (0, plane.power), "the relation names x")
    need(below != 0 and above == below * in_plane(1 if excess else X**plane.power), "the relation holds")
    bare = lambda P: cleared(monomials(P))[0]
    curves = [cleared(u)[0] for u in plane.curves]
    factors = curves + [bare(w[0]) for C in curves for w in plane_conjugates((C, in_plane(1), 0), plane)]
    need(all(is_constant(reduce(without, factors, bare(P))) for P in divisors + [below]), "the curves hold the zeros of each denominator")
    special = [F(0)] + [x for C in curves for t in first_coordinates(C, plane) for x in with_coordinate(t, plane)]
    value, name = lambda x: evaluate(steps, x**plane.k), lambda x: x**(s - 1) if plane.projective else x
    def named_by(y):
        A, B = (sum(c * y**sum(n * s**i for i, n in enumerate(e)) for e, c in u) for u in relation)
        roots = [(A / B)**(N // plane.power)] if B != 0 else []
        return roots if excess else [x for t in roots for x in with_coordinate(t, plane)]
    entries = {(name(x), name(value(x))) for x in special + [x for z in special for x in named_by(value(z))]}
    need(len({image for _, image in entries}) == len(entries), "no special element collides")
    return True
