# A named map of degree n, as two forms in u and v. For a subadditive x h(x)^n, the parameter is h.
def standard_forms(name, n, c, u, v):
    if name == "power":
        return raised(u, n), raised(v, n)
    if name == "dickson":
        return dickson(u, scaled(c[0], multiplied(v, v)), n), raised(v, n)
    if name == "redei":
        A, B = quadratic_power((u, scaled(-1, v)), scaled(-c[1], ONE), scaled(c[0], ONE), n)
        return A, scaled(-1, B)
    top = max(e for e, _ in c)
    A, B = reduce(added, [scaled(a, multiplied(raised(u, e), raised(v, top - e))) for e, a in c]), raised(v, top)
    return (A, B) if name == "additive" else (multiplied(u, raised(A, n)), multiplied(v, raised(B, n)))

def is_one_to_one(L, line):
    traces = [sum(g**(j * line.Q**i) for i in range(line.index)) for j in range(F.degree())]
    return is_linearized(L) and rank(evaluate([["terms", L]], x) for x in traces) == F.degree() // line.index

# At cz^n a subadditive map is c L(z)^n, where L(z) = z h(cz^n). So it is onto if L is, for a c of each class.
def is_subadditive_onto(h, n, line):
    Q, count = line.Q, integer_gcd(n, line.Q - 1)
    is_onto = lambda c: c**(Q - 1) == 1 and is_one_to_one([(e * n + 1, a * c**e) for e, a in h], line)
    return all(a**Q == a for _, a in h) and all(map(is_onto, line.classes)) and len({c**((Q - 1) // count) for c in line.classes}) == count

def standard_permutes(name, n, c, inner, line):
    Q = line.Q
    if name == "power" and is_onto_circle(inner, Q) and integer_gcd(n, Q + 1) == 1:
        return True
    return keeps_line(inner, Q) and {
        "power": lambda: integer_gcd(n, Q - 1) == 1,
        "dickson": lambda: c[0]**Q == c[0] and integer_gcd(n, Q**2 - 1) == 1,
        "redei": lambda: all(a**Q == a for a in c) and not zeros(X**2 + c[1] * X + c[0], Q) and integer_gcd(n, Q + 1) == 1,
        "additive": lambda: is_one_to_one(c, line),
        "subadditive": lambda: is_subadditive_onto(c, n, line),
    }[name]()

# The terms of f at (y + g)^k, each times the same power of the norm of y + g, so that no exponent is negative.
def sparse_circle_pair(u, Q, k):
    r, z, conjugate = u[0][0], ((0, g), (1, F(1))), lambda w: tuple((e, c**Q) for e, c in w)
    need(Q > 2 and integer_gcd(r, Q - 1) == 1 and all((e - r) % (Q - 1) == 0 for e, _ in u), "f is homogeneous, and gcd(r, q - 1) = 1")
    exponents = [centered((e - r) // (Q - 1) * k, Q + 1) for e, _ in u]
    low, high = min(exponents), max(exponents)
    excess = centered(r * k - low - high, Q + 1)
    term = lambda j: multiplied(raised(z, high - j + max(excess, 0)), raised(conjugate(z), j - low + max(-excess, 0)))
    w = reduce(added, [scaled(c, term(j)) for j, (_, c) in zip(exponents, u)])
    return added(scaled(g, conjugate(w)), scaled(-g**Q, w)), added(w, scaled(-1, conjugate(w)))

# f on the line, as two polynomials. Any denominator will do for a polynomial on the field.
def terms_pair(steps, line, below):
    if line.sparse and line.chart == "circle":
        return sparse_circle_pair(expanded(steps, VARIABLE), line.Q, line.k)
    if line.sparse and line.chart == "field":
        return multiplied(expanded(steps, termwise(VARIABLE, line.k)), below), below
    pair = line_pair(steps, line)
    common = pair[0].gcd(pair[1])
    line.special.update(zeros(common, line.Q))
    return [sparse(P // common) for P in pair]

# f on the line is a named map between two Moebius maps, after Frobenius. At the other points they take the same values.
def verify_named(steps, line):
    standard = line.name, line.degree, line.parameter
    inner, outer, power = moebius(line.inner), moebius(line.outer), F.characteristic()**(line.depth % F.degree())
    need(line.degree > 0 and min(line.shared) >= 0 and standard_permutes(*standard, inner, line), "the named map permutes the line")
    combined = lambda M, w: [added(scaled(M[i], w[0]), scaled(M[i + 1], w[1])) for i in (0, 2)]
    forms = lambda w: combined(outer, standard_forms(*standard, *w))
    w = combined(inner, (termwise(VARIABLE, power), ONE))
    factor = multiplied(raised(w[0], line.shared[0]), raised(w[1], line.shared[1]))
    named = [multiplied(factor, P) for P in forms(w)]
    # The factor X makes 0 special.
    found, named = ([multiplied(VARIABLE, P) for P in pair] for pair in (terms_pair(steps, line, named[1]), named))
    scale = next((s[1] / t[1] for s, t in zip(found[0] + found[1], named[0] + named[1])), F(1))
    need(found == [scaled(scale, P) for P in named], "the named map is the map of f")
    line.special.update([F(0)] + [y**(F.order() // power) for i in (0, 2) for y in zeros(inner[i] * X + inner[i + 1], line.Q)])
    def R_at(y):
        pair = forms(combined(inner, (ONE, ()) if y is None else (scaled(y**power, ONE), ONE)))
        need(any(pair), "the named map has a value")
        return point(*(P[0][1] if P else 0 for P in pair))
    verify_special(steps, line, R_at)

# dickson(n, x, a) or redei(n, x, a), as it is written.
def verify_call(steps):
    name, y, a, n = steps[-1]
    need(min(y, a) >= 1 and steps[y - 1][0] == steps[a - 1][0] == "terms", "the operands are polynomials")
    need(collect(steps[y - 1][1]) == VARIABLE and not moving(collect(steps[a - 1][1])), "the operands are x and a constant")
    N, a = F.order(), evaluate([steps[a - 1]], g)
    need(name == "dickson" or (N % 2 == 1 and a != 0), "the parameter has two square roots")
    cycle = {"dickson": N - 1 if a == 0 else N**2 - 1, "redei": N - 1 if a**(N // 2) == 1 else N + 1}[name]
    need(n > 0 and integer_gcd(n, cycle) == 1, "the named map permutes the line")
    return True
