\\ The verifier. It takes the field from g. A function is a list of steps, the last of which is its value.
\\ A step is a polynomial in x as [exponent, coefficient] pairs, or the sum, product or power of earlier steps.
{run(steps, leaf, plus, times, power) =
    my(v = vector(#steps), earlier = (j, i) -> need(j >= 1 && j < i, "each step uses earlier ones"));
    my(natural = e -> need(type(e) == "t_INT" && e >= 0, "exponents are natural numbers"));
    for(i = 1, #steps,
        my(s = steps[i]);
        v[i] = if(s[1] == "terms", foreach(s[2], t, natural(t[1])); leaf(s[2], i),
            s[1] == "sum", earlier(s[2], i); earlier(s[3], i); plus(v[s[2]], v[s[3]]),
            s[1] == "product", earlier(s[2], i); earlier(s[3], i); times(v[s[2]], v[s[3]]),
            s[1] == "power", earlier(s[2], i); natural(s[3]); power(v[s[2]], s[3]),
            need(0, "each step is known")));
    v;}
last(v) = v[#v];
{evaluate(steps, x) =
    last(run(steps, (u, i) -> vecsum([t[2] * x^t[1] | t <- u]) * g^0, (a, b) -> a + b, (a, b) -> a * b, (a, e) -> a^e));}

\\ Polynomials as functions on the field: sorted pairs. A negative exponent names a value that is not multiplied out.
reduced(e) = if(e > 0, (e - 1) % (N - 1) + 1, e);
{collect(pairs) =
    my(sums = Map(), c);
    foreach(pairs, t, mapput(sums, reduced(t[1]), t[2] * g^0 + if(mapisdefined(sums, reduced(t[1]), &c), c, 0)));
    [[e, mapget(sums, e)] | e <- Set(Vec(sums)), mapget(sums, e) != 0];}
added(u, v) = collect(concat(u, v));
multiplied(u, v) = collect([[s[1] + t[1], s[2] * t[2]] | s <- u; t <- v]);
termwise(u, e) = collect([[t[1] * e, t[2]^e] | t <- u]);
{raised(u, e) =
    my(w = [[0, g^0]]);
    if(e > 0 && #u <= 1, return(termwise(u, e)));
    foreach(digits(reduced(e), p), digit,
        my(small = [[0, g^0]]);
        foreach(binary(digit), bit, small = multiplied(small, small); if(bit, small = multiplied(small, u)));
        w = multiplied(termwise(w, p), small));
    w;}
{expanded(steps, x) =
    my(leaf = (u, i) -> collect(concat(concat([[]], [multiplied([[0, t[2]]], raised(x, t[1])) | t <- u]))));
    last(run(steps, leaf, added, multiplied, raised));}
named(key) = my(e); if(!mapisdefined(names, key, &e), e = -1 - #names; mapput(names, key, e)); [[e, g^0]];
is_plain(u) = !#u || u[1][1] >= 0;
moving(u) = [t | t <- u, t[1] != 0];
{lazy_product(u, v) =
    my(is_short = !#moving(u) || !#moving(v) || (is_plain(u) && is_plain(v) && min(#u, #v) == 1));
    if(is_short, multiplied(u, v), named(["product", u, v]));}
lazy_power(u, e) = if(reduced(e) == 1, u, e == 0 || (is_plain(u) && #u <= 1), raised(u, e), named(["power", u, reduced(e)]));
lazy_values(steps, leaf) = run(steps, leaf, added, lazy_product, lazy_power);

\\ A polynomial must be what the parts multiply out to. Otherwise each part in turn becomes the variable: a step
\\ that is a times the part plus b becomes ax + b, any other use of the old variable becomes an unknown of its
\\ own, and in the end f must be x.
{verify_parts(steps, parts) =
    my(x = [[1, g^0]], is_unknown = vector(#steps));
    if(#steps == 1,
        foreach(parts, part, x = expanded(part[1], x));
        return(need(x == expanded(steps, [[1, g^0]]), "the parts compose to f")));
    local(names = Map());
    foreach(parts, part,
        my(inner = last(lazy_values(part[1], (u, i) -> collect(u))));
        my(v = lazy_values(steps, (u, i) -> if(is_unknown[i], named(i), collect(u))));
        need(#moving(inner), "no part is constant");
        for(i = 1, #steps,
            my(a = if(#moving(v[i]), moving(v[i])[1][2] / moving(inner)[1][2], 0 * g));
            my(b = added(v[i], multiplied([[0, -a]], inner)));
            is_unknown[i] = #moving(b) > 0;
            if(!is_unknown[i], steps[i] = ["terms", concat(b, [[1, a]])])));
    need(last(lazy_values(steps, (u, i) -> if(is_unknown[i], named(i), collect(u)))) == x, "the parts compose to f");}

\\ L(x^r) + c with L additive permutes if r is a unit and L has no kernel. Gives 0 for any other shape.
{verify_additive(steps) =
    my(u = moving(expanded(steps, [[1, g^0]])));
    if(!#u || gcd(u[1][1], N - 1) != 1, return(0));
    my(inverse = bezout(u[1][1], N - 1)[1] % (N - 1) + N - 1, L = collect([[t[1] * inverse, t[2]] | t <- u]));
    if(#[t | t <- L, t[1] != p^valuation(t[1], p)], return(0));
    my(image = j -> Colrev(evaluate([["terms", L]], g^(j - 1)).pol, g.f));
    need(#L == 1 || matrank(Mat([image(j) | j <- [1..g.f]]) * Mod(1, p)) == g.f, "an additive part has no kernel");
    1;}

\\ A part as a map of the line over F_Q. A value is a pair: a rational function of 'X, and its weight.
centered(e, m) = my(r = e % m); if(2 * r > m, r - m, r);
bar(P) = if(type(P) == "t_POL", apply(c -> (c * g^0)^Q, P), (P * g^0)^Q);
top(R) = if(type(R) == "t_RFRAC", numerator(R), R) * g^0;
bottom(R) = if(type(R) == "t_RFRAC", denominator(R), 1) * g^0;
zeros(P) = if(poldegree(P, 'X) < 1, [], select(y -> y^Q == y, apply(y -> y * g^0, Vec(polrootsmod(P)))));
{raise(R, e) =
    if(R == 0, return(if(e == 0, g^0, 0 * g)));
    my(c = centered(e, N - 1), b = if(circle, (2 * c + Q) \ (2 * Q), 0), a = c - b * Q);
    need(abs(a) + abs(b) < 2^16, "the exponents are small");
    if(min(a, b) < 0 || a + b == 0, special = concat(special, zeros(top(R))));
    R^a * if(b, (bar(top(R)) / bar(bottom(R)))^b, g^0);}
weight(w) = if(circle, w % (Q - 1), 0);
line_sum(u, v) = need(u[2] == v[2], "f is homogeneous"); [u[1] + v[1], u[2]];
line_product(u, v) = [u[1] * v[1], weight(u[2] + v[2])];
line_power(u, e) = [raise(u[1], e), weight(u[2] * e)];
{line_terms(u, i) =
    my(z = 'X * g^0 + circle * g, values = [[t[2] * raise(z, k * t[1] + offset), weight(t[1])] | t <- u]);
    if(#values, fold(line_sum, values), [0 * g, 0]);}
coordinates(w) = [g * bar(w) - bar(g) * w, w - bar(w)];
point(pair) = if(pair[2] == 0, oo, pair[1] / pair[2] * g^0);
R_at(x) = my(n = max(poldegree(A), poldegree(B))); point([if(x === oo, polcoef(P, n), subst(P, 'X, x^(p^depth))) | P <- [A, B]]);
{f_at(steps, y) =
    if(!circle, return(if(y === oo, oo, evaluate(steps, y^k))));
    my(value = evaluate(steps, if(y === oo, g^0, y + g)^k));
    need(value != 0, "f has no second root");
    point(coordinates(value));}

\\ R = A/B, after Frobenius, is f on the line. At the other points they take the same values.
{verify_map(steps) =
    need(k > 0 && gcd(k, if(circle, Q + 1, N - 1)) == 1, "k is a unit");
    need(offset == 0 || (circle && #steps == 1 && offset % (Q + 1) == 0), "the offset is a norm");
    local(special = if(circle, [], [0 * g]));
    my(v = last(run(steps, line_terms, line_sum, line_product, line_power)), pair = [top(v[1]), bottom(v[1])]);
    if(circle,
        need(Q > 2 && gcd(v[2], Q - 1) == 1, "gcd(r, q - 1) = 1");
        special = concat(special, zeros(pair[1]));
        pair = coordinates(pair[1] * bar(pair[2])));
    need(depth >= 0 && p^depth < 2^16, "the exponents are small");
    need(pair != [0, 0] && pair[1] * subst(B, 'X, 'X^(p^depth)) == pair[2] * subst(A, 'X, 'X^(p^depth)), "R is the map of f");
    need(bar(A) == A && bar(B) == B && poldegree(gcd(A, B)) == 0, "R is in lowest terms over F_Q");
    need(A' * B != A * B', "R is separable");
    my(points = concat(Set(special), [oo]));
    need(x0^Q == x0, "x0 is on the line");
    if(!#select(y -> y === x0, points), need(f_at(steps, x0) === R_at(x0), "f and R agree at x0"));
    need(Set([Str(f_at(steps, y)) | y <- points]) == Set([Str(R_at(y)) | y <- points]), "the special points are permuted");}

\\ Each c of the basis extends to a function M/F_Y on the curve. These multiply as the c do, so they
\\ are constant on each absolute factor. As Frobenius moves one on every branch, no factor is over F_Q.
{verify_curve() =
    my(X = varlower("X"), Y = varhigher("Y"), t = varhigher("t"), Z = varlower("Z"));
    my(at = (P, x) -> subst(P, 'X, x), d = max(poldegree(A), poldegree(B)) - 1);
    if(d == 0, return);
    my(F = (at(A, x0 + X) * at(B, Y) - at(A, Y) * at(B, x0 + X)) \ (x0 + X - Y), FY = deriv(F, Y));
    my(fibre = subst(subst(F, X, 0 * g), Y, Z), one = Mod(g^0 + 0 * Z, fibre));
    need(poldegree(fibre, Z) == d && issquarefree(fibre), "x0 is unramified");
    need(#basis > 0 && [bar(c) | c <- basis] == basis, "the basis is over F_Q");
    my(W = [at(c, Z) * one | c <- basis], fixed = fibre, sums = polsym(fibre / pollead(fibre), d));
    foreach(W, c, fixed = gcd(fixed, lift(c^Q - c)));
    need(poldegree(fixed, Z) == 0, "Frobenius moves every branch");
    my(column = c -> vectorv(d, i, polcoef(lift(c * one), i - 1, Z) * g^0));
    my(G = [subst(polcoef(F, j, Y), X, t) * one | j <- [0..d]], y = Z * one, b, quotient = vector(d), known = 1);
    while(1,
        y += O(t^known); b = G[d + 1] + O(t^known);
        forstep(j = d, 1, -1, quotient[j] = b; b = b * y + G[j]);
        if(known > d && b == 0, break);
        my(slope = 0);
        forstep(j = d, 1, -1, slope = slope * y + quotient[j]);
        y = truncate(y - b / slope); known = min(2 * known, d + 1));
    my(traced = c -> column(c)~ * sums[1..d]);
    my(M = [sum(j = 1, d, sum(i = 0, d, traced(c * polcoef(quotient[j], i, t)) * X^i) * Y^(j - 1)) | c <- W]);
    my(vanishes = P -> (P * pollead(F, Y)^d) % F == 0, span = Mat([column(c) | c <- W]));
    for(i = 1, #W,
        need(subst(subst(M[i], X, 0 * g), Y, Z) * one == W[i] * deriv(fibre, Z), "a function extends c");
        for(j = i, #W,
            my(s = matinverseimage(span, column(W[i] * W[j])));
            need(#s && vanishes(M[i] * M[j] - (M * s) * FY), "the functions are constant on each factor")));}

{verify_exceptional(steps, proof) =
    my(polynomial = v -> Polrev(v * g^0, 'X));
    local(circle = mapget(proof, "circle"), k = mapget(proof, "k"), offset = mapget(proof, "offset"));
    local(depth = mapget(proof, "depth"), x0 = mapget(proof, "x0") * g^0, basis = apply(polynomial, mapget(proof, "basis")));
    local(A = polynomial(mapget(proof, "A")), B = polynomial(mapget(proof, "B")));
    need(circle == 0 || (circle == 1 && g.f % 2 == 0), "the line lies in the field");
    local(Q = p^(g.f / (1 + circle)));
    if(mapget(proof, "expanded"),
        my(u = expanded(steps, [[1, g^0]]));
        steps = [["terms", if(circle, moving(u), u)]]);
    verify_map(steps);
    verify_curve();
    1;}

verify_part(part) = if(part[2] === "none", 0, part[2] === "additive", verify_additive(part[1]), verify_exceptional(part[1], part[2]));

\\ Only this prints a verdict, and only after every check.
{verify(steps, parts) = attempt(() ->
    local(p = g.p, N = g.p^g.f);
    foreach([0 * g, g^0, g, g + 1], x, need(f(x) == evaluate(steps, x), "f is the function of its steps"));
    verify_parts(steps, parts);
    my(is_proved = apply(verify_part, parts), open = select(holds -> !holds, is_proved, 1));
    if(!#open, return(print("certificate verified")));
    for(i = 1, #parts, print("part ", i, if(is_proved[i], " permutes", " has no certificate")));
    print("the parts compose to f, but this script does not prove that f permutes"));}

