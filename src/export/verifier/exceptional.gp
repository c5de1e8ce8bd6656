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

\\ R = A/B, after Frobenius, is f on the line. At the other points they take the same values.
{verify_exceptional(steps) =
    my(polynomial = v -> Polrev(v * g^0, 'X), pair = line_pair(steps));
    local(A = polynomial(hint("A")), B = polynomial(hint("B")), x0 = hint("x0") * g^0, basis = apply(polynomial, hint("basis")));
    my(n = max(poldegree(A), poldegree(B)));
    my(R_at = x -> point([if(x === oo, polcoef(P, n), subst(P, 'X, x^(p^depth))) | P <- [A, B]]));
    need(p^depth < 2^16, "the exponents are small");
    need(pair != [0, 0] && pair[1] * subst(B, 'X, 'X^(p^depth)) == pair[2] * subst(A, 'X, 'X^(p^depth)), "R is the map of f");
    need(bar(A) == A && bar(B) == B && poldegree(gcd(A, B)) == 0, "R is in lowest terms over F_Q");
    need(A' * B != A * B', "R is separable");
    need(x0^Q == x0, "x0 is on the line");
    if(!#select(y -> y === x0, special), need(f_at(steps, x0) === R_at(x0), "f and R agree at x0"));
    verify_special(steps, R_at);
    verify_curve();}
