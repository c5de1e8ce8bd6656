\\ A named map of degree n, as two forms in u and v. For a subadditive x h(x)^n, the parameter is h.
{homogeneous(h, u, v) =
    my(n = vecmax([t[1] | t <- h]));
    [fold(added, [scaled(t[2], multiplied(raised(u, t[1]), raised(v, n - t[1]))) | t <- h]), raised(v, n)];}
{standard_forms(name, n, c, u, v) =
    if(name == "power", [raised(u, n), raised(v, n)],
       name == "dickson", [dickson(u, scaled(c[1], multiplied(v, v)), n), raised(v, n)],
       name == "redei", my(w = quadratic_power([u, scaled(-1, v)], collect([[0, -c[2]]]), [[0, c[1]]], n)); [w[1], scaled(-1, w[2])],
       name == "additive", homogeneous(c, u, v),
       my(w = homogeneous(c, u, v)); [multiplied(u, raised(w[1], n)), multiplied(v, raised(w[2], n))]);}
{is_one_to_one(L) =
    my(line = [sum(i = 0, index - 1, g^(j * Q^i)) | j <- [0..g.f - 1]]);
    is_linearized(L) && rank([evaluate([["terms", L]], x) | x <- line]) == g.f / index;}
\\ At cz^n a subadditive map is c L(z)^n, where L(z) = z h(cz^n). So it is onto if L is, for a c of each class.
{is_subadditive_onto(h, n, classes) =
    my(count = gcd(n, Q - 1), is_onto = c -> c^(Q - 1) == 1 && is_one_to_one([[t[1] * n + 1, t[2] * c^t[1]] | t <- h]));
    !#[t | t <- h, t[2]^Q != t[2]] && #select(is_onto, classes) == #classes && #Set([c^((Q - 1) / count) | c <- classes]) == count;}
{standard_permutes(name, n, c, inner) =
    if(name == "power" && is_onto_circle(inner) && gcd(n, Q + 1) == 1, return(1));
    keeps_line(inner) && if(name == "power", gcd(n, Q - 1) == 1,
        name == "dickson", c[1]^Q == c[1] && gcd(n, Q^2 - 1) == 1,
        name == "redei", [a^Q | a <- c] == c && !#zeros('X^2 * g^0 + c[2] * 'X + c[1]) && gcd(n, Q + 1) == 1,
        name == "additive", is_one_to_one(c),
        name == "subadditive" && is_subadditive_onto(c, n, hint("classes")));}

\\ The terms of f at (y + g)^k, each times the same power of the norm of y + g, so that no exponent is negative.
{sparse_circle_pair(u) =
    my(r = u[1][1], z = [[0, g], [1, g^0]], conjugate = w -> [[t[1], t[2]^Q] | t <- w]);
    need(Q > 2 && gcd(r, Q - 1) == 1 && !#[t | t <- u, (t[1] - r) % (Q - 1)], "f is homogeneous, and gcd(r, q - 1) = 1");
    my(j = [centered((t[1] - r) / (Q - 1) * k, Q + 1) | t <- u], low = vecmin(j), high = vecmax(j));
    my(excess = centered(r * k - low - high, Q + 1));
    my(term = i -> multiplied(raised(z, high - j[i] + max(excess, 0)), raised(conjugate(z), j[i] - low + max(-excess, 0))));
    my(w = fold(added, [scaled(u[i][2], term(i)) | i <- [1..#u]]));
    [added(scaled(g, conjugate(w)), scaled(-g^Q, w)), added(w, scaled(-1, conjugate(w)))];}
\\ f on the line, as two polynomials. Any denominator will do for a polynomial on the field.
{terms_pair(steps, below) =
    if(hint("sparse"),
        need(circle || chart == "field", "the chart is known");
        return(if(circle, sparse_circle_pair(expanded(steps, [[1, g^0]])), [multiplied(expanded(steps, [[reduced(k), g^0]]), below), below])));
    my(pair = line_pair(steps), common = gcd(pair[1], pair[2]));
    special = concat(special, zeros(common));
    [sparse(P / common) | P <- pair];}

\\ f on the line is a named map between two Moebius maps, after Frobenius. At the other points they take the same values.
{verify_named(steps) =
    my(name = hint("name"), n = hint("degree"), c = hint("parameter"), shared = hint("shared"));
    my(inner = moebius_map(hint("inner")), outer = moebius_map(hint("outer")), power = p^(depth % g.f));
    need(n > 0 && vecmin(shared) >= 0 && standard_permutes(name, n, c, inner), "the named map permutes the line");
    my(combined = (M, w) -> [added(scaled(M[i], w[1]), scaled(M[i + 1], w[2])) | i <- [1, 3]]);
    my(forms = w -> combined(outer, standard_forms(name, n, c, w[1], w[2])));
    my(w = combined(inner, [[[power, g^0]], [[0, g^0]]]));
    my(cofactor = multiplied(raised(w[1], shared[1]), raised(w[2], shared[2])), named = [multiplied(cofactor, P) | P <- forms(w)]);
    my(found = terms_pair(steps, named[2]));
    \\ The factor X makes 0 special.
    [found, named] = [[multiplied([[1, g^0]], P) | P <- pair] | pair <- [found, named]];
    my(all = [concat(pair[1], pair[2]) | pair <- [found, named]], scale = if(#all[1] && #all[2], all[1][1][2] / all[2][1][2], 1));
    need(found == [scaled(scale, P) | P <- named], "the named map is the map of f");
    special = concat([special, [0 * g], [y^(N / power) | i <- [1, 3]; y <- zeros(inner[i] * 'X + inner[i + 1])]]);
    my(at = y -> forms(combined(inner, if(y === oo, [[[0, g^0]], []], [[[0, y^power]], [[0, g^0]]]))));
    verify_special(steps, y -> my(pair = at(y)); need(pair != [[], []], "the named map has a value"); point([if(#P, P[1][2], 0) | P <- pair]));}

\\ dickson(n, x, a) or redei(n, x, a), as it is written.
{verify_call(steps) =
    my(s = last(steps), operand = i -> need(i >= 1 && steps[i][1] == "terms", "the operands are polynomials"); collect(steps[i][2]));
    need(s[1] == "dickson" || s[1] == "redei", "f has a name");
    need(operand(s[2]) == [[1, g^0]] && !#moving(operand(s[3])), "the operands are x and a constant");
    my(a = evaluate([steps[s[3]]], g));
    need(s[1] == "dickson" || (p > 2 && a != 0), "the parameter has two square roots");
    my(cycle = if(s[1] == "dickson", if(a == 0, N - 1, N^2 - 1), if(issquare(a), N - 1, N + 1)));
    need(s[4] > 0 && gcd(s[4], cycle) == 1, "the named map permutes the line");
    1;}
