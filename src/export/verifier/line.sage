# A part as a map of the line over F_Q. None is the point at infinity.
def bar(P, Q):
    return ring([c**Q for c in ring(P).list()])

zeros = lambda P, Q: [y for y in P.roots(multiplicities=False) if y**Q == y] if P.degree() > 0 else []
point = lambda above, below: None if below == 0 else F(above) / F(below)
coordinates = lambda w, Q: (g * bar(w, Q) - g**Q * w, w - bar(w, Q))

# A Moebius map is [a, b, c, d], for (ax + b)/(cx + d). Three points decide where it takes the line.
def moebius(M):
    a, b, c, d = map(F, M)
    need(a * d != b * c, "a Moebius map is invertible")
    return a, b, c, d

moebius_at = lambda M, x: point(M[0], M[2]) if x is None else point(M[0] * x + M[1], M[2] * x + M[3])
images = lambda M: [moebius_at(M, x) for x in (F(0), F(1), None)]
keeps_line = lambda M, Q: all(x is None or x**Q == x for x in images(M))
is_onto_circle = lambda M, Q: all(x is not None and x**(Q + 1) == 1 for x in images(M))

def f_at(steps, line, y):
    if line.chart in ("norm", "trace"):
        return (norm_at if line.chart == "norm" else trace_at)(steps, line, y)
    if line.chart == "field":
        return None if y is None else evaluate(steps, y**line.k)
    value = evaluate(steps, (F(1) if y is None else y + g)**line.k)
    need(value != 0, "f has no second root")
    return point(*(P[0] for P in coordinates(ring(value), line.Q)))

# The numerator and the denominator of f on the line, away from the points that this adds to line.special.
# A value is a pair: a rational function of X, and its weight.
def line_pair(steps, line):
    if line.chart in ("norm", "trace"):
        return (norm_pair if line.chart == "norm" else trace_pair)(steps, line)
    Q, circle = line.Q, line.chart == "circle"
    weight = lambda w: w % (Q - 1) if circle else 0
    def to_power(R, e):
        if R == 0:
            return R**(1 if e else 0)
        c = centered(e, F.order() - 1)
        b = (2 * c + Q) // (2 * Q) if circle else 0
        a = c - b * Q
        need(abs(a) + abs(b) < 2**16, "the exponents are small")
        if min(a, b) < 0 or a + b == 0:
            line.special.update(zeros(R.numerator(), Q))
        return R**a * (bar(R.numerator(), Q) / bar(R.denominator(), Q))**b
    def plus(u, v):
        need(u[1] == v[1], "f is homogeneous")
        return u[0] + v[0], u[1]
    def leaf(u, i):
        z = (X + g if circle else X) / ring(1)
        values = [(c * to_power(z, line.k * e + line.offset), weight(e)) for e, c in u]
        return reduce(plus, values) if values else (0 * z, 0)
    need(line.offset == 0 or (circle and len(steps) == 1 and line.offset % (Q + 1) == 0), "the offset is a norm")
    times = lambda u, v: (u[0] * v[0], weight(u[1] + v[1]))
    value, r = run(steps, leaf, plus, times, lambda u, e: (to_power(u[0], e), weight(u[1] * e)))[-1]
    if not circle:
        return value.numerator(), value.denominator()
    need(Q > 2 and integer_gcd(r, Q - 1) == 1, "gcd(r, q - 1) = 1")
    line.special.update(zeros(value.numerator(), Q))
    return coordinates(value.numerator() * bar(value.denominator(), Q), Q)

def verify_special(steps, line, R_at):
    need({f_at(steps, line, y) for y in line.special} == {R_at(y) for y in line.special}, "the special points are permuted")

def verify_line(steps, line, verify_map):
    circle = line.chart == "circle"
    need(line.index == {"field": 1, "circle": 2, "norm": line.index, "trace": line.index}[line.chart], "the chart is known")
    need(line.index > 0 and F.degree() % line.index == 0, "the line lies in the field")
    line.Q = F.characteristic()**(F.degree() // line.index)
    line.special = {None} if circle else {None, F(0)}
    need(line.k > 0 and integer_gcd(line.k, line.Q + 1 if circle else F.order() - 1) == 1, "k is a unit")
    need(line.depth >= 0, "the exponents are small")
    if line.expanded:
        u = expanded(steps, VARIABLE)
        steps = [["terms", moving(u) if line.chart in ("circle", "norm") else u]]
    verify_map(steps, line)
    return True
