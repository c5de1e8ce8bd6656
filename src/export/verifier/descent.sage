# Down to F_Q. A value is a pair: its conjugates as rational functions of X, and its degree in each conjugate of x.
conjugates = lambda c, line: [F(c)**(line.Q**i) for i in range(line.index)]
trace_of = lambda c, line: sum(conjugates(c, line))
product_of = lambda factors: reduce(lambda a, b: a * b, factors)
degree_of = lambda R: max(R.numerator().degree(), R.denominator().degree())
constant_of = lambda R: R.numerator()[0] / R.denominator()[0]
is_level = lambda weights: min(weights) == max(weights)

# y^(r + (Q - 1)j) is y^r times the power j of y^Q / y. That must be a constant times a power of root, which has norm 1.
def split_power(R, e, Q, root):
    r, ratio = centered(e, Q - 1), R[1] / R[0]
    j, n = (e - r) // (Q - 1), degree_of(ratio)
    need(abs(r) < 2**16, "the exponents are small")
    if all(entry == R[0] for entry in R):
        return [entry**r for entry in R]
    m = n if degree_of(ratio / root**n) == 0 else -n
    need(len(R) == 2 and degree_of(ratio / root**m) == 0, "the exponents are small")
    factor = constant_of(ratio / root**m)**j * root**centered(m * j, Q + 1)
    return [R[0]**r * factor, R[1]**r / factor]

def tuple_value(steps, line, x, root):
    Q, places = line.Q, range(line.index)
    constant = lambda c: ([ring(entry) / ring(1) for entry in conjugates(c, line)], [0 for i in places])
    times = lambda u, v: ([u[0][i] * v[0][i] for i in places], [u[1][i] + v[1][i] for i in places])
    def plus(u, v):
        need(is_level([u[1][i] - v[1][i] for i in places]), "f is homogeneous")
        return [u[0][i] + v[0][i] for i in places], u[1]
    def power(u, e):
        R, a = u[0], signed_digits(e, Q, line.index)
        is_small = max(map(abs, a)) <= min(256, max(9, isqrt(Q) // 4))
        if e == 0:
            return constant(1)
        need(is_small or is_level(u[1]), "the exponents are small")
        weights = [sum(a[j] * u[1][(i - j) % line.index] for j in places) for i in places] if is_small else u[1]
        if R[0] == 0:
            return R, weights
        if is_level(u[1]) and degree_of(R[0]) == 0:
            return constant(constant_of(R[0])**e)
        if not is_small or min(a) < 0 or max(a) == 0:
            line.special.update(zeros(R[0].numerator(), Q))
        if not is_small:
            return split_power(R, e, Q, root), weights
        return [product_of(R[(i + j) % line.index]**a[j] for j in places) for i in places], weights
    leaf = lambda u, i: reduce(plus, [times(constant(c), power(x, line.k * e)) for e, c in u]) if u else constant(0)
    return run(steps, leaf, plus, times, power)[-1]

# A point t is the elements of norm t. As f is homogeneous, their conjugates may be taken as (t, 1, ..., 1).
def norm_pair(steps, line):
    first = [1 if i == 0 else 0 for i in range(line.index)]
    R, weights = tuple_value(steps, line, ([X**e / ring(1) for e in first], first), ring(1))
    r = sum(w * line.Q**i for i, w in enumerate(weights))
    need(integer_gcd(r, (F.order() - 1) // (line.Q - 1)) == 1, "f is one-to-one on the elements of one norm")
    need(evaluate(steps, F(0)) == 0, "f fixes 0")
    return product_of(R).numerator(), product_of(R).denominator()

def norm_at(steps, line, t):
    while t is not None:
        z = F.random_element()
        for factor in zeros(product_of(conjugates(z, line)) * X**line.index - t, line.Q):
            return product_of(conjugates(evaluate(steps, (factor * z)**line.k), line))

# A point t is the x with Tr(alpha x) = t. Adding to x a u of the kernel must add a constant to f(x), which this
# gives for each u. A value is that list, and the value itself if it is constant.
def drifts(steps, kernel):
    still = [F(0) for x in kernel]
    def pinned(*operands):
        need(all(a[0] == still for a in operands), "f is additive along the kernel")
        return still, None
    def leaf(u, i):
        need(is_linearized(moving(u)), "f is additive along the kernel")
        return [evaluate([["terms", moving(u)]], x) for x in kernel], None if moving(u) else evaluate([["terms", u]], g)
    def times(a, b):
        a, b = (b, a) if a[1] is None else (a, b)
        return pinned(a, b) if a[1] is None else ([a[1] * c for c in b[0]], None)
    plus = lambda a, b: ([c + d for c, d in zip(a[0], b[0])], None)
    power = lambda a, e: ([c**e for c in a[0]], None) if is_linearized([(e, 1)]) else pinned(a)
    return run(steps, leaf, plus, times, power)[-1][0]

# With a change of variable, t is given by ratio(t) = root(y)^order. Both maps take the line to the roots of unity.
from_circle = lambda line: moebius([line.ratio[3], -line.ratio[1], -line.ratio[2], line.ratio[0]])

def trace_pair(steps, line):
    n, t, root = F.degree(), X / ring(1), ring(1)
    need(trace_of(line.alpha * line.w, line) == 1 and line.beta != 0 and line.k == 1, "the traces are onto")
    moves = drifts(steps, [g**j - trace_of(line.alpha * g**j, line) * line.w for j in range(n)])
    need(rank(moves) == n - n // line.index and all(trace_of(line.beta * c, line) == 0 for c in moves), "f takes kernel onto kernel")
    if line.order:
        M, back = moebius(line.root), from_circle(line)
        is_unit = 0 < line.order < 2**16 and integer_gcd(line.order, line.Q + 1) == 1
        need(is_onto_circle(M, line.Q) and is_onto_circle(line.ratio, line.Q) and is_unit, "the change of variable permutes the line")
        root = (M[0] * t + M[1]) / (M[2] * t + M[3])
        t = (back[0] * root**line.order + back[1]) / (back[2] * root**line.order + back[3])
        line.special.update(zeros(t.denominator(), line.Q))
    x = [c * t for c in conjugates(line.w, line)], [0 for i in range(line.index)]
    R = sum(c * entry for c, entry in zip(conjugates(line.beta, line), tuple_value(steps, line, x, root)[0]))
    return R.numerator(), R.denominator()

def trace_at(steps, line, y):
    t = moebius_at(from_circle(line), moebius_at(line.root, y)**line.order) if line.order else y
    return None if t is None else trace_of(line.beta * evaluate(steps, line.w * t), line)
