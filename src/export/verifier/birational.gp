\\ A map of a plane, whose coordinates are 'X and V. With two conjugates those are x and x^s. With three they are
\\ x^(s-1) and its conjugate. A value [A, B, d] is x^d A/B, where d = 0 for two conjugates.
{monomials(P) =
    my(row = j -> polcoef(P, j, V), terms = j -> [[i, j, polcoef(row(j), i, 'X) * g^0] | i <- [0..max(poldegree(row(j), 'X), 0)]]);
    [t | t <- concat([terms(j) | j <- [0..max(poldegree(P, V), 0)]]), t[3] != 0];}
\\ Polynomials from lists of monomials, all divided by the one monomial that leaves the least exponents 0.
{cleared(lists) =
    my(all = concat(lists), low = [vecmin([t[i] | t <- all]) | i <- [1, 2]]);
    [vecsum([t[3] * 'X^(t[1] - low[1]) * V^(t[2] - low[2]) | t <- u]) * g^0 | u <- lists];}
bare(P) = cleared([monomials(P)])[1];
is_constant(P) = poldegree(P, V) <= 0 && poldegree(polcoef(P, 0, V), 'X) <= 0;
moved(P, d) = [if(projective, [d - t[2], t[1] - t[2], t[3]^s], [wrap * t[2], t[1], t[3]^s]) | t <- monomials(P)];
plane_conjugate(u) = concat(cleared([moved(u[1], u[3]), moved(u[2], 0)]), [u[3]]);
plane_conjugates(u) = my(v = [u]); for(i = 1, 1 + projective, v = concat(v, [plane_conjugate(v[i])])); v;
plane_value(A, B, d) = concat(cleared([monomials(A), monomials(B)]), [d]);
plane_product(u, v) = plane_value(u[1] * v[1], u[2] * v[2], u[3] + v[3]);
{plane_sum(u, v) =
    need(u[3] == v[3], "f is homogeneous");
    if(u[2] == v[2], [u[1] + v[1], u[2], u[3]], plane_value(u[1] * v[2] + v[1] * u[2], u[2] * v[2], u[3]));}
{plane_power(u, e) =
    if(e == 0, return([g^0, g^0, 0]));
    if(u[3] == 0 && is_constant(u[1]) && is_constant(u[2]),
        return(concat([if(P == 0, 0 * g, monomials(P)[1][3]^e) | P <- u[1..2]], [0])));
    my(a = signed_digits(e, s, 2 + projective), v = plane_conjugates(u));
    need(vecmax(abs(a)) < 2^8, "the exponents are small");
    if(u[1] == 0, return([0 * g, g^0, u[3] * vecsum(a)]));
    if(vecmin(a) < 0 || vecmax(a) == 0, divisors_of_f = concat(divisors_of_f, [u[1]]));
    my(power = (w, n) -> if(n < 0, [w[2]^-n, w[1]^-n, w[3] * n], [w[1]^n, w[2]^n, w[3] * n]));
    fold(plane_product, [power(v[i], a[i]) | i <- [1..#a]]);}
{plane_terms(u, i) =
    my(x = if(projective, [g^0, g^0, 1], ['X * g^0, g^0, 0]));
    if(#u, fold(plane_sum, [plane_product([t[2] * g^0, g^0, 0], plane_power(x, k * t[1])) | t <- u]), [0 * g, g^0, 0]);}

\\ P divided by C as often as that is exact.
{without(P, C) =
    while(!is_constant(C),
        my(rest = P, quotient = 0);
        while(rest != 0 && poldegree(rest, V) >= poldegree(C, V),
            my(top = divrem(pollead(rest, V) + 0 * 'X * g, pollead(C, V) + 0 * 'X * g, 'X));
            if(top[2] != 0, return(P));
            my(term = top[1] * V^(poldegree(rest, V) - poldegree(C, V)));
            quotient += term; rest -= term * C);
        if(rest != 0, break);
        P = quotient);
    P;}
\\ An element on a curve is also on its conjugate, so its first coordinate is a root of their resultant.
{first_coordinates(C) =
    my(P = polcoef(if(poldegree(C, V) > 0, polresultant(C, cleared([moved(C, 0)])[1], V), C), 0, V));
    need(P != 0, "each curve has finitely many elements");
    if(poldegree(P, 'X) > 0, Vec(polrootsmod(P)) * g^0, []);}
\\ A list of the element with this first coordinate, if there is one. For three conjugates, by Hilbert's Theorem 90.
{with_coordinate(t) =
    if(!projective || t == 0, return([t]));
    if(t^(1 + s + s^2) != 1, return([]));
    for(j = 0, g.f, my(c = g^j, x = c + c^s / t + c^(s^2) / t^(1 + s)); if(x != 0, return([x])));}

\\ A/B at the conjugates of f(x^k) is x^power, or names the line of x. Where B or a divisor is 0, each x is tried.
{verify_birational(steps) =
    local(s = hint("s"), projective = hint("projective"), wrap = hint("wrap"), k = hint("k"), V = varhigher("V"), divisors_of_f = []);
    need(is_linearized([[s]]) && if(projective == 1, s^3 == N && s > 2, projective == 0 && wrap > 0 && (s^2 - wrap) % (N - 1) == 0), "s is a conjugation");
    need(k > 0 && gcd(k, N - 1) == 1, "k is a unit");
    my(less = [[0, -hint("constant")]], relation = [hint("A"), hint("B")], power = hint("power"));
    steps = if(hint("expanded"), [["terms", added(expanded(steps, [[1, g^0]]), less)]],
        less[1][2] == 0, steps, concat(steps, [["terms", less], ["sum", #steps, #steps + 1]]));
    my(values = plane_conjugates(last(run(steps, plane_terms, plane_sum, plane_product, plane_power))), d = values[1][3]);
    my(all = concat(relation), highest = [vecmax([t[1][i] | t <- all]) | i <- [1..#values]]);
    need(vecmax(highest) < 2^8 && !#[t | t <- all, #t[1] != #values || vecmin(t[1]) < 0], "the exponents are small");
    my(numerators = [[values[i][1]^e * values[i][2]^(highest[i] - e) | e <- [0..highest[i]]] | i <- [1..#values]]);
    my(pulled = [vecsum([t[2] * prod(i = 1, #values, numerators[i][t[1][i] + 1]) | t <- u]) | u <- relation]);
    my(weights = [Set([d * vecsum(t[1]) | t <- u]) | u <- relation], excess = weights[1][1] - weights[2][1]);
    need(#weights[1] == 1 && #weights[2] == 1 && (!projective || gcd(d, s - 1) == 1), "f is one-to-one on each line");
    need((power == 1 || power == p) && (excess == 0 || excess == power), "the relation names x");
    need(pulled[2] != 0 && pulled[1] == pulled[2] * if(excess, 1, 'X^power), "the relation holds");
    my(curves = [cleared([u])[1] | u <- hint("curves")]);
    my(factors = concat(curves, [bare(w[1]) | C <- curves; w <- plane_conjugates([C, g^0, 0])]));
    foreach(concat(divisors_of_f, [pulled[2]]), P,
        need(is_constant(fold(without, concat([bare(P)], factors))), "the curves hold the zeros of each denominator"));
    my(special = concat([0 * g], [x | C <- curves; t <- first_coordinates(C); x <- with_coordinate(t)]));
    my(class = x -> if(projective, x^(s - 1), x), entry = x -> [class(x), class(evaluate(steps, x^k))]);
    my(named_by = y -> my(w = [vecsum([t[2] * y^subst(Polrev(t[1], 'X), 'X, s) | t <- u]) | u <- relation]);
        if(w[2] == 0, [], my(t = (w[1] / w[2])^(N / power)); if(excess, [t], with_coordinate(t))));
    my(entries = Set(apply(entry, concat(special, [x | z <- special; x <- named_by(evaluate(steps, z^k))]))));
    need(#Set([pair[2] | pair <- entries]) == #entries, "no special element collides");
    1;}
