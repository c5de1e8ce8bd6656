\\ Verifies a proof by exceptionality. A value is a pair: a rational function of 'X, and its weight.
need(holds, what) = if(!holds, print("FAILED: ", what); quit(1));
centered(e, m) = my(r = e % m); if(2 * r > m, r - m, r);
bar(P) = if(type(P) == "t_POL", apply(c -> (c * g^0)^Q, P), (P * g^0)^Q);
top(R) = if(type(R) == "t_RFRAC", numerator(R), R) * g^0;
bottom(R) = if(type(R) == "t_RFRAC", denominator(R), 1) * g^0;
zeros(P) = if(poldegree(P, 'X) < 1, [], select(y -> y^Q == y, apply(y -> y * g^0, Vec(polrootsmod(P)))));
{raise(R, e) =
    my(c = centered(e, N - 1), b = if(circle, (2 * c + Q) \ (2 * Q), 0), a = c - b * Q);
    need(abs(a) + abs(b) < 2^16, "the exponents are small");
    if(R == 0, return(if(e == 0, g^0, 0 * g)));
    if(min(a, b) < 0 || a + b == 0, special = concat(special, zeros(top(R))));
    R^a * if(b, (bar(top(R)) / bar(bottom(R)))^b, g^0);}
weight(w) = if(circle, w % (Q - 1), 0);
plus(u, v) = need(u[2] == v[2], "f is homogeneous"); [u[1] + v[1], u[2]];
times(u, v) = [u[1] * v[1], weight(u[2] + v[2])];
minus(u) = [-u[1], u[2]];
power(u, e) = [raise(u[1], e), weight(u[2] * e)];
{leaf(terms) =
    my(z = 'X * g^0 + circle * g, parts = [[t[2] * raise(z, k * t[1] + offset), weight(t[1])] | t <- terms]);
    if(#parts, fold(plus, parts), [0 * g, 0]);}
coordinates(w) = [g * bar(w) - bar(g) * w, w - bar(w)];
point(pair) = if(pair[2] == 0, oo, pair[1] / pair[2] * g^0);
R_at(x) = my(n = max(poldegree(A), poldegree(B))); point([if(x === oo, polcoef(P, n), subst(P, 'X, x^(p^depth))) | P <- [A, B]]);
{f_at(y) =
    if(!circle, return(if(y === oo, oo, f(y^k) * g^0)));
    my(value = f(if(y === oo, g^0, y + g)^k) - f(0 * g));
    need(value != 0, "f has no second root");
    point(coordinates(value));}

\\ R = A/B, after Frobenius, is f on the line. At the other points they take the same values.
{verify_map() =
    need(gcd(k, if(circle, Q + 1, N - 1)) == 1 && N == Q^(1 + circle), "k is a unit");
    need(offset % if(circle, Q + 1, N - 1) == 0, "the offset is a norm");
    special = if(circle, [], [0 * g]);
    my(v = symbolic(), pair = [top(v[1]), bottom(v[1])]);
    if(circle,
        need(Q > 2 && gcd(v[2], Q - 1) == 1, "gcd(r, q - 1) = 1");
        special = concat(special, zeros(pair[1]));
        pair = coordinates(pair[1] * bar(pair[2])));
    need(pair != [0, 0] && pair[1] * subst(B, 'X, 'X^(p^depth)) == pair[2] * subst(A, 'X, 'X^(p^depth)), "R is the map of f");
    need(bar(A) == A && bar(B) == B && poldegree(gcd(A, B)) == 0, "R is in lowest terms over F_Q");
    need(A' * B != A * B', "R is separable");
    my(points = concat(Set(special), [oo]));
    if(!#select(y -> y === x0, points), need(f_at(x0) === R_at(x0), "f and R agree at x0"));
    need(Set([Str(f_at(y)) | y <- points]) == Set([Str(R_at(y)) | y <- points]), "the special points are permuted");}

\\ Each c of the basis extends to a function M/F_Y on the curve. These multiply as the c do, so they
\\ are constant on each absolute factor. As Frobenius moves one on every branch, no factor is over F_Q.
{verify_curve() =
    my(X = varlower("X"), Y = varhigher("Y"), t = varhigher("t"), Z = varlower("Z"));
    my(at = (P, x) -> subst(P, 'X, x), d = max(poldegree(A), poldegree(B)) - 1);
    if(d == 0, return);
    my(F = (at(A, x0 + X) * at(B, Y) - at(A, Y) * at(B, x0 + X)) \ (x0 + X - Y), FY = deriv(F, Y));
    my(fibre = subst(subst(F, X, 0 * g), Y, Z), one = Mod(g^0 + 0 * Z, fibre));
    need(x0^Q == x0 && poldegree(fibre, Z) == d && issquarefree(fibre), "x0 is unramified");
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

verify(what) = iferr(verify_map(); verify_curve(); print(what, " verified"), failure, need(0, failure));
